package pool

import (
	"cmp"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

// Request asks a pool for a place. Its fee is in escrow. Times are Unix milliseconds.
type Request struct {
	Pool      string           `cbor:"-"`
	Account   identity.Account `cbor:"-"`
	At        int64            `cbor:"1,keyasint,omitzero"`
	ExpiresAt int64            `cbor:"2,keyasint,omitzero"`
}

const (
	requests     rule.Shelf[Request] = "pr" // by pool, then account
	ownRequests  rule.Shelf[Request] = "po" // by account, then pool
	requestQueue rule.Queue          = "pq" // account, then pool
)

// RequestOf returns an identity's open request to a pool, or false.
func RequestOf(v *rule.View, name string, a identity.Account) (Request, bool, error) {
	r, found, err := requests.Get(v, within(name), a[:])
	r.Pool, r.Account = name, a
	return r, found, err
}

// Requests returns up to limit of a pool's open requests, from accounts that
// follow after. The zero account starts the list.
func Requests(v *rule.View, name string, after identity.Account, limit int) ([]Request, error) {
	return page(v, requests, within(name), after[:], limit, func(a []byte, r Request) (Request, error) {
		r.Pool, r.Account = name, identity.Account(a)
		return r, nil
	})
}

// RequestsOf returns up to limit of an identity's open requests, to pools whose names follow after.
func RequestsOf(v *rule.View, a identity.Account, after string, limit int) ([]Request, error) {
	return page(v, ownRequests, a[:], cursor(after), limit, func(name []byte, r Request) (Request, error) {
		r.Pool, r.Account = string(name), a
		return r, nil
	})
}

type requestBody struct {
	Fee  credit.Amount `json:"fee"`
	Pool string        `json:"pool"`
}

// RequestDraft returns the event that asks for a place. It names the fee, so
// that a reorganization which gives the name to another pool can't raise it.
func RequestDraft(name string, fee credit.Amount) event.Draft {
	return draft(typeRequest, requestBody{Fee: fee, Pool: name})
}

func (b requestBody) check() error { return CheckName(b.Pool) }

func (b requestBody) apply(c *rule.Change, from *rule.Holder) error {
	p, err := Named(c.View, b.Pool)
	if err != nil {
		return err
	}
	if b.Fee != p.Fee {
		return refusal.New(BadFee, "the fee of %s is %s credits, and not %s", p.Name, p.Fee, b.Fee)
	}
	if err := p.admitsRequest(c.View, from); err != nil {
		return err
	}
	if err := chargeAct(c, from); err != nil {
		return err
	}
	if err := credit.Take(c, from.Account, p.Fee); err != nil {
		return err
	}
	r := Request{At: c.Block.Time, ExpiresAt: c.Block.Time + c.Params.PoolRequestSeconds*1000}
	requests.Put(c, r, within(p.Name), from.Account[:])
	ownRequests.Put(c, r, from.Account[:], []byte(p.Name))
	p.Requests++
	p.put(c)
	return requestQueue.Add(c, r.ExpiresAt, from.Account[:], []byte(p.Name))
}

func (p Pool) admitsRequest(v *rule.View, from *rule.Holder) error {
	operator, err := v.Holder(p.Operator)
	if err != nil {
		return err
	}
	if operator.Revoked {
		return refusal.New(PoolClosed, "the operator of %s is revoked, so nobody could answer a request", p.Name)
	}
	place, placed, err := PlaceOf(v, p.Name, from.Account)
	if err != nil {
		return err
	}
	if placed && !place.Destroyed {
		return refusal.New(HasPlace, "%s has a place in %s already", from, p.Name)
	}
	_, asked, err := RequestOf(v, p.Name, from.Account)
	if asked {
		return refusal.New(HasPlace, "%s has asked %s for a place already; wait for the answer, or withdraw the request", from, p.Name)
	}
	return err
}

// closeRequest takes a request off every list. The caller disposes of its fee.
func (p *Pool) closeRequest(c *rule.Change, a identity.Account) (Request, error) {
	r, found, err := RequestOf(c.View, p.Name, a)
	if !found {
		return r, cmp.Or[error](err, refusal.New(NoSuchRequest, "%s has no open request to %s", a.Words(), p.Name))
	}
	requests.Delete(c, within(p.Name), a[:])
	ownRequests.Delete(c, a[:], []byte(p.Name))
	requestQueue.Remove(c, r.ExpiresAt, a[:], []byte(p.Name))
	p.Requests--
	return r, nil
}

func refund(c *rule.Change, name string, a identity.Account) error {
	p, err := Named(c.View, name)
	if err != nil {
		return err
	}
	if _, err := p.closeRequest(c, a); err != nil {
		return err
	}
	p.put(c)
	return credit.Give(c, a, p.Fee)
}

func expireRequests(c *rule.Change) error {
	return requestQueue.Drain(c, c.Params.PoolSweep, func(_ int64, id []byte) error {
		var a identity.Account
		name := id[copy(a[:], id):]
		return refund(c, string(name), a)
	})
}

type withdrawBody struct {
	Pool string `json:"pool"`
}

// WithdrawDraft returns the event that takes back its signer's request, and the fee.
func WithdrawDraft(name string) event.Draft { return draft(typeWithdraw, withdrawBody{Pool: name}) }

func (b withdrawBody) check() error { return CheckName(b.Pool) }

func (b withdrawBody) apply(c *rule.Change, from *rule.Holder) error {
	return refund(c, b.Pool, from.Account)
}
