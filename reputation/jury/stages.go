package jury

import (
	"crypto/sha256"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// openRound starts a hearing under the ruleset of the moment.
func (k *Case) openRound(c *rule.Change, evidence string) error {
	rules, err := ruleset.Active(c.View)
	if err != nil {
		return err
	}
	t, _, err := counts.Get(c.View)
	if err != nil {
		return err
	}
	a := rules.Adjudication
	r := Round{
		OpenedAt: c.Block.Time, Height: c.Block.Height, Evidence: evidence,
		Size: a.PoolSize, Quorum: a.Quorum, MinScore: minScore(rules), Volunteers: t.Volunteers,
	}
	if len(k.Rounds) > 0 {
		r.Size, r.Quorum = a.AppealPoolSize, a.AppealQuorum
	}
	k.Rounds = append(k.Rounds, r)
	hearing.Put(c, k.ID, k.place())
	// The seed is the parent of the block that ends this stage.
	return k.enter(c, Seeding, 0, c.Params.JurySeedBlocks+1)
}

// enter begins a stage. It lasts both seconds and blocks, so that neither a
// stalled chain nor a burst of blocks takes anyone's turn away.
func (k *Case) enter(c *rule.Change, stage Stage, seconds, blocks int64) error {
	k.Stage, k.Until, k.UntilHeight = stage, c.Block.Time+seconds*second, c.Block.Height+uint64(blocks)
	return k.wakeAt(c, k.Until)
}

func (k *Case) wakeAt(c *rule.Change, at int64) error {
	deadlines.Remove(c, k.Alarm, k.ID[:])
	k.Alarm = at
	k.save(c)
	return deadlines.Add(c, at, k.ID[:])
}

func (k *Case) close(c *rule.Change) {
	deadlines.Remove(c, k.Alarm, k.ID[:])
	circles.Delete(c, k.ID[:])
	k.Stage, k.Until, k.UntilHeight, k.Alarm = Closed, 0, 0, 0
	k.save(c)
}

func sweep(c *rule.Change) error {
	return deadlines.Drain(c, c.Params.JurySweep, func(_ int64, id []byte) error {
		if len(id) != len(event.ID{}) {
			return rule.ErrDamaged
		}
		k, err := Get(c.View, event.ID(id))
		if err != nil {
			return err
		}
		if c.Block.Height < k.UntilHeight {
			// The back of the queue, so that it holds up no other case.
			return k.wakeAt(c, c.Block.Time+1)
		}
		return k.advance(c)
	})
}

// acted stores a juror's deed, and ends the stage if it was the last awaited.
func (k *Case) acted(c *rule.Change) error {
	r := k.Round()
	seated, committed := int64(len(r.Seats)), r.count(Seat.Committed)
	if k.Stage == Drawing && seated == r.Volunteers ||
		k.Stage == Committing && committed == seated ||
		k.Stage == Revealing && r.count(Seat.revealed) == committed {
		return k.advance(c)
	}
	k.save(c)
	return nil
}

// advance ends the stage that the case is in.
func (k *Case) advance(c *rule.Change) error {
	r, p := k.Round(), c.Params
	switch k.Stage {
	case Seeding:
		r.Seed = sha256.Sum256(fmt.Appendf(nil, "repute-jury-seed\n%x\n%s\n%d", c.Block.Parent[:], k.ID, k.Number()))
		if r.Volunteers == 0 {
			return k.empanel(c)
		}
		drawing.Put(c, k.ID, k.place())
		return k.enter(c, Drawing, p.JuryDrawSeconds, p.JuryWindowBlocks)
	case Drawing:
		drawing.Delete(c, k.place())
		return k.empanel(c)
	case Committing:
		if r.count(Seat.Committed) < r.Quorum {
			return k.decide(c)
		}
		return k.enter(c, Revealing, p.JuryRevealSeconds, p.JuryWindowBlocks)
	case Revealing:
		return k.decide(c)
	case Appealable:
		loser := k.Loser()
		awaited.Delete(c, loser[:], k.place())
		k.close(c)
		return nil
	default:
		return rule.ErrDamaged
	}
}

// empanel makes the seats final, and calls for votes if they can make a quorum.
func (k *Case) empanel(c *rule.Change) error {
	if err := k.fill(c.View); err != nil {
		return err
	}
	r := k.Round()
	if int64(len(r.Seats)) < r.Quorum {
		return k.decide(c)
	}
	for _, s := range r.Seats {
		involved.Put(c, k.ID, s.Juror[:], k.place())
		awaited.Put(c, k.ID, s.Juror[:], k.place())
	}
	return k.enter(c, Committing, c.Params.JuryCommitSeconds, c.Params.JuryWindowBlocks)
}
