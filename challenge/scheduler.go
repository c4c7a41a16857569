package challenge

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// maxDraws bounds the search for a target that no pending event has taken.
const maxDraws = 4

// sampleSize is how many candidates stand for all in a large network.
const sampleSize = 256

// Issue challenges an identity.
func (a *Agent) Issue(ctx context.Context, target identity.PublicKey) (event.ID, error) {
	var data [32]byte
	_, _ = rand.Read(data[:]) // never fails
	id, err := a.Send(ctx, reputation.ChallengeDraft(a.params, target, data))
	if err != nil {
		return id, err
	}
	return id, a.opened(Record{ID: id, Issuer: a.Self(), Target: target}, time.Now().UnixMilli())
}

func (a *Agent) schedule(ctx context.Context) error {
	if !a.Ready() || !a.InTouch() {
		return nil
	}
	self, err := a.standing(a.Self())
	if err != nil || self.Role > rule.Active {
		return err
	}
	return errors.Join(a.reportIgnored(ctx), a.issueNext(ctx, self.Account))
}

// issueNext spends a challenge only when the savings are full, which leaves
// the others for the owner.
func (a *Agent) issueNext(ctx context.Context, self identity.Account) error {
	var saved int64
	err := a.pending(func(l *reputation.Ledger) (err error) {
		saved, err = l.SavedChallenges(a.Self())
		return err
	})
	if err != nil || saved < a.params.ChallengeSavings {
		return err
	}
	list, err := a.candidates(self)
	if err != nil {
		return err
	}
	excluded := map[identity.PublicKey]bool{}
	others := func(visit func(identity.PublicKey, int64) bool) error {
		for _, c := range list {
			if !excluded[c.Key] && !visit(c.Key, c.Balance) {
				break
			}
		}
		return nil
	}
	for range maxDraws {
		target, err := pick(others, a.random)
		if err != nil || target.IsZero() {
			return err
		}
		if _, err := a.Issue(ctx, target); refusal.CodeOf(err) == "" {
			return err
		}
		excluded[target] = true
	}
	return nil
}

// candidates reads many identities, so it uses a snapshot and leaves the
// mempool free meanwhile.
func (a *Agent) candidates(self identity.Account) ([]reputation.Candidate, error) {
	var from identity.Account
	_, _ = rand.Read(from[:]) // never fails
	view := a.Chain.View()
	defer view.Close()
	return reputation.Read(view.State(), a.params, view.Next(time.Now())).Candidates(self, sampleSize, from)
}

// reportIgnored files an ignore for each of our challenges that has expired.
func (a *Agent) reportIgnored(ctx context.Context) error {
	for _, r := range a.journal.filter(func(r *Record) bool { return !r.Incoming && !r.Resolved() }) {
		target, err := a.standing(r.Target)
		if err == nil && target.expired && target.Challenge.ID == r.ID {
			_, err = a.Send(ctx, reputation.IgnoreDraft(r.Target, r.ID))
		}
		if err != nil && refusal.CodeOf(err) == "" {
			return err
		}
	}
	return nil
}
