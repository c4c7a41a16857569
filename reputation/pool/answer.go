package pool

import (
	"cmp"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

func operated(v *rule.View, name string, from *rule.Holder) (Pool, error) {
	p, err := Named(v, name)
	if err == nil && p.Operator != from.Account {
		err = refusal.New(NotOperator, "only its operator, %s, can answer a request to %s", p.Operator.Words(), name)
	}
	return p, err
}

type acceptBody struct {
	Account    identity.Account `json:"account"`
	Identifier string           `json:"identifier"`
	Pool       string           `json:"pool"`
}

// AcceptDraft returns the event by which an operator issues a place.
func AcceptDraft(name string, a identity.Account, identifier string) event.Draft {
	return draft(typeAccept, acceptBody{Account: a, Identifier: identifier, Pool: name})
}

func (b acceptBody) check() error { return cmp.Or(CheckName(b.Pool), CheckIdentifier(b.Identifier)) }

func (b acceptBody) apply(c *rule.Change, from *rule.Holder) error {
	p, err := operated(c.View, b.Pool, from)
	if err != nil {
		return err
	}
	r, err := p.closeRequest(c, b.Account)
	if err != nil {
		return err
	}
	if c.Block.Time >= r.ExpiresAt {
		return refusal.New(NoSuchRequest, "the request of %s has timed out; it must ask again", b.Account.Words())
	}
	asker, err := c.Holder(b.Account)
	if err != nil {
		return err
	}
	if err := asker.Permit(rule.MainKey); err != nil {
		return err
	}
	if _, used, err := issues.Get(c.View, within(p.Name), []byte(b.Identifier)); err != nil || used {
		return cmp.Or[error](err, refusal.New(IdentifierIssued, "%s has issued the identifier %q before; choose another", p.Name, b.Identifier))
	}
	issues.Put(c, issue{Account: b.Account, At: c.Block.Time}, within(p.Name), []byte(b.Identifier))
	Place{Pool: p.Name, Account: b.Account, Identifier: b.Identifier, IssuedAt: c.Block.Time}.put(c)
	p.Members++
	p.Fund += p.Fee - p.OperatorsCut()
	p.put(c)
	return give(c, p.Operator, p.OperatorsCut())
}

// give pays out of escrow, where a share or a scaled payment may round to nothing.
func give(c *rule.Change, to identity.Account, amount credit.Amount) error {
	if amount == 0 {
		return nil
	}
	return credit.Give(c, to, amount)
}

type rejectBody struct {
	Account identity.Account `json:"account"`
	Pool    string           `json:"pool"`
}

// RejectDraft returns the event by which an operator turns a request down, with a full refund.
func RejectDraft(name string, a identity.Account) event.Draft {
	return draft(typeReject, rejectBody{Account: a, Pool: name})
}

func (b rejectBody) check() error { return CheckName(b.Pool) }

func (b rejectBody) apply(c *rule.Change, from *rule.Holder) error {
	if _, err := operated(c.View, b.Pool, from); err != nil {
		return err
	}
	return refund(c, b.Pool, b.Account)
}
