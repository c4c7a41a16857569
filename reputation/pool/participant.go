package pool

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Participant is a place's part in a proof.
type Participant struct {
	Account    identity.Account `cbor:"-"`
	Identifier string           `cbor:"1,keyasint"`
	// Initiated says that it started the proof, so it is valid with no enrollment Hash.
	Initiated bool       `cbor:"4,keyasint,omitzero"`
	Hash      rule.Hex32 `cbor:"2,keyasint,omitzero"`
	// Claim is which of the proof's claims was made for it, from 1, or 0.
	Claim uint64 `cbor:"3,keyasint,omitzero"`
	// Valid is false until a claim shows the secret.
	Valid bool `cbor:"-"`
}

const participants rule.Shelf[Participant] = "pe" // by proof, then account

func (p Proof) judge(a identity.Account, e Participant) Participant {
	e.Account = a
	e.Valid = p.Claims > 0 && (e.Initiated || e.Hash == EnrollmentHash(e.Identifier, p.Secret))
	return e
}

func (p Proof) participant(v *rule.View, a identity.Account) (Participant, bool, error) {
	e, found, err := participants.Get(v, p.ID[:], a[:])
	if !found {
		return e, false, err
	}
	return p.judge(a, e), true, nil
}

// ParticipantOf returns an identity's part in a proof, or false if it has none.
func ParticipantOf(v *rule.View, id rule.Hex32, a identity.Account) (Participant, bool, error) {
	p, err := stored(v, id)
	if err != nil {
		return Participant{}, false, err
	}
	return p.participant(v, a)
}

// Participants returns up to limit of a proof's participants whose accounts
// follow after. The zero account starts the list.
func Participants(v *rule.View, id rule.Hex32, after identity.Account, limit int) ([]Participant, error) {
	p, err := stored(v, id)
	if err != nil {
		return nil, err
	}
	return page(v, participants, id[:], after[:], limit, func(a []byte, e Participant) (Participant, error) {
		return p.judge(identity.Account(a), e), nil
	})
}

func (p Proof) countValid(v *rule.View) (valid uint64, err error) {
	err = participants.Scan(v, p.ID[:], nil, func(a []byte, e Participant) (bool, error) {
		if p.judge(identity.Account(a), e).Valid {
			valid++
		}
		return true, nil
	})
	return valid, err
}
