package juror

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

const (
	secretKey = "juror/secret"
	wishKey   = "juror/wish"
)

// wish is what the owner has said about the draw.
type wish string

const (
	unsaid  wish = ""
	optsIn  wish = "in"
	optsOut wish = "out"
)

// records are among the node's local ones, so backups hold them. No vote is
// ever deleted, since a reorganization may reopen its round.
type records struct {
	local    *store.Local
	creating sync.Mutex
}

// secret is behind the VRF key and every salt. It is stored before it is first used.
func (r *records) secret() (secret [32]byte, err error) {
	r.creating.Lock()
	defer r.creating.Unlock()
	raw, err := r.local.Get([]byte(secretKey))
	switch {
	case err != nil:
		return secret, err
	case len(raw) == len(secret):
		return [32]byte(raw), nil
	case len(raw) > 0:
		return secret, errors.New("the juror's stored secret is damaged; restore a backup")
	}
	_, _ = rand.Read(secret[:]) // never fails
	if err := r.local.Put([]byte(secretKey), secret[:]); err != nil {
		return secret, fmt.Errorf("storing the juror's secret: %w", err)
	}
	return secret, nil
}

func (r *records) key() (jury.Key, error) {
	secret, err := r.secret()
	return jury.NewKey(secret), err
}

func (r *records) wish() (wish, error) {
	raw, err := r.local.Get([]byte(wishKey))
	return wish(raw), err
}

func (r *records) setWish(w wish) error { return r.local.Put([]byte(wishKey), []byte(w)) }

func seatKey(k *jury.Case, a identity.Account) []byte {
	return fmt.Appendf(nil, "juror/vote/%x/%d/%x", k.ID[:], k.Number(), a[:])
}

// blank returns a seat's ballot with no vote on it. The salt is derived, so that
// even a backup from before the vote can open the commitment.
func (r *records) blank(k *jury.Case, a identity.Account) (jury.Ballot, error) {
	secret, err := r.secret()
	mac := hmac.New(sha256.New, secret[:])
	mac.Write(seatKey(k, a))
	return jury.Ballot{Case: k.ID, Round: k.Number(), Juror: a, Salt: rule.Hex32(mac.Sum(nil))}, err
}

// keep stores a vote, durably if it returns nil.
func (r *records) keep(k *jury.Case, a identity.Account, vote jury.Vote) error {
	raw, err := json.Marshal(vote)
	if err == nil {
		err = r.local.Put(seatKey(k, a), raw)
	}
	if err != nil {
		return fmt.Errorf("storing the vote: %w", err)
	}
	return nil
}

// ballot returns the one behind the seat's commitment or, while there is none,
// the one that the owner chose. It reports false if the node knows of neither.
func (r *records) ballot(k *jury.Case, a identity.Account) (b jury.Ballot, known bool, err error) {
	if b, err = r.blank(k, a); err != nil {
		return b, false, err
	}
	if seat := k.Round().Seat(a); seat != nil && seat.Committed() {
		for _, b.Outcome = range k.Choices() {
			for b.Severity = range int64(jury.MaxSeverity + 1) {
				if b.Commitment() == seat.Commitment {
					return b, true, nil
				}
			}
		}
		return jury.Ballot{}, false, nil
	}
	raw, err := r.local.Get(seatKey(k, a))
	if err != nil || len(raw) == 0 {
		return b, false, err
	}
	if json.Unmarshal(raw, &b.Vote) != nil || k.CheckVote(b.Vote) != nil {
		return b, false, fmt.Errorf("the stored vote in case %s is damaged; restore a backup", k.ID)
	}
	return b, true, nil
}
