package custody

import (
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Approval is a device's yes to the act with a digest.
type Approval struct {
	Act       rule.Hex32 `cbor:"1,keyasint"`
	ExpiresAt int64      `cbor:"2,keyasint"`
}

// Authorize refuses a high-value event that lacks the approvals its identity asks
// for, and uses them up otherwise. A device approves what it signs itself.
func Authorize(c *rule.Change, from *rule.Holder, e *event.Event) error {
	k, err := Read(c.View, from.Account)
	if err != nil || k.Quorum == 0 {
		return err
	}
	act, err := ActOf(from.Account, e.Draft)
	if err != nil {
		return err
	}
	digest, err := act.digest()
	if err != nil {
		return err
	}
	given := 0
	for i := range k.Seats {
		if seat := &k.Seats[i]; seat.take(digest) || seat.Fingerprint == e.From.Account() {
			given++
		}
	}
	if given < k.Quorum {
		return refusal.New(NeedsApproval, "this has %d of the %d approvals that it needs; run this on %d more of your active devices, then try again: repute device approve %s",
			given, k.Quorum, k.Quorum-given, act.code())
	}
	keyrings.Put(c, *k, from.Account[:])
	return nil
}

// take removes a device's approval of an act, and reports whether there was one.
func (s *Seat) take(act rule.Hex32) bool {
	before := len(s.Approvals)
	s.Approvals = slices.DeleteFunc(s.Approvals, func(a Approval) bool { return a.Act == act })
	return len(s.Approvals) < before
}

type approvalBody struct {
	Act rule.Hex32 `json:"act"`
}

// ApprovalDraft returns the event by which an active device approves the act.
func (a Act) ApprovalDraft() (event.Draft, error) {
	digest, err := a.digest()
	return draft(TypeApproval, approvalBody{Act: digest}), err
}

func prepareApproval(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[approvalBody](e)
	return func(c *rule.Change, from *rule.Holder) error {
		return edit(c, from.Account, func(k *Keyring) error {
			seat := k.seat(e.From.Account())
			if seat == nil {
				return refusal.New(rule.NotPermitted, "the main key can't approve its own acts; do this on an active device of %s", from)
			}
			seat.take(body.Act)
			seat.Approvals = append(seat.Approvals, Approval{Act: body.Act, ExpiresAt: c.Block.Time + c.Params.ApprovalSeconds*1000})
			if int64(len(seat.Approvals)) > c.Params.ApprovalsPerDevice {
				seat.Approvals = seat.Approvals[1:]
			}
			return charge(c, &seat.Approving, from, "approvals from this device")
		})
	}, err
}

type quorumBody struct {
	Quorum int `json:"quorum"`
}

// QuorumDraft returns the event that sets how many active devices must approve
// a high-value act.
func QuorumDraft(quorum int) event.Draft { return draft(TypeQuorum, quorumBody{Quorum: quorum}) }

func prepareQuorum(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[quorumBody](e)
	return func(c *rule.Change, from *rule.Holder) error {
		return edit(c, from.Account, func(k *Keyring) error {
			if err := k.CheckQuorum(body.Quorum); err != nil {
				return err
			}
			k.Quorum = body.Quorum
			return k.chargeChange(c, from)
		})
	}, err
}

// CheckQuorum refuses a quorum that the devices could not meet.
func (k *Keyring) CheckQuorum(quorum int) error {
	if active := k.activeDevices(); quorum < 0 || quorum > active {
		return refusal.New(QuorumUnreachable, "the quorum must be from 0 to the number of active devices, which is %d; add devices first", active)
	}
	return nil
}
