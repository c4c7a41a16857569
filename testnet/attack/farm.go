package attack

import (
	"fmt"
	"time"

	"github.com/repute-net/repute/chain/params"
)

// farm is a flood whose Sybils all stay present, and spend each challenge that
// they earn on each other.
type farm struct{ *flood }

func beginFarm(t *town) (attacker, error) { return farm{newFlood(t)}, nil }

func (f farm) act(t *town) error {
	old := len(t.sybils)
	// Solutions come first; at most they take a few seconds of a GPU's day.
	cost := float64(int64(1) << f.params.ChallengeBits)
	reserved := min(t.hashes/2, t.seconds()*1000/float64(f.params.StretchMillis)*cost)
	t.hashes -= reserved
	if err := f.flood.act(t); err != nil {
		return err
	}
	t.crowd = t.registrations()
	if t.crowd == 0 {
		return nil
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

func (f farm) findings(t *town) []string {
	var solved int64
	for _, s := range t.sybils {
		solved += s.weight * int64(s.solved)
	}
	standard := time.Duration(params.Standard().ChallengeIntervalSeconds) * time.Second
	return append([]string{
		fmt.Sprintf("The Sybils solved %s challenges. Their presence stretched the challenge interval from %s to %s, for honest nodes too.",
			grouped(solved), standard, time.Duration(t.interval())*time.Second),
	}, f.flood.findings(t)[1:]...)
}
