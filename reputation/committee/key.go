package committee

import (
	"cmp"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/lottery"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

type keyBody struct {
	Account    identity.Account   `json:"account"`
	Binding    rule.Base64        `json:"binding,omitempty"`
	Key        finality.PublicKey `json:"bls_key"`
	Claim      finality.Signature `json:"claim"`
	Possession finality.Signature `json:"possession"`
	VRF        rule.Hex32         `json:"vrf_key"`
}

func lotteryKey(key *finality.SecretKey) lottery.Key {
	return lottery.NewKey("repute-committee-key", key.Bytes())
}

// KeyDraft volunteers an account with a key, or replaces its key for later
// committees. genesisKey is nil, except to give a seat of committee 0 its key.
func KeyDraft(network params.ID, a identity.Account, key *finality.SecretKey, genesisKey *identity.PrivateKey) (event.Draft, error) {
	body := keyBody{Account: a, Key: key.Public(), Claim: key.Claim(network, a), Possession: key.Possession(), VRF: lotteryKey(key).Public()}
	if genesisKey != nil {
		binding, err := finality.NewBinding(network, genesisKey, key)
		if err != nil {
			return event.Draft{}, err
		}
		body.Binding = binding.Signature
	}
	return rule.Draft(TypeKey, identity.PublicKey{}, body), nil
}

// MayVolunteer refuses an identity that can't publish a key. The number of keys
// sets how low an early ticket must be, so free identities have none.
func MayVolunteer(v *rule.View, h *rule.Holder) error {
	convicted, barredErr := barred(v, h.Account)
	founder, err := trust.IsFounder(v, h.Account)
	switch err = cmp.Or(barredErr, err); {
	case err != nil:
		return err
	case convicted:
		return refusal.New(Barred, "%s signed conflicting votes, and can never sit on the committee again", h)
	case founder:
		return nil
	}
	return cmp.Or(v.RequireMature(h), witness(v, h))
}

func prepareKey(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[keyBody](e)
	if err != nil {
		return nil, err
	}
	if err := lottery.CheckKey(body.VRF); err != nil {
		return nil, err
	}
	// The pairings wait for the cheap checks, so that a stranger can't ask for them.
	return func(c *rule.Change, from *rule.Holder) error {
		old, found, err := EnrolmentOf(c.View, from.Account)
		if err = cmp.Or(err, MayVolunteer(c.View, from)); err != nil {
			return err
		}
		if old.Key == body.Key && !old.Left && len(body.Binding) == 0 {
			return refusal.New(AlreadyActed, "%s has published that committee key already", from)
		}
		if wait := old.At + c.Params.CommitteeKeySeconds*second - c.Block.Time; found && wait > 0 {
			return refusal.New(rule.RateLimited, "%s can publish a committee key again in %d s", from, rule.Seconds(wait))
		}
		if err := body.check(c.View, g.ID(), from); err != nil {
			return err
		}
		t, err := TermOf(c.View)
		if err == nil && len(body.Binding) > 0 {
			err = t.bind(c, g, finality.Binding{Account: from.Account, Key: body.Key, Possession: body.Possession, Signature: body.Binding})
		}
		if !found || old.Left {
			t.Volunteers++
		}
		terms.Put(c, t)
		owners.Put(c, from.Account, body.Key[:])
		enrolments.Put(c, Enrolment{Key: body.Key, VRF: body.VRF, Height: c.Block.Height, At: c.Block.Time}, from.Account[:])
		return err
	}, nil
}

func (b keyBody) check(v *rule.View, network params.ID, from *rule.Holder) error {
	switch owner, taken, err := owners.Get(v, b.Key[:]); {
	case err != nil:
		return err
	case b.Account != from.Account:
		return refusal.New(BadKey, "the key is claimed for %s, and not for %s", b.Account.Words(), from)
	case taken && owner != from.Account:
		return refusal.New(rule.KeyInUse, "that BLS key belongs to %s; make a new key", owner.Words())
	}
	if err := b.Key.VerifyClaim(network, b.Account, b.Claim); err != nil {
		return refusal.New(BadKey, "claim does not show that the BLS key is meant for %s: %v", from, err)
	}
	if err := b.Key.VerifyPossession(b.Possession); err != nil {
		return refusal.New(BadKey, "possession is no proof for this BLS key: %v", err)
	}
	return nil
}

// bind gives a seat of committee 0 its one key. That stays possible under a
// later committee, because the hand-over may still wait for the seat's vote.
func (t *Term) bind(c *rule.Change, g *params.Genesis, b finality.Binding) error {
	first, err := listed(c.View, t.First)
	if err != nil {
		return err
	}
	seat, seated := first.Committee.SeatOf(b.Account)
	if !seated || !first.Committee.Seats[seat].Key.IsZero() {
		return refusal.New(finality.BadBinding, "%s has no seat in committee 0 that lacks a key, and such a key is never replaced; publish the key with no binding", b.Account.Words())
	}
	if err := b.Verify(g.ID(), g.Founders[seat]); err != nil {
		return err
	}
	first.Committee.Seats[seat].Key = b.Key
	rosters.Put(c, first, t.First[:])
	bindings.Put(c, b, b.Account[:])
	return t.unseat(c)
}

// LeaveDraft takes an identity out of later draws, until it publishes a key again.
func LeaveDraft() event.Draft { return rule.Draft(TypeLeave, identity.PublicKey{}, struct{}{}) }

// prepareLeave needs no limit of its own: each leave takes a key event before it.
func prepareLeave(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	if _, err := event.DecodeBody[struct{}](e); err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		t, err := TermOf(c.View)
		if err != nil {
			return err
		}
		left, err := t.withdraw(c, from.Account)
		if err == nil && !left {
			return refusal.New(NoKey, "%s is not in the committee's draws", from)
		}
		terms.Put(c, t)
		return err
	}, nil
}

// withdraw reports false if the identity was no volunteer.
func (t *Term) withdraw(c *rule.Change, a identity.Account) (bool, error) {
	e, found, err := EnrolmentOf(c.View, a)
	if err != nil || !found || e.Left {
		return false, err
	}
	e.Left = true
	enrolments.Put(c, e, a[:])
	t.Volunteers--
	return true, nil
}
