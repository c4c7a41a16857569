package pool

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool/bounty"
	"github.com/repute-net/repute/reputation/rule"
)

// WholeShare is an operator's share of 100%. Shares count in millionths.
const WholeShare = 1_000_000

// Pool is a pool's public record. Its first five fields never change.
type Pool struct {
	Name     string           `cbor:"1,keyasint"`
	Operator identity.Account `cbor:"2,keyasint"`
	Fee      credit.Amount    `cbor:"3,keyasint,omitzero"`
	// Share is the operator's part of each fee, up to WholeShare.
	Share     int64         `cbor:"4,keyasint,omitzero"`
	CreatedAt int64         `cbor:"5,keyasint,omitzero"` // Unix milliseconds
	Fund      credit.Amount `cbor:"6,keyasint,omitzero"`
	// Members counts the places that were issued and not destroyed.
	Members   uint64 `cbor:"7,keyasint,omitzero"`
	Destroyed uint64 `cbor:"8,keyasint,omitzero"`
	// Requests counts those that await an answer.
	Requests uint64 `cbor:"9,keyasint,omitzero"`
	// Proofs counts those that succeeded, of all that were Initiated.
	Proofs    uint64 `cbor:"10,keyasint,omitzero"`
	Initiated uint64 `cbor:"11,keyasint,omitzero"`
}

const pools rule.Shelf[Pool] = "pp" // by name

func (p Pool) put(c *rule.Change) { pools.Put(c, p, []byte(p.Name)) }

// ShareDestroyed returns the millionths of all places ever issued that proofs
// destroyed. It rounds up, so that 0 means none.
func (p Pool) ShareDestroyed() int64 {
	issued := p.Members + p.Destroyed
	if issued == 0 {
		return 0
	}
	return int64((p.Destroyed*WholeShare + issued - 1) / issued)
}

// MaxSize returns how many places may take part in one proof now.
func (p Pool) MaxSize() uint64 { return bounty.MaxSize(p.Members) }

// OperatorsCut returns what the operator gets of one fee. The fund gets the rest.
func (p Pool) OperatorsCut() credit.Amount { return p.Fee * credit.Amount(p.Share) / WholeShare }

// Named returns a pool, or the refusal NoSuchPool.
func Named(v *rule.View, name string) (Pool, error) {
	if err := CheckName(name); err != nil {
		return Pool{}, err
	}
	p, found, err := pools.Get(v, []byte(name))
	if err == nil && !found {
		err = refusal.New(NoSuchPool, "there is no pool named %q", name)
	}
	return p, err
}

// List returns up to limit pools whose names follow after, in order.
func List(v *rule.View, after string, limit int) ([]Pool, error) {
	return page(v, pools, nil, cursor(after), limit, func(_ []byte, p Pool) (Pool, error) { return p, nil })
}

type createBody struct {
	Fee   credit.Amount `json:"fee"`
	Name  string        `json:"name"`
	Share int64         `json:"share"`
}

// CreateDraft returns the event that makes its signer the operator of a new
// pool. share is in millionths.
func CreateDraft(name string, fee credit.Amount, share int64) event.Draft {
	return draft(typeCreate, createBody{Fee: fee, Name: name, Share: share})
}

func draft[B body](t event.Type, b B) event.Draft { return rule.Draft(t, identity.PublicKey{}, b) }

func (b createBody) check() error {
	if b.Share < 0 || b.Share > WholeShare {
		return refusal.New(event.Malformed, "the operator's share must be from 0 to 100%%, which is %d millionths", WholeShare)
	}
	return CheckName(b.Name)
}

func (b createBody) apply(c *rule.Change, from *rule.Holder) error {
	if least, most := credit.Amount(c.Params.PoolMinFee), credit.Amount(c.Params.PoolMaxFee); b.Fee < least || b.Fee > most {
		return refusal.New(BadFee, "a pool's fee must be from %s to %s credits, and not %s", least, most, b.Fee)
	}
	_, taken, err := pools.Get(c.View, []byte(b.Name))
	if err != nil {
		return err
	}
	if taken {
		return refusal.New(PoolExists, "there is a pool named %q already; choose another name", b.Name)
	}
	used, _, err := budgets.Get(c.View, from.Account[:])
	if err != nil {
		return err
	}
	if err := used.Pools.Charge(c.View, from, "new pools", c.Params.PoolCreateIntervalSeconds, c.Params.PoolCreateSavings); err != nil {
		return err
	}
	budgets.Put(c, used, from.Account[:])
	Pool{Name: b.Name, Operator: from.Account, Fee: b.Fee, Share: b.Share, CreatedAt: c.Block.Time}.put(c)
	return nil
}
