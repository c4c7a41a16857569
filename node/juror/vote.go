package juror

import (
	"context"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

// revealDepth is how many blocks follow the end of voting before the node shows
// its vote. A reorganization that reopened voting would let others copy it.
const revealDepth = 6

// Vote stores the owner's vote, and then sends it sealed. From then on Run sees
// it into the chain and reveals it.
func (j *Juror) Vote(ctx context.Context, id event.ID, vote jury.Vote) (event.ID, error) {
	j.sending.Lock()
	defer j.sending.Unlock()
	var k *jury.Case
	var own identity.Account
	if err := j.node.Pending(func(v *rule.View) error {
		self, err := j.active(v)
		if err != nil {
			return err
		}
		if k, err = jury.Get(v, id); err != nil {
			return err
		}
		own = self.Account
		return checkVote(k, self, vote)
	}); err != nil {
		return event.ID{}, err
	}
	b, chosen, err := j.records.ballot(k, own)
	if err != nil {
		return event.ID{}, err
	}
	if chosen && b.Vote != vote {
		return event.ID{}, refusal.New(jury.AlreadyActed, "this node is sending your earlier vote, %s, and a vote can't be changed", b.Outcome)
	}
	b.Vote = vote
	if err := j.records.keep(k, own, vote); err != nil {
		return event.ID{}, err
	}
	return j.node.Act(ctx, b.CommitDraft())
}

// checkVote runs ahead of the rules, since a stored vote is final.
func checkVote(k *jury.Case, self *rule.Holder, vote jury.Vote) error {
	switch seat := k.Round().Seat(self.Account); {
	case seat != nil && seat.Committed():
		return refusal.New(jury.AlreadyActed, "%s has voted already, and a vote can't be changed", self)
	case k.Stage != jury.Committing:
		return refusal.New(jury.WrongStage, "case %s is %s, and takes votes only while committing", k.ID, k.Stage)
	case seat == nil:
		return refusal.New(jury.NotSeated, "%s is not on the jury of case %s", self, k.ID)
	}
	return k.CheckVote(vote)
}

// settled reports whether voting ended deep enough. It leaves most of a short window free.
func settled(v *rule.View, k *jury.Case) bool {
	window := uint64(v.Params.JuryWindowBlocks)
	return v.Block.Height > k.UntilHeight-window+min(revealDepth, window/3)
}

// carry sends the commitment or the reveal that a confirmed case waits for,
// unless that is pending. It reports false if the node does not know the vote.
func (j *Juror) carry(ctx context.Context, d jury.Duty, own identity.Account) (known bool, err error) {
	j.sending.Lock()
	defer j.sending.Unlock()
	b, known, err := j.records.ballot(d.Case, own)
	if err != nil || !known {
		return known, err
	}
	draft, done := b.CommitDraft(), "sent the sealed vote again"
	if d.Task == jury.Reveal {
		draft, done = b.RevealDraft(), "revealed this identity's vote"
	}
	// The rules refuse what is pending already.
	if _, err = j.node.Act(ctx, draft); err == nil {
		j.config.Log.Info(done, "case", d.Case.ID)
	}
	return true, refusal.Fault(err)
}
