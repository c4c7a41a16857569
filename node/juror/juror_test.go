package juror_test

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

var (
	me, reporter, target = forge.Key(1), forge.Key(2), forge.Key(3)

	guilty = wire.JuryVote{Outcome: "guilty", Severity: 4}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, err error, status int, part string) {
	t.Helper()
	if answer, ok := errors.AsType[*client.Error](err); !ok || answer.Status != status || !strings.Contains(answer.Message, part) {
		t.Errorf("got %v, want %d and %q", err, status, part)
	}
}

// court is the node of the one founder, on a network whose
// juries have one seat. No window runs out in a test's time.
type court struct {
	*nodetest.Node
	t *testing.T
}

func open(t *testing.T, set ...string) court {
	t.Helper()
	t.Parallel()
	g := nodetest.Genesis(t, 1, append([]string{
		"max_drift_seconds=3600", "challenge_interval_seconds=86400", "challenge_window_seconds=3600", "retarget_blocks=1000", "day_seconds=86400",
		"report_bits=4", "jury_draw_seconds=3600", "jury_commit_seconds=3600", "jury_reveal_seconds=3600", "jury_window_blocks=18",
		"report_min_trust=0", "maturation_blocks=0", "registration_bits=0", "initial_difficulty=1",
	}, set...)...)
	r := g.Ruleset
	r.Adjudication = params.Adjudication{PoolSize: 1, Quorum: 1, AppealPoolSize: 1, AppealQuorum: 1, AppealWindowDays: 14}
	g, err := g.WithRuleset(r)
	must(t, err)
	c := court{nodetest.Start(t, nodetest.Options{Genesis: g, Key: me, NoRegister: true, NoMine: true}), t}
	for _, party := range []*identity.PrivateKey{reporter, target} {
		c.Enact(t, party, reputation.RegisterDraft(c.Chain().Head().Hash, 0))
	}
	c.until("the node is in the draw", func() bool { return c.duty().Draw == "in" })
	return c
}

// until mines empty blocks at a pace that keeps the difficulty low.
func (c court) until(what string, holds func() bool) {
	c.t.Helper()
	var minedAt time.Time
	nodetest.Eventually(c.t, what, func() bool {
		if pause := time.Duration(c.Chain().Head().Header.Difficulty) * 20 * time.Microsecond; c.Pool().Len() > 0 || time.Since(minedAt) > 30*time.Millisecond+pause {
			c.Confirm(c.t)
			minedAt = time.Now()
		}
		return holds()
	})
}

func (c court) duty() wire.JuryDuty {
	c.t.Helper()
	duty, err := c.Client.JuryDuty(c.t.Context())
	must(c.t, err)
	return duty
}

// hear opens a case, and returns it once it takes votes.
func (c court) hear() wire.JuryCase {
	c.t.Helper()
	var puzzle jury.Puzzle
	must(c.t, c.View(func(v *rule.View) (err error) {
		puzzle, err = jury.ReportPuzzle(v, &c.Identity(c.t, reporter.Public()).Holder, &c.Identity(c.t, target.Public()).Holder)
		return err
	}))
	c.Enact(c.t, reporter, jury.ReportDraft(target.Public(), rule.Commerce, "fraud", "", puzzle.Solve()))
	c.until("a vote is asked for", func() bool { return len(c.duty().Tasks) == 1 })
	return c.duty().Tasks[0].Case
}

func (c court) vote(k wire.JuryCase, vote wire.JuryVote) error {
	_, err := c.Client.JuryVote(c.t.Context(), wire.JuryBallot{Case: k.ID, JuryVote: vote})
	return err
}

func (c court) awaitVerdict(k wire.JuryCase, want wire.JuryVote) {
	c.t.Helper()
	c.until("the verdict", func() bool {
		var err error
		k, err = c.Client.JuryCase(c.t.Context(), k.ID)
		must(c.t, err)
		return k.Verdict != nil
	})
	if *k.Verdict != want {
		c.t.Errorf("the verdict is %+v", *k.Verdict)
	}
}

