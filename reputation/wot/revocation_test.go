package wot_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/wot"
)

func TestIgnoredChallengesEndAMembershipOnceTheyRevoke(t *testing.T) {
	play(t, 3, func(w world) {
		reporter, absent := forge.Key(1), forge.Key(2)
		ignore := func() {
			w.Do(absent, reputation.PresenceDraft(true))
			challenge := w.Do(reporter, reputation.ChallengeDraft(&w.Genesis.Params, absent.Public(), [32]byte{7}))
			for range 10 {
				w.MineAfter(30 * time.Second)
			}
			w.Do(reporter, reputation.IgnoreDraft(absent.Public(), challenge.ID()))
		}
		ignore()
		w.is(2, wot.Member, "")
		ignore()
		w.is(2, wot.Former, wot.Revoked)
		if s, drawing := atHead(w, wot.Summarize), atHead(w, credit.TotalsOf).Members; s.Members != 2 || drawing != 2 {
			w.Errorf("the web is %+v and %d draw the dividend; want 2 members", s, drawing)
		}
		w.Refuses(reputation.Revoked, absent, wot.RenewDraft())
	}, "ignore_penalty=50", "block_seconds=15", "challenge_interval_seconds=120", "challenge_window_seconds=300", "challenge_window_blocks=10")
}
