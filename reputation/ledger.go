package reputation

import (
	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/store"
)

// Identity is an identity's standing at one moment. Times are Unix milliseconds.
type Identity struct {
	rule.Holder
	Solved  uint64
	Ignored uint64
	Present bool
	// LeaseEnd is when presence ends unless it is renewed, or 0 if absent.
	LeaseEnd int64
	// Challenge is nil unless one is open: unanswered, and not yet lapsed.
	Challenge *Challenge
}

// Authenticated reports whether the identity is in good standing, and the key
// by which it was found speaks for it. The rules revoke at the moment that a
// balance falls below the threshold.
func (i *Identity) Authenticated() bool { return !i.Revoked && i.Role <= rule.Active }

// Totals counts identities.
type Totals struct {
	Identities, Revoked, Present uint64
}

// Ledger reads the state as a given block would find it. Decay and expiry are
// worked out here, so that no block has to visit an idle identity.
type Ledger struct {
	state  store.Reader
	params *params.Params
	block  *chain.BlockContext
	// standIn, if set, takes the place of the period's table.
	standIn rule.Table
}

// Read returns a ledger over a state, as of a block.
func Read(state store.Reader, p *params.Params, at *chain.BlockContext) *Ledger {
	return &Ledger{state: state, params: p, block: at}
}

// View returns the ledger as the features read it.
func (l *Ledger) View() *rule.View {
	return &rule.View{Accounts: l, State: l.state, Params: l.params, Block: l.block}
}

// Identity returns the identity that a key has or had a role in, or the refusal
// NotRegistered.
func (l *Ledger) Identity(key identity.PublicKey) (*Identity, error) {
	r, role, err := l.resolve(key)
	if err != nil {
		return nil, err
	}
	return l.describe(r, role), nil
}

// IdentityAt returns the identity with an address, or the refusal NotRegistered.
func (l *Ledger) IdentityAt(w identity.Words) (*Identity, error) {
	r, err := l.recordAt(w)
	if err != nil {
		return nil, err
	}
	if r == nil {
		return nil, refusal.New(NotRegistered, "%s is not registered", w)
	}
	return l.describe(r, rule.Main), nil
}

// Each visits identities in the order of their accounts, starting behind a
// key's (from the first if it is zero), until visit returns false.
func (l *Ledger) Each(after identity.PublicKey, visit func(*Identity) (bool, error)) error {
	var start []byte
	if !after.IsZero() {
		start = accountKey(after.Account())
		if r, _, err := l.resolve(after); err == nil {
			start = accountKey(r.account)
		} else if refusal.CodeOf(err) != NotRegistered {
			return err
		}
	}
	return l.state.Scan([]byte{accountPrefix}, start, func(_, raw []byte) (bool, error) {
		r, err := l.decode(raw)
		if err != nil {
			return false, err
		}
		return visit(l.describe(r, rule.Main))
	})
}

// Totals returns the counts of identities.
func (l *Ledger) Totals() (Totals, error) {
	t, err := l.totals()
	if err != nil {
		return Totals{}, err
	}
	return t.Totals, nil
}

func (l *Ledger) describe(r *record, role rule.Role) *Identity {
	i := &Identity{Holder: *l.holder(r, role), Solved: r.solved, Ignored: r.ignored, Present: l.present(r), Challenge: l.open(r)}
	if i.Present {
		i.LeaseEnd = r.leaseEnd
	}
	return i
}

func (l *Ledger) totals() (*totals, error) {
	raw, err := l.state.Get([]byte{totalsKey})
	if err != nil {
		return nil, err
	}
	return decodeTotals(raw)
}

// record returns nil for an account that does not exist.
func (l *Ledger) record(a identity.Account) (*record, error) {
	r, err := l.recordAt(a.Words())
	if r == nil || r.account != a {
		return nil, err
	}
	return r, nil
}

func (l *Ledger) recordAt(w identity.Words) (*record, error) {
	raw, err := l.state.Get(wordsKey(w))
	if err != nil || raw == nil {
		return nil, err
	}
	return l.decode(raw)
}

// decode reads a record and takes the decay of each full tick of absence.
func (l *Ledger) decode(raw []byte) (*record, error) {
	r, err := decodeRecord(raw)
	if err != nil {
		return nil, err
	}
	r.balance, r.leaseEnd = stored.Decayed(l.params, r.balance, r.leaseEnd, l.block.Time)
	return r, nil
}

// change is a ledger that a rule may write to.
type change struct {
	Ledger
	overlay *store.Overlay
}

func newChange(state *store.Overlay, p *params.Params, block *chain.BlockContext) *change {
	return &change{Ledger: Ledger{state: state, params: p, block: block}, overlay: state}
}

// shared returns the change as the features write to it.
func (c *change) shared() *rule.Change {
	return &rule.Change{View: c.View(), Registry: c, Overlay: c.overlay}
}

func (c *change) put(r *record) { c.overlay.Put(accountKey(r.account), r.encode()) }

func (c *change) putTotals(t *totals) { c.overlay.Put([]byte{totalsKey}, t.encode()) }