// restart crashes the node, and removes its local records under each prefix.
func (c court) restart(lost ...string) court {
	c.t.Helper()
	c.Stop()
	for _, prefix := range lost {
		must(c.t, c.DB.Local().Scan([]byte(prefix), nil, func(key, _ []byte) (bool, error) { return true, c.DB.Local().Delete(slices.Clone(key)) }))
	}
	return court{nodetest.Start(c.t, nodetest.Options{Genesis: c.Genesis(), Key: me, DB: c.DB, NoRegister: true, NoMine: true}), c.t}
}

// heightOf returns the height of the first block with an event of a type.
func (c court) heightOf(t event.Type) uint64 {
	view := c.Chain().View()
	defer view.Close()
	for height := uint64(1); ; height++ {
		block, err := view.BlockAt(height)
		must(c.t, err)
		if slices.ContainsFunc(block.Events, func(raw []byte) bool {
			e, err := event.Decode(raw)
			return err == nil && e.Type == t
		}) {
			return height
		}
	}
}

func (c court) grade() wire.Grade {
	d, err := c.Client.Doctor(c.t.Context())
	must(c.t, err)
	return d.Checks[slices.IndexFunc(d.Checks, func(c wire.Check) bool { return c.Name == "jury" })].Verdict
}

func TestAJurorIsDrawnAndRevealsOnceVotingHasSettled(t *testing.T) {
	c := open(t)
	k := c.hear()
	if seat := k.Rounds[0].Seats[0]; seat.Filled || c.grade() != wire.Warn {
		t.Errorf("the seat is %+v, and the doctor's grade %s", seat, c.grade())
	}
	refused(t, c.vote(k, wire.JuryVote{Outcome: "reinstate"}), http.StatusUnprocessableEntity, "the choices are")
	refused(t, c.vote(k, wire.JuryVote{Outcome: "guilty", Severity: 6}), http.StatusUnprocessableEntity, "from 1 to 5")
	must(t, c.vote(k, guilty))
	refused(t, c.vote(k, wire.JuryVote{Outcome: "not_guilty"}), http.StatusUnprocessableEntity, "can't be changed")
	c.awaitVerdict(k, guilty)
	if sealed, revealed := c.heightOf(jury.TypeCommit), c.heightOf(jury.TypeReveal); revealed <= sealed+6 {
		t.Errorf("voting ended in block %d, and block %d has the vote", sealed, revealed)
	}
	verdict, err := c.Client.Verdict(t.Context(), target.Public().DID(), "convicted && convictions == 1 && open_cases == 0 && malicious_reports == 0")
	if err != nil || !verdict.Allowed || c.grade() != wire.Pass {
		t.Errorf("the policy gives %+v, %v, and the doctor %s", verdict, err, c.grade())
	}
}

func TestAVoteOutlivesACrashBeforeItWasSent(t *testing.T) {
	c := open(t)
	k := c.hear()
	must(t, c.vote(k, guilty))
	c.restart("outbox/").awaitVerdict(k, guilty)
}

func TestABackupFromBeforeTheVoteRevealsIt(t *testing.T) {
	c := open(t)
	k := c.hear()
	must(t, c.vote(k, guilty))
	c.Confirm(t)
	c.restart("outbox/", "juror/vote/").awaitVerdict(k, guilty)
}

func TestAVoteThatAReorganizationUndidIsCastAgain(t *testing.T) {
	c := open(t)
	k := c.hear()
	rival := nodetest.Start(t, nodetest.Options{Genesis: c.Genesis(), Key: forge.Key(50), NoRegister: true, NoMine: true})
	take := func(n *nodetest.Node, block *chain.Block) {
		_, err := n.Chain().Import(t.Context(), block)
		must(t, err)
	}
	shared := c.Chain().View()
	defer shared.Close()
	for height := range shared.Head().Header.Height {
		block, err := shared.BlockAt(height + 1)
		must(t, err)
		take(rival, block)
	}
	must(t, c.vote(k, guilty))
	c.Confirm(t)
	c.heightOf(jury.TypeCommit)

	c.Stop() // so that the vote can come back only from its record
	for c.Chain().Head().Hash != rival.Chain().Head().Hash {
		take(c.Node, rival.Confirm(t))
	}
	if undone, err := c.Client.JuryCase(t.Context(), k.ID); err != nil || undone.Rounds[0].Seats[0].Committed {
		t.Fatalf("the case is %+v, %v", undone, err)
	}
	c.restart("outbox/").awaitVerdict(k, guilty)
}

