package journeys

import (
	"fmt"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
)

// A day lasts two seconds. The test need not look while the lock holds: it
// compares the times that the chain recorded.
func TestANewRulesetWaitsOutItsLock(t *testing.T) {
	t.Parallel()
	const lock = 7 * 2 * time.Second
	w := found(t, 2, append([]string{"day_seconds=2", "ruleset_proposal_days=3650"}, quickTables...)...)
	proposer, signer := w.founders[0], w.founders[1]
	blockTime := func(height uint64) time.Time {
		block, err := proposer.Client.Block(t.Context(), fmt.Sprint(height))
		w.must(err)
		return time.UnixMilli(block.Time)
	}

	next := params.StandardRuleset()
	next.ID, next.WotWeight = "v2", 500_000
	proposer.run("rules", "propose", w.file("v2.json", next.Encode()), "--yes").succeeds("wot_weight")
	signer.run("rules", "show", "v2").succeeds("proposed", "1 of 2")
	signed := decode[struct{ Height uint64 }](signer.run("rules", "sign", "v2", "--yes", "--json"))
	opens := blockTime(signed.Height).Add(lock)
	validFrom, err := time.Parse(time.RFC3339, decode[wire.RulesetVersion](proposer.run("rules", "show", "v2", "--json")).ValidFrom)
	if err != nil || validFrom.Sub(opens).Abs() > time.Second {
		t.Fatalf("it is valid from %v, %v; want %v", validFrom, err, opens)
	}

	for _, p := range w.founders {
		w.eventually("scores under the new ruleset", func() error {
			s, err := p.Client.Score(t.Context(), signer.did, "general")
			if err != nil {
				return err
			}
			at, changed := blockTime(s.Table.Height), s.Ruleset.ID == "v2"
			if changed && at.Before(opens) || changed != (s.Factors.K == 0.5) {
				t.Fatalf("the table of %v has ruleset %s and K %v, and the lock ends at %v", at, s.Ruleset.ID, s.Factors.K, opens)
			}
			if !changed {
				return fmt.Errorf("the table of %v has ruleset %s", at, s.Ruleset.ID)
			}
			return nil
		})
		p.run("rules", "show").succeeds("v2", "active")
	}
}
