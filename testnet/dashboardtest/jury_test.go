package dashboardtest

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheJuryPageTakesAVoteAndAsksBeforeReporting(t *testing.T) {
	// Of three founders two are parties, so the one seat is the node's.
	g := nodetest.Genesis(t, 3, "challenge_interval_seconds=86400", "max_drift_seconds=3600", "report_bits=4", "jury_commit_seconds=3600", "jury_reveal_seconds=3600")
	r := g.Ruleset
	r.Adjudication = params.Adjudication{PoolSize: 1, Quorum: 1, AppealPoolSize: 1, AppealQuorum: 1, AppealWindowDays: 14, MinScore: r.Adjudication.MinScore}
	g, err := g.WithRuleset(r)
	must(t, err)
	n := still(t, g, me)
	var puzzle jury.Puzzle
	must(t, n.View(func(v *rule.View) (err error) {
		puzzle, err = jury.ReportPuzzle(v, &n.Identity(t, alice.Public()).Holder, &n.Identity(t, bob.Public()).Holder)
		return err
	}))
	theirs, err := n.Blobs().Put(t.Context(), []byte("a receipt"))
	must(t, err)
	n.Enact(t, alice, jury.ReportDraft(bob.Public(), rule.Commerce, "fraud", theirs.String(), puzzle.Solve()))
	n.Confirm(t)
	n.Confirm(t)

	o := enter(t, browser.Open(t), n)
	choose := func(name, value string) {
		o.Wait(fmt.Sprintf(`(document.querySelector("select[name=%s]").value = %q) !== ""`, name, value))
	}
	o.visit("jury")
	o.sees("Vote by")
	// The browser is kept from saving into the user's folder.
	o.Wait(`!!(HTMLAnchorElement.prototype.click = function () { window.saved = this.download; })`)
	o.send("evidence-" + theirs.String())
	o.Wait(fmt.Sprintf(`window.saved === %q`, theirs))
	choose("outcome", "guilty")
	choose("severity", "3")
	o.Click(`[id^="vote-"] button`)
	o.sees("You voted guilty (severity 3 of 5)")

	evidence := filepath.Join(t.TempDir(), "chat.txt")
	must(t, os.WriteFile(evidence, []byte("buy now"), 0o600))
	o.Upload("#report [type=file]", evidence)
	choose("reason", "spam")
	o.send("report", "target", alice.Public().Account().Words().String())
	o.answered("report", "chat.txt becomes public")
	if len(n.Blobs().List()) != 1 {
		t.Fatal("the evidence was published unconfirmed")
	}
	o.send("report-confirm")
	o.answered("report-confirm", "Sent.")
	_, err = n.Blobs().Stat(blobid.Of([]byte("buy now")))
	must(t, err)
	n.Confirm(t)
	o.Click("#report-confirm a")
	o.sees("Jury of 1, with a quorum of 1")
	o.sees("spam in general")
}