func TestANodeThatOptedOutSendsNoTicket(t *testing.T) {
	c := open(t, "jury_draw_seconds=1", "jury_window_blocks=3")
	_, err := c.Client.LeaveJuries(t.Context())
	must(t, err)
	c = c.restart()
	if seat := c.hear().Rounds[0].Seats[0]; !seat.Filled || c.duty().Draw != "out" {
		t.Errorf("the seat is %+v, and the draw %s", seat, c.duty().Draw)
	}
}

func TestANodeTakesTheDutyFromAnotherOnlyWhenTold(t *testing.T) {
	c := open(t, "juror_key_seconds=1").restart("outbox/", "juror/")
	if draw := c.duty().Draw; draw != "elsewhere" {
		t.Errorf("with another's key on the chain, the draw is %s", draw)
	}
	c.until("the key can be replaced", func() bool {
		_, err := c.Client.JoinJuries(t.Context())
		return err == nil
	})
	c.until("the node is in the draw", func() bool { return c.duty().Draw == "in" })
}

func TestEvidenceIsPublishedOnlyWithItsCase(t *testing.T) {
	c := open(t)
	report := func(about, reason string, filing wire.JuryFiling) error {
		_, err := c.Client.Report(t.Context(), wire.JuryReport{Target: about, Reason: reason, JuryFiling: filing})
		return err
	}
	accused, evidence := target.Public().DID(), wire.JuryFiling{Evidence: []byte("the parcel was empty")}
	refused(t, report("me", "fraud", evidence), http.StatusUnprocessableEntity, "can't report itself")
	refused(t, report(accused, "rudeness", evidence), http.StatusBadRequest, "not a reason")
	refused(t, report(accused, "fraud", wire.JuryFiling{Evidence: make([]byte, juror.MaxEvidenceBytes+1)}), http.StatusRequestEntityTooLarge, "at most")
	_, err := c.Client.Appeal(t.Context(), wire.JuryAppeal{JuryFiling: evidence})
	refused(t, err, http.StatusUnprocessableEntity, "is not revoked")
	must(t, report(accused, "fraud", wire.JuryFiling{Evidence: evidence.Evidence, DryRun: true}))
	if held := c.Blobs().List(); len(held) != 0 {
		t.Fatalf("the node serves %+v", held)
	}

	must(t, report(accused, "fraud", evidence))
	must(t, report(reporter.Public().DID(), "spam", wire.JuryFiling{}))
	c.Confirm(t)
	page, err := c.Client.JuryCases(t.Context(), client.JuryFilter{About: accused, Open: true})
	held := c.Blobs().List()
	if err != nil || len(page.Cases) != 1 || len(held) != 1 || page.Cases[0].Rounds[0].Evidence != held[0].CID.String() {
		t.Errorf("the cases are %+v, %v, and the node serves %+v", page, err, held)
	}
}

func TestANetworkWithoutFoundersHasNoJuries(t *testing.T) {
	t.Parallel()
	c := court{nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 0), Key: me, NoRegister: true, NoMine: true}), t}
	_, err := c.Client.JuryDuty(t.Context())
	refused(t, err, http.StatusUnprocessableEntity, "no founders")
	_, err = c.Client.Appeal(t.Context(), wire.JuryAppeal{})
	refused(t, err, http.StatusUnprocessableEntity, "no founders")
	if c.grade() != wire.Pass {
		t.Errorf("the doctor's grade is %s", c.grade())
	}
}
