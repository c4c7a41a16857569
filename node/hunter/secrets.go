// Package hunter is the wallet of whoever takes part in Sybil proofs. It keeps
// their secrets, decides when one may be shown, and says what each step risks.
package hunter

import (
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// The codes with which the wallet declines a step that the rules might allow.
const (
	NoSecret    refusal.Code = "no_secret"
	TooEarly    refusal.Code = "too_early_to_reveal"
	ClaimStands refusal.Code = "claim_stands"
)

// Secrets are among the node's local records, so backups hold them. None is
// ever deleted, since a reorganization may reopen a proof.
type Secrets struct{ Local *store.Local }

func secretKey(hash rule.Hex32) []byte { return append([]byte("proof-secret/"), hash[:]...) }

func unsentKey(poolName string) []byte { return []byte("proof-unsent/" + poolName) }

func (s Secrets) read(key []byte) (secret rule.Hex32, found bool, err error) {
	raw, err := s.Local.Get(key)
	switch {
	case err != nil || len(raw) == 0:
		return secret, false, err
	case len(raw) != len(secret):
		return secret, false, errors.New("a proof's stored secret is damaged; restore a backup")
	}
	return rule.Hex32(raw), true, nil
}

// Keep stores a secret, durably if it returns nil.
func (s Secrets) Keep(secret rule.Hex32) error {
	if err := s.Local.Put(secretKey(pool.SecretHash(secret)), secret[:]); err != nil {
		return fmt.Errorf("storing a proof's secret: %w", err)
	}
	return nil
}

// For returns a proof's secret: the text given, once it is checked against the
// proof's hash, or else the one that is kept.
func (s Secrets) For(p pool.Proof, given string) (secret rule.Hex32, err error) {
	if given = strings.TrimSpace(given); given != "" {
		// No message quotes the text, which may be a secret with one slip in it.
		if err := secret.UnmarshalText([]byte(strings.ToLower(given))); err != nil {
			return secret, refusal.New(event.Malformed, "a secret is 64 hex digits, as `repute pool secret` prints it")
		}
		if pool.SecretHash(secret) != p.SecretHash {
			return secret, refusal.New(pool.WrongSecret, "that is not the secret of this proof, and enrolling with it would forfeit the deposit; nothing was sent")
		}
		return secret, nil
	}
	secret, found, err := s.read(secretKey(p.SecretHash))
	switch {
	case err != nil || found:
		return secret, err
	case p.Secret != rule.Hex32{}:
		return p.Secret, nil
	}
	return secret, refusal.New(NoSecret, "this node does not hold the secret of this proof; whoever started it can print it with `repute pool secret`")
}

// Fresh returns a stored secret for a new proof. It is the same until Sent is
// called, because devices approve one exact event and the owner then tries again.
func (s Secrets) Fresh(v *rule.View, poolName string, initiator identity.Account) (rule.Hex32, error) {
	secret, found, err := s.read(unsentKey(poolName))
	if err != nil {
		return secret, err
	}
	if found {
		// A crash may have come between sending and Sent.
		switch _, err := pool.ProofOf(v, pool.ProofID(poolName, initiator, pool.SecretHash(secret))); {
		case refusal.CodeOf(err) == pool.NoSuchProof:
			return secret, nil
		case err != nil:
			return secret, err
		}
	}
	_, _ = rand.Read(secret[:]) // never fails
	if err := s.Keep(secret); err != nil {
		return secret, err
	}
	return secret, s.Local.Put(unsentKey(poolName), secret[:])
}

// Sent notes that the secret from Fresh is in use.
func (s Secrets) Sent(poolName string) error { return s.Local.Delete(unsentKey(poolName)) }
