package custody

import (
	"slices"
	"strconv"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Claim is a fresh key's consent to become an identity's main key.
type Claim struct {
	Account identity.Account   `json:"account"`
	Key     identity.PublicKey `json:"key"`
	MadeAt  int64              `json:"made_at"` // Unix milliseconds
	Consent rule.Base64        `json:"consent"`
}

// Vote is a guardian's approval of a key. Each guardian has one, and each key is
// counted apart, so no guardian can stand in the way of the others.
type Vote struct {
	Guardian    identity.Account `cbor:"1,keyasint"`
	Fingerprint identity.Account `cbor:"2,keyasint"`
	ExpiresAt   int64            `cbor:"3,keyasint"`
}

// Recovery is a change of key that has its votes, and waits for an objection.
type Recovery struct {
	Key   identity.PublicKey `cbor:"1,keyasint"`
	DueAt int64              `cbor:"2,keyasint"`
	Event event.ID           `cbor:"3,keyasint"`
}

const dueRecoveries rule.Queue = "cq"

// NewClaim has a key sign its claim.
func NewClaim(network params.ID, a identity.Account, key identity.PublicKey, madeAt int64, sign SignFunc) (c Claim, err error) {
	c = Claim{Account: a, Key: key, MadeAt: madeAt}
	c.Consent, err = sign(c.statement(network))
	return c, err
}

func (c Claim) statement(network params.ID) []byte {
	return rule.Statement(network, "recovery", c.Account.String(), strconv.FormatInt(c.MadeAt, 10))
}

// Verify checks the key's consent.
func (c Claim) Verify(network params.ID) error {
	return checkConsent(c.Key, c.statement(network), c.Consent)
}

// ApprovalDraft returns the event by which a guardian votes for the claim.
func (c Claim) ApprovalDraft() event.Draft { return draft(TypeRecoveryApprove, c) }

func prepareVote(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	claim, err := event.DecodeBody[Claim](e)
	if err != nil {
		return nil, err
	}
	return func(c *rule.Change, from *rule.Holder) error {
		if err := edit(c, claim.Account, func(k *Keyring) error { return k.vote(c, from, claim, e.ID()) }); err != nil {
			return err
		}
		return edit(c, from.Account, func(k *Keyring) error { return charge(c, &k.Guarding, from, "approvals of recoveries") })
	}, claim.Verify(g.ID())
}

func (k *Keyring) vote(c *rule.Change, from *rule.Holder, claim Claim, id event.ID) error {
	ward, err := standing(c.View, claim.Account)
	if err != nil {
		return err
	}
	if !slices.Contains(k.Circle.Guardians, from.Account) {
		return refusal.New(NotGuardian, "%s is not a guardian of %s", from, ward)
	}
	if err := checkFresh(c.View, claim.MadeAt); err != nil {
		return err
	}
	if err := CheckUnused(c.View, claim.Key); err != nil {
		return err
	}
	k.dropVote(from.Account)
	k.Votes = append(k.Votes, Vote{Guardian: from.Account, Fingerprint: claim.Key.Account(), ExpiresAt: c.Block.Time + c.Params.RecoveryApprovalSeconds*1000})
	k.recount(c, ward.Account)
	if k.Recovery != nil || !k.carries(claim.Key) {
		return nil
	}
	k.Recovery = &Recovery{Key: claim.Key, DueAt: c.Block.Time + c.Params.RecoveryDelaySeconds*1000, Event: id}
	return dueRecoveries.Add(c, k.Recovery.DueAt, ward.Account[:])
}

func (k *Keyring) dropVote(guardian identity.Account) (had bool) {
	before := len(k.Votes)
	k.Votes = slices.DeleteFunc(k.Votes, func(v Vote) bool { return v.Guardian == guardian })
	return len(k.Votes) < before
}

// carries reports whether enough guardians vote for a key.
func (k *Keyring) carries(key identity.PublicKey) bool {
	votes, fingerprint := 0, key.Account()
	for _, vote := range k.Votes {
		if vote.Fingerprint == fingerprint {
			votes++
		}
	}
	return votes >= k.Circle.Threshold
}

// recount stops a recovery that has lost its votes.
func (k *Keyring) recount(c *rule.Change, a identity.Account) {
	if k.Recovery != nil && !k.carries(k.Recovery.Key) {
		k.stopRecovery(c, a)
	}
}

func (k *Keyring) stopRecovery(c *rule.Change, a identity.Account) {
	if k.Recovery != nil {
		dueRecoveries.Remove(c, k.Recovery.DueAt, a[:])
	}
	k.Recovery = nil
}

type withdrawalBody struct {
	Account identity.Account `json:"account"`
}

// WithdrawDraft returns the event by which a guardian takes back its vote.
func WithdrawDraft(ward identity.Account) event.Draft {
	return draft(TypeRecoveryWithdraw, withdrawalBody{Account: ward})
}

// prepareWithdrawal charges nothing, as it undoes a vote that was charged.
func prepareWithdrawal(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[withdrawalBody](e)
	return func(c *rule.Change, from *rule.Holder) error {
		return edit(c, body.Account, func(k *Keyring) error {
			if !k.dropVote(from.Account) {
				return refusal.New(NoRecovery, "%s has approved no recovery of %s", from, body.Account.Words())
			}
			k.recount(c, body.Account)
			return nil
		})
	}, err
}

// ObjectDraft returns the event by which the main key voids every vote.
func ObjectDraft() event.Draft { return draft(TypeRecoveryObject, struct{}{}) }

// prepareObjection charges nothing either, so guardians can't wear the owner out.
func prepareObjection(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	_, err := event.DecodeBody[struct{}](e)
	return func(c *rule.Change, from *rule.Holder) error {
		return edit(c, from.Account, func(k *Keyring) error {
			if len(k.Votes) == 0 {
				return refusal.New(NoRecovery, "no guardian has approved a recovery of %s, so there is nothing to object to", from)
			}
			k.stopRecovery(c, from.Account)
			k.Votes = nil
			return nil
		})
	}, err
}

func completeRecoveries(c *rule.Change) error {
	return dueRecoveries.Drain(c, c.Params.RecoverySweep, func(_ int64, id []byte) error {
		if len(id) != len(identity.Account{}) {
			return rule.ErrDamaged
		}
		a := identity.Account(id)
		return edit(c, a, func(k *Keyring) error { return k.completeRecovery(c, a) })
	})
}

// completeRecovery drops a recovery whose identity was revoked, or whose key took
// another role, during the delay: a refusal here would refuse the block.
func (k *Keyring) completeRecovery(c *rule.Change, a identity.Account) error {
	if k.Recovery == nil {
		return rule.ErrDamaged
	}
	h, err := standing(c.View, a)
	if err == nil {
		err = k.rekey(c, h, Link{New: k.Recovery.Key, How: Recovered, Event: k.Recovery.Event})
	}
	if refusal.CodeOf(err) != "" {
		k.Recovery, k.Votes = nil, nil
		return nil
	}
	if err != nil {
		return err
	}
	return k.dropDevices(c)
}
