package offline

import (
	"encoding/hex"
	"errors"
	"strings"

	"github.com/repute-net/repute/chain/identity"
)

const (
	hashLabel = "key-hash:"
	// maxLabelKey is the longest key that a bundle spells out as its subject.
	maxLabelKey = 128
)

// Subject names an identity by a key that it has or had, or else by its words.
type Subject struct {
	Key   identity.PublicKey
	Words identity.Words
	// keyHash stands for a long key that the verifier was not shown.
	keyHash *identity.Account
}

// ParseSubject reads a did:key, a key in hex or four words.
func ParseSubject(text string) (s Subject, err error) {
	if identity.LooksLikeWords(text) {
		s.Words, err = identity.ParseWords(text)
	} else {
		s.Key, err = identity.Parse(text)
	}
	return s, err
}

// Hash returns the hash by which the state knows the subject's key, or false for words.
func (s Subject) Hash() (hash identity.Account, byKey bool) {
	switch {
	case !s.Key.IsZero():
		return s.Key.Account(), true
	case s.keyHash != nil:
		return *s.keyHash, true
	}
	return hash, false
}

// String returns the did:key or the words, or the label of a key known only by its hash.
func (s Subject) String() string {
	if s.Key.IsZero() {
		return s.Label()
	}
	return s.Key.DID()
}

// Label names the subject in a bundle. A post-quantum key goes by its hash, on
// which alone the proofs depend: its did:key would take a third of the bundle.
func (s Subject) Label() string {
	switch hash, byKey := s.Hash(); {
	case !byKey:
		return s.Words.String()
	case s.Key.IsZero() || len(s.Key.Binary()) > maxLabelKey:
		return hashLabel + hash.String()
	}
	return s.Key.DID()
}

func parseLabel(label string) (Subject, error) {
	digits, hashed := strings.CutPrefix(label, hashLabel)
	if !hashed {
		return ParseSubject(label)
	}
	hash, err := hex.DecodeString(digits)
	if err != nil || len(hash) != len(identity.Account{}) {
		return Subject{}, errors.New("a key's hash has 40 hex digits")
	}
	return Subject{keyHash: new(identity.Account(hash))}, nil
}

// is reports whether both are the same key, or the same words.
func (s Subject) is(other Subject) bool {
	if s.keyHash == nil {
		return s == other
	}
	return !other.Key.IsZero() && other.Key.Account() == *s.keyHash
}
