package challenge

import (
	"bytes"
	"context"
	"errors"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// maxCatchUp is how many blocks the journal reads back after an absence or a
// reorganization. Older ones changed the balance all the same.
const maxCatchUp = 2000

// follow brings the journal up to the head of the chain.
func (a *Agent) follow(ctx context.Context) error {
	view := a.Chain.View()
	defer view.Close()
	head := view.Head()
	if head.Hash == a.journal.position() {
		return nil
	}
	first, err := a.firstUnread(view)
	if err != nil {
		return err
	}
	self, err := a.names(view)
	if err != nil {
		return err
	}
	for height := first; height <= head.Header.Height; height++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		block, err := view.BlockAt(height)
		if errors.Is(err, chain.ErrPruned) {
			continue
		}
		if err != nil {
			return err
		}
		for _, raw := range block.Events {
			if !self.mayConcern(raw) {
				continue
			}
			if err := a.observe(raw, self, block.Header.Time); err != nil {
				return err
			}
		}
	}
	if err := a.voidLost(view); err != nil {
		return err
	}
	return a.journal.advance(head)
}

func (a *Agent) firstUnread(view *chain.View) (uint64, error) {
	head := view.Head().Header.Height
	oldest := head - min(head, maxCatchUp) + 1
	// A journal with no position belongs to a node that has yet to act.
	hash := a.journal.position()
	if hash == (chain.Hash{}) {
		return head + 1, nil
	}
	for range maxCatchUp {
		tip, err := view.Tip(hash)
		if errors.Is(err, chain.ErrNotFound) {
			break
		}
		if err != nil {
			return 0, err
		}
		if main, err := view.OnMain(hash); err != nil || main {
			return max(tip.Header.Height+1, oldest), err
		}
		hash = tip.Header.Parent
	}
	return oldest, nil
}

// names are the node's key and its identity's main key. A challenge that names
// a third key of the identity is recorded when it is answered.
type names struct {
	own, main       identity.PublicKey
	ownDID, mainDID []byte
}

func (a *Agent) names(view *chain.View) (names, error) {
	own := a.Self()
	n := names{own: own, main: own, ownDID: []byte(own.DID())}
	self, err := reputation.Read(view.State(), a.params, view.Next(time.Now())).Identity(own)
	if err != nil && refusal.CodeOf(err) != reputation.NotRegistered {
		return n, err
	}
	if err == nil && self.Key != own && self.Role != rule.Frozen {
		n.main, n.mainDID = self.Key, []byte(self.Key.DID())
	}
	return n, nil
}

// mayConcern spares decoding an event that can neither open a challenge of the
// identity with these names nor close anybody's. Canonical JSON spells each name
// in one way only.
func (n names) mayConcern(raw []byte) bool {
	return bytes.Contains(raw, n.ownDID) || n.mainDID != nil && bytes.Contains(raw, n.mainDID) ||
		bytes.Contains(raw, []byte(reputation.TypeSolution)) || bytes.Contains(raw, []byte(reputation.TypeIgnore))
}

func (a *Agent) observe(raw []byte, self names, blockTime int64) error {
	e, err := event.Decode(raw)
	if err != nil {
		return err
	}
	incoming := e.To == self.own || e.To == self.main
	if e.Type == reputation.TypeChallenge && (incoming || e.From == self.own) {
		if err := a.opened(Record{ID: e.ID(), Issuer: e.From, Target: e.To, Incoming: incoming}, blockTime); err != nil {
			return err
		}
		// The window runs from the block, and a reorganization starts it anew.
		_, _, err := a.journal.update(e.ID(), func(r *Record) { r.Status, r.ExpiresAt = Pending, a.expiry(blockTime) })
		return err
	}
	id, closes := reputation.Closes(e)
	switch {
	case !closes:
		return nil
	case e.Type == reputation.TypeSolution:
		return a.resolve(id, Solved)
	default:
		return a.resolve(id, Ignored)
	}
}

// voidLost ends the records of challenges that are neither open nor waiting
// for a block: the target left, or they lapsed, or another came first.
func (a *Agent) voidLost(view *chain.View) error {
	ledger := reputation.Read(view.State(), a.params, view.Next(time.Now()))
	for _, r := range a.journal.filter(func(r *Record) bool { return !r.Resolved() }) {
		target, err := ledger.Identity(r.Target)
		if err != nil && refusal.CodeOf(err) == "" {
			return err
		}
		if err == nil && target.Challenge != nil && target.Challenge.ID == r.ID {
			continue
		}
		if _, waiting := a.Pool.Get(r.ID); waiting || a.Chain.Head().Hash != view.Head().Hash {
			continue
		}
		cause, err := a.whyVoid(view, r)
		if err != nil {
			return err
		}
		if _, _, err := a.journal.update(r.ID, func(r *Record) { r.Status, r.Cause = Void, cause }); err != nil {
			return err
		}
	}
	return nil
}

func (a *Agent) whyVoid(view *chain.View, r Record) (Cause, error) {
	_, confirmed, err := view.EventHeight(r.ID)
	switch {
	case !confirmed:
		return Unconfirmed, err
	case time.Now().Unix() < r.ExpiresAt+a.params.ChallengeWindowSeconds:
		return TargetLeft, err // it is too early for a lapse
	}
	return "", err
}

func (a *Agent) expiry(openedAt int64) int64 { return openedAt/1000 + a.params.ChallengeWindowSeconds }

func (a *Agent) opened(r Record, at int64) error {
	r.IssuedAt, r.ExpiresAt, r.Status = at/1000, a.expiry(at), Pending
	added, err := a.journal.add(r)
	if added && !r.Incoming {
		a.Log.Info("challenged an identity", "target", r.Target, "challenge", r.ID)
	}
	return err
}

func (a *Agent) resolve(id event.ID, status Status) error {
	r, changed, err := a.journal.update(id, func(r *Record) { r.Status = status })
	switch {
	case err != nil || !changed:
		return err
	case !r.Incoming:
		if status == Ignored {
			a.Log.Info("an identity ignored our challenge", "target", r.Target, "challenge", id)
		}
	case status == Solved:
		a.Log.Info("solved a challenge", "reward", a.params.SolveReward, "issuer", r.Issuer, "challenge", id)
		return a.journal.forgive()
	case status == Ignored:
		return a.penalized(r)
	}
	return nil
}
