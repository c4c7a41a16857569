package journeys

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/signin/forward/visitor"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/testbin"
)

// startDemo runs `repute demo` at the peer's node, and returns its origin.
func (p *peer) startDemo(flags ...string) string {
	w := p.w
	w.Helper()
	args := []string{"demo", "--json", "--listen", "127.0.0.1:0", "--data", string(p.dir)}
	demo := testnet.Command(testbin.Path(w), append(args, flags...)...)
	out, err := demo.StdoutPipe()
	w.must(err)
	w.must(demo.Start())
	w.Cleanup(func() {
		_ = demo.Process.Kill()
		_ = demo.Wait() // it was killed
	})
	var app wire.App
	w.must(json.NewDecoder(out).Decode(&app))
	return app.Origins[0]
}

// certify has the first founder issue a credential, which the peer anchors. It
// returns the ID by which the issuer knows it.
func (p *peer) certify(class string) string {
	w := p.w
	w.Helper()
	made := decode[wire.NewCredential](w.founders[0].run("credential", "issue", p.words, "--class", class, "--claim", "name=Ada", "--json"))
	held := decode[wire.HeldCredential](p.run("credential", "add", w.file("credential.txt", []byte(made.Credential)), "--json"))
	p.awaits([]string{"credential", "anchor", held.ID, "--yes"})
	return made.ID
}

// The two credentials are worth 45 points and the vouches about 7, so it takes all of them to pass.
func TestAScoreOpensTheDemoUntilARevocationOrAVerdict(t *testing.T) {
	t.Parallel()
	// Founders are the reporter's neighbours, so no ticket counts, and they fill the seats when the draw ends.
	w := foundCourt(t, 3, "jury_draw_seconds=2", "challenge_interval_seconds=3600")
	issuer, friend, ada := w.founders[0], w.founders[1], w.join("ada", "p256")
	ada.run("sponsor", "redeem", strings.TrimSpace(issuer.run("sponsor", "invite").succeeds().stdout)).succeeds()
	demo := issuer.startDemo("--score", "50")

	scores := func(least, below float64) {
		t.Helper()
		w.eventually(fmt.Sprintf("a score from %v to %v", least, below), func() error {
			s, err := issuer.Client.Score(t.Context(), ada.did, "general")
			if err == nil && (s.Score < least || s.Score >= below) {
				return fmt.Errorf("it is %v, of %+v", s.Score, s.Points)
			}
			return err
		})
	}
	enters := func() {
		t.Helper()
		scores(50, 55)
		visitor.New(t).SignIn(demo, ada.key()).Shows(t, http.StatusOK, "Welcome in")
	}
	isTurnedAway := func(least, below float64) {
		t.Helper()
		scores(least, below)
		v := visitor.New(t)
		if answer := v.Answer(v.Begin(demo), ada.key()); answer.Status != "denied" || !strings.Contains(strings.Join(answer.Verdict.Reasons, " "), "score") {
			t.Fatalf("the gate answered %s: %+v", answer.Status, answer.Verdict)
		}
	}

	t.Log("Credentials are not enough, and vouches lift Ada over the gate.")
	ada.certify("kyc")
	degree := ada.certify("education")
	isTurnedAway(44.9, 46)
	issuer.run("vouch", ada.words, "--yes").succeeds()
	friend.run("vouch", ada.words, "--yes").succeeds()
	enters()

	t.Log("A revocation drops her below it, until she has a new credential.")
	issuer.run("credential", "revoke", degree, "--yes").succeeds("is revoked")
	isTurnedAway(35, 40)
	ada.certify("education")
	enters()

	t.Log("So does a verdict.")
	complaint := w.file("complaint.txt", []byte("The parcel was empty."))
	report := []string{"report", ada.words, "--reason", "fraud", "--evidence", complaint}
	if unasked := issuer.run(report...); unasked.status == 0 {
		t.Fatal("a report went out unconfirmed")
	} else {
		unasked.fails(unasked.status, "accuses "+ada.words, "becomes public", "--yes")
	}
	id := issuer.files(report...)
	first := w.decide(id, "The parcel was empty.", "guilty", "--severity", "5")
	w.awaitCase(id, "appealable")
	isTurnedAway(35, 45)
	friend.run("check", ada.words, "--policy", "!convicted").fails(exitDenied, "a jury has convicted")
	ada.run("jury", "duty").succeeds("repute appeal " + id)
	friend.run("appeal", id, "--yes").fails(exitFailure, "only "+ada.words)

	t.Log("An appeal to a larger jury restores her.")
	ada.files("appeal", id, "--evidence", w.file("receipt.txt", []byte("The carrier weighed 2 kg.")))
	if second := w.decide(id, "The carrier weighed 2 kg.", "not-guilty"); len(first) != 1 || len(second) != 2 {
		t.Errorf("the juries had %d and %d seats", len(first), len(second))
	}
	w.awaitCase(id, "closed")
	enters()
	ada.run("jury", "show", id).succeeds("guilty (severity 5 of 5)", "Appeal jury of 2, with a quorum of 2; verdict: not guilty")
	ada.run("jury", "cases", "--about", "me").succeeds(id, "fraud in general", "not guilty")
	friend.run("check", ada.words, "--policy", "!convicted && score.general >= 50").succeeds()
}
