package journeys

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/node/wire"
)

// quickTables bring a change into the score within a few blocks.
var quickTables = []string{"scoring_period_blocks=2", "scoring_lag_blocks=1"}

// foundCourt founds a network with small juries, on which every founder may be
// drawn and the first is an issuer of weight 0.75. Nothing fades and no vote or
// appeal falls due in a test's time: a stage ends when everyone has acted.
func foundCourt(t *testing.T, founders int, set ...string) *world {
	t.Helper()
	return foundWith(t, founders, func(w *world) []string {
		r := params.StandardRuleset()
		r.Adjudication = params.Adjudication{PoolSize: 1, Quorum: 1, AppealPoolSize: 2, AppealQuorum: 2, AppealWindowDays: 14}
		return []string{"--ruleset", w.file("ruleset.json", r.Encode()), "--issuer", w.founders[0].did + "=0.75"}
	}, slices.Concat(quickTables, []string{
		"day_seconds=86400", "jury_commit_seconds=3600", "jury_reveal_seconds=3600", "jury_window_blocks=3",
	}, set)...)
}

func (w *world) file(name string, content []byte) string {
	w.Helper()
	path := filepath.Join(w.TempDir(), name)
	w.must(os.WriteFile(path, content, 0o600))
	return path
}

func (p *peer) key() *identity.PrivateKey {
	p.w.Helper()
	key, err := wallet.Load(p.dir.KeyFile())
	p.w.must(err)
	return key
}

// files sends a report or an appeal, and returns its case.
func (p *peer) files(args ...string) string {
	p.w.Helper()
	return decode[struct{ Case string }](p.run(append(args, "--yes", "--json")...)).Case
}

// awaitCase returns a case once it is at a stage.
func (w *world) awaitCase(id, stage string) (k wire.JuryCase) {
	w.Helper()
	w.eventually("the case to be "+stage, func() (err error) {
		if k, err = w.founders[0].Client.JuryCase(w.Context(), id); err == nil && k.Stage != stage {
			return fmt.Errorf("it is %+v", k)
		}
		return err
	})
	return k
}

// decide has each juror of the latest round read its evidence and vote, and
// returns the jurors. Their nodes do the rest.
func (w *world) decide(id, evidence string, vote ...string) (jurors []*peer) {
	w.Helper()
	rounds := w.awaitCase(id, "committing").Rounds
	round := rounds[len(rounds)-1]
	for _, p := range w.founders {
		if slices.ContainsFunc(round.Seats, func(s wire.JurySeat) bool { return s.Words == p.words }) {
			jurors = append(jurors, p)
			p.run("jury", "duty").succeeds("repute jury vote "+id, round.Evidence)
			p.awaits([]string{"blob", "get", round.Evidence}, evidence)
			p.run(append([]string{"jury", "vote", id}, vote...)...).succeeds("is sealed")
		}
	}
	return jurors
}
