package offline

import (
	"bytes"
	"errors"
	"fmt"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/stored"
)

// MaxProofBytes bounds one proof. One of absence holds two neighbouring records.
const MaxProofBytes = 256 << 10

// ErrUnproved says that a proof is missing, or does not show what it should.
var ErrUnproved = errors.New("a proof does not hold")

var errNotIncluded = fmt.Errorf("%w: the bundle lacks the proof of a record that the answer depends on", ErrUnproved)

// proof is an ics23 proof of one key. Batches are left out: nothing makes them.
type proof struct{ ics23.CommitmentProof }

func decodeProof(raw []byte) (*proof, error) {
	if len(raw) > MaxProofBytes {
		return nil, fmt.Errorf("%w: it has more than %d bytes", ErrUnproved, MaxProofBytes)
	}
	var p proof
	if err := p.Unmarshal(raw); err != nil || p.GetExist() == nil && p.GetNonexist() == nil {
		return nil, fmt.Errorf("%w: it is no ics23 proof of presence or absence", ErrUnproved)
	}
	return &p, nil
}

// key is what the proof claims to be about.
func (p *proof) key() []byte {
	if exist := p.GetExist(); exist != nil {
		return exist.Key
	}
	return p.GetNonexist().Key
}

func (p *proof) value(root [32]byte, key []byte) (value []byte, err error) {
	switch exist := p.GetExist(); {
	case !bytes.Equal(p.key(), key):
		return nil, fmt.Errorf("%w: it is about another record", ErrUnproved)
	case exist != nil:
		value, err = exist.Value, exist.Verify(ics23.SmtSpec, root[:], key, exist.Value)
	default:
		err = p.GetNonexist().Verify(ics23.SmtSpec, root[:], key)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: it does not lead to the checkpoint's root", ErrUnproved)
	}
	return value, nil
}

// Value checks an encoded ics23 proof of a key against a root. It returns the
// key's value, or nil if the proof shows that it has none.
func Value(root [32]byte, key, encodedProof []byte) ([]byte, error) {
	p, err := decodeProof(encodedProof)
	if err != nil {
		return nil, err
	}
	return p.value(root, key)
}

// Standing checks a proof of an account's trust and scores against a scores'
// root. An account that the tree leaves out has the zero standing.
func Standing(scoresRoot [32]byte, a identity.Account, encodedProof []byte) (stored.Standing, error) {
	cell, err := Value(scoresRoot, a[:], encodedProof)
	if err != nil || cell == nil {
		return stored.Standing{}, err
	}
	return stored.DecodeStanding(cell)
}
