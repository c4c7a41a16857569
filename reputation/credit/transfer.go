package credit

import (
	"encoding/json"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	// TypeTransfer moves credits from one identity to another.
	TypeTransfer event.Type = "transfer"
	// SelfTransfer refuses a transfer to a key of the sender's own identity.
	SelfTransfer refusal.Code = "self_transfer"
	// maxTransfer is the largest number that an event can hold.
	maxTransfer Amount = 1<<53 - 1
)

type transferBody struct {
	Amount int64 `json:"amount"` // millionths
}

// TransferDraft returns the event that pays the identity that a key belongs to.
func TransferDraft(to identity.PublicKey, amount Amount) event.Draft {
	return rule.Draft(TypeTransfer, to, transferBody{Amount: int64(amount)})
}

// CheckTransfer refuses an amount that no transfer can carry.
func CheckTransfer(amount Amount) error {
	if amount < 1 || amount > maxTransfer {
		return refusal.New(event.Malformed, "a transfer must be of %s to %s credits, not %s", Amount(1), maxTransfer, amount)
	}
	return nil
}

// DescribeTransfer says what a transfer's body does, for a device that is asked
// to approve it. ok is false if the body is not a transfer's.
func DescribeTransfer(to identity.Account, raw json.RawMessage) (text string, ok bool) {
	var body transferBody
	if json.Unmarshal(raw, &body) != nil || string(TransferDraft(identity.PublicKey{}, Amount(body.Amount)).Body) != string(raw) {
		return "", false
	}
	return fmt.Sprintf("pay %s credits to the key with the fingerprint %s (%s)", Amount(body.Amount), to, to.Words()), true
}

func prepareTransfer(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[transferBody](e)
	if err != nil {
		return nil, err
	}
	amount := Amount(body.Amount)
	return func(c *rule.Change, from *rule.Holder) error {
		// Only an identity can receive: a stray key would lose the credits, and
		// would add a record to the state for a millionth.
		to, err := c.Target(e.To)
		if err != nil {
			return err
		}
		if to.Account == from.Account {
			return refusal.New(SelfTransfer, "%s can't pay itself; its keys and devices share one balance", from)
		}
		return move(c, from, to.Account, amount)
	}, CheckTransfer(amount)
}

func move(c *rule.Change, from *rule.Holder, to identity.Account, amount Amount) error {
	sender, _, err := open(c.View, from.Account)
	if err != nil {
		return err
	}
	if err := sender.spend(c.View, from.Account, amount); err != nil {
		return err
	}
	if err := sender.Sending.Charge(c.View, from, "transfers", c.Params.TransferIntervalSeconds, c.Params.TransferSavings); err != nil {
		return err
	}
	sender.put(c, from.Account)
	receiver, _, err := open(c.View, to)
	if err != nil {
		return err
	}
	receiver.Held += amount
	receiver.put(c, to)
	return nil
}
