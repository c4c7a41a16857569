package reputation

import (
	"crypto/sha256"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/rule"
)

// maxBits is as much work as a target can ask for.
const maxBits = 64

type registerBody struct {
	Nonce pow.Nonce  `json:"pow_nonce"`
	Seed  rule.Hex32 `json:"seed"`
}

// RegistrationInput returns the puzzle that a key must solve to register on
// the block whose hash is seed.
func RegistrationInput(key identity.PublicKey, seed chain.Hash) [32]byte {
	return sha256.Sum256(append(append([]byte{}, key.Bytes()...), seed[:]...))
}

// RegisterDraft returns a registration with its proof of work.
func RegisterDraft(seed chain.Hash, nonce pow.Nonce) event.Draft {
	return rule.Draft(TypeRegister, identity.PublicKey{}, registerBody{Nonce: nonce, Seed: rule.Hex32(seed)})
}

// RegistrationBits returns the price of the next registration.
func (l *Ledger) RegistrationBits() (int, error) {
	t, err := l.totals()
	if err != nil {
		return 0, err
	}
	return l.price(t), nil
}

// Demand is the counter that rises with each registration and falls with each
// block. Its zero value is that of a new network.
type Demand struct{ count, height uint64 }

func (d Demand) at(p *params.Params, height uint64) uint64 {
	drained := (height - d.height) * uint64(p.RegistrationDrain)
	return d.count - min(drained, d.count)
}

// Bits returns the price of a registration in the block at a height.
func (d Demand) Bits(p *params.Params, height uint64) int {
	return int(min(uint64(p.RegistrationBits)+d.at(p, height)/uint64(p.RegistrationPerBit), maxBits))
}

// Raised returns the demand after one more registration in the block at a height.
func (d Demand) Raised(p *params.Params, height uint64) Demand {
	return Demand{d.at(p, height) + 1, height}
}

func (l *Ledger) price(t *totals) int {
	return Demand{t.demand, t.demandHeight}.Bits(l.params, l.block.Height)
}

func prepareRegister(g *params.Genesis, e *event.Event) (step, error) {
	p := &g.Params
	body, err := event.DecodeBody[registerBody](e)
	if err != nil {
		return nil, err
	}
	seed := chain.Hash(body.Seed)
	work := pow.Hash(RegistrationInput(e.From, seed), uint64(body.Nonce))
	if !pow.ForBits(int(p.RegistrationBits)).MetBy(work) {
		return nil, refusal.New(Underpriced, "a registration needs at least %d bits of work", p.RegistrationBits)
	}
	return func(c *change) error { return c.register(e.From, seed, work) }, nil
}

// register admits a new key that has paid the price of the moment.
func (c *change) register(key identity.PublicKey, seed chain.Hash, work [32]byte) error {
	if err := c.checkNew(key); err != nil {
		return err
	}
	t, err := c.pay(seed, work)
	if err == nil {
		c.admit(key, t)
	}
	return err
}

// PayWork implements rule.Registry.
func (c *change) PayWork(seed chain.Hash, work [32]byte) error {
	t, err := c.pay(seed, work)
	if err == nil {
		c.putTotals(t)
	}
	return err
}

// pay checks work, and returns the totals with the demand that it adds.
func (c *change) pay(seed chain.Hash, work [32]byte) (*totals, error) {
	t, err := c.totals()
	if err != nil {
		return nil, err
	}
	if bits := c.price(t); !pow.ForBits(bits).MetBy(work) {
		return nil, refusal.New(Underpriced, "demand has raised the price of a registration to %d bits; solve again", bits)
	}
	if err := c.checkSeed(seed); err != nil {
		return nil, err
	}
	raised := Demand{t.demand, t.demandHeight}.Raised(c.params, c.block.Height)
	t.demand, t.demandHeight = raised.count, raised.height
	return t, nil
}

// checkSeed keeps work from being stockpiled. The head always serves, or a
// chain that has stood still could never be joined.
func (c *change) checkSeed(seed chain.Hash) error {
	if seed == c.block.Parent {
		return nil
	}
	at, found, err := c.block.AncestorTime(seed)
	switch {
	case err != nil:
		return err
	case !found:
		return refusal.New(StaleSeed, "the seed %s is not a block of this chain; solve again on the current head", seed)
	case c.block.Time-at > c.params.SeedAgeSeconds*1000:
		return refusal.New(StaleSeed, "the seed is more than %d seconds old; solve again on the current head", c.params.SeedAgeSeconds)
	}
	return nil
}

// checkNew refuses a key that has ever had a role, or whose words are taken.
func (c *change) checkNew(key identity.PublicKey) error {
	switch known, role, err := c.resolve(key); {
	case refusal.CodeOf(err) == NotRegistered:
	case err != nil:
		return err
	case role == rule.Frozen:
		return c.holder(known, role).Permit(rule.AnyDevice)
	case known.revoked:
		return refusal.New(Revoked, "%s is revoked, and registering again does not change that", key)
	default:
		return refusal.New(AlreadyRegistered, "%s is registered already", key)
	}
	words := key.Account().Words()
	other, err := c.recordAt(words)
	if other != nil {
		return refusal.New(WordsTaken, "another identity has the address %s; make a new key", words)
	}
	return err
}

// Admit implements rule.Registry.
func (c *change) Admit(key identity.PublicKey) error {
	if err := c.checkNew(key); err != nil {
		return err
	}
	t, err := c.totals()
	if err == nil {
		c.admit(key, t)
	}
	return err
}

func (c *change) admit(key identity.PublicKey, t *totals) {
	c.put(&record{key: key, account: key.Account(), balance: c.params.StartBalance, registeredAt: c.block.Time, height: c.block.Height})
	t.Identities++
	c.putTotals(t)
}
