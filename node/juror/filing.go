package juror

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	// MaxEvidenceBytes is the most that a node files, or mirrors as a juror.
	MaxEvidenceBytes = 8 << 20
	// maxSolveTime ends a try within an HTTP request's time. Each hash has the
	// same chance, so trying again loses nothing.
	maxSolveTime = 25 * time.Second
)

// Filing is a report or an appeal that the rules would take, but for its work.
type Filing struct {
	// puzzle is nil where no work is asked.
	puzzle *jury.Puzzle
	draft  func(evidence string, w jury.Work) event.Draft
}

// Bits returns the work that it costs.
func (f Filing) Bits() int {
	if f.puzzle == nil {
		return 0
	}
	return f.puzzle.Bits
}

// prepare asks the pending state, where the node's last filing counts already.
func (j *Juror) prepare(plan func(*rule.View, *rule.Holder) (Filing, error)) (f Filing, err error) {
	err = j.node.Pending(func(v *rule.View) error {
		self, err := j.self(v)
		if err == nil {
			f, err = plan(v, self)
		}
		return err
	})
	return f, err
}

// Report prepares a report.
func (j *Juror) Report(target identity.Account, in rule.Context, reason string) (Filing, error) {
	return j.prepare(func(v *rule.View, self *rule.Holder) (Filing, error) {
		to, err := v.Holder(target)
		if err = cmp.Or(jury.CheckReason(reason), err); err != nil {
			return Filing{}, err
		}
		puzzle, err := jury.ReportPuzzle(v, self, to)
		return Filing{&puzzle, func(evidence string, w jury.Work) event.Draft {
			return jury.ReportDraft(to.Key, in, reason, evidence, w)
		}}, err
	})
}

// Plea prepares the appeal of the identity's revocation.
func (j *Juror) Plea() (Filing, error) {
	return j.prepare(func(v *rule.View, self *rule.Holder) (Filing, error) {
		puzzle, err := jury.PleaPuzzle(v, self)
		return Filing{&puzzle, jury.PleaDraft}, err
	})
}

// Appeal prepares the appeal of a verdict.
func (j *Juror) Appeal(id event.ID) (Filing, error) {
	return j.prepare(func(v *rule.View, self *rule.Holder) (Filing, error) {
		k, err := jury.Get(v, id)
		switch {
		case err != nil:
		case k.Plea || k.Number() > 0:
			err = refusal.New(jury.CannotAppeal, "case %s has had its one appeal", id)
		case k.Stage != jury.Appealable:
			err = refusal.New(jury.WrongStage, "case %s is %s; a verdict can be appealed from when it is given until its window ends", id, k.Stage)
		case k.Loser() != self.Account:
			err = refusal.New(jury.CannotAppeal, "only %s, who lost case %s, can appeal it", k.Loser().Words(), id)
		}
		return Filing{draft: func(evidence string, _ jury.Work) event.Draft { return jury.AppealDraft(id, evidence) }}, err
	})
}

// File does a filing's work, and only then publishes its evidence and sends it.
func (j *Juror) File(ctx context.Context, f Filing, evidence []byte) (event.ID, error) {
	if len(evidence) > MaxEvidenceBytes {
		return event.ID{}, refusal.New(event.TooLarge, "evidence may have at most %d bytes, and this has %d", MaxEvidenceBytes, len(evidence))
	}
	if !j.filing.TryLock() {
		return event.ID{}, refusal.New(Busy, "the node is working on another report or appeal; try again when that is sent")
	}
	defer j.filing.Unlock()
	work, err := j.solve(ctx, f.puzzle)
	if err != nil {
		return event.ID{}, err
	}
	if len(evidence) == 0 {
		return j.node.Act(ctx, f.draft("", work))
	}
	_, notHeld := j.node.Blobs().Stat(blobid.Of(evidence))
	blob, err := j.node.Blobs().Put(ctx, evidence)
	if err != nil {
		return event.ID{}, err
	}
	sent, err := j.node.Act(ctx, f.draft(blob.String(), work))
	if refusal.CodeOf(err) != "" && notHeld != nil {
		if err := j.node.Blobs().Remove(blob); err != nil {
			j.config.Log.Warn("could not remove the evidence of a refused case", "cid", blob, "error", err)
		}
	}
	return sent, err
}

func (j *Juror) solve(ctx context.Context, p *jury.Puzzle) (jury.Work, error) {
	if p == nil {
		return jury.Work{}, nil
	}
	seedLife := time.Duration(j.node.Genesis().Params.SeedAgeSeconds) * time.Second
	solving, cancel := context.WithTimeout(ctx, min(maxSolveTime, seedLife/2))
	defer cancel()
	found, err := j.config.Work.Solve(solving, pow.Job{Input: p.Input, Target: pow.ForBits(p.Bits), Priority: pow.Registration})
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = refusal.New(WorkUnfinished, "the node has not found %d bits of work yet, and sent nothing; try again, which has the same chance each time", p.Bits)
	}
	return p.Solved(uint64(found.Nonce)), err
}
