package attack

import (
	"fmt"
	"time"
)

// farm is a flood whose Sybils all stay present, and spend each challenge that
// they earn on each other.
type farm struct {
	*flood
	// memberInterval is the seconds between a member's challenges at the last step.
	memberInterval float64
}

func beginFarm(t *town) (attacker, error) { return &farm{flood: newFlood(t)}, nil }

func (f *farm) act(t *town) (err error) {
	old := len(t.sybils)
	// Solutions come first; at most they take a few seconds of a GPU's day.
	cost := float64(int64(1) << t.rules.ChallengeBits)
	reserved := min(t.hashes/2, t.seconds()*1000/float64(t.rules.StretchMillis)*cost)
	t.hashes -= reserved
	if err := f.flood.act(t); err != nil {
		return err
	}
	t.crowd = t.registrations()
	if f.memberInterval, err = t.memberInterval(); err != nil || t.crowd == 0 {
		return err
	}
	each := min(t.seconds()*float64(t.budget.Uptime)/100/t.interval(), reserved/cost/float64(t.crowd))
	for n, s := range t.sybils {
		count := each
		if n >= old {
			count /= 2 // on average, they came halfway through the step
		}
		if err := t.answer(s, t.purse, count); err != nil {
			return err
		}
	}
	return nil
}

func (f *farm) findings(t *town) []string {
	var solved int64
	for _, s := range t.sybils {
		solved += s.weight * int64(s.solved)
	}
	return append([]string{
		fmt.Sprintf("The Sybils solved %s challenges. Their presence stretched the challenge interval from %s to %s. For members of the web of trust it is %s.",
			grouped(solved), time.Duration(t.rules.ChallengeIntervalSeconds)*time.Second, time.Duration(t.interval())*time.Second, time.Duration(f.memberInterval)*time.Second),
	}, f.flood.findings(t)[1:]...)
}
