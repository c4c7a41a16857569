package journeys

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
)

// sendWithoutNode puts an event by the peer's key into a block.
func (p *peer) sendWithoutNode(network [32]byte, d event.Draft) {
	w := p.w
	w.Helper()
	signed, err := event.Sign(network, p.key(), d, time.Now(), event.NewNonce())
	w.must(err)
	_, err = w.founders[0].Client.Submit(w.Context(), signed.Bytes())
	w.must(err)
	w.founders[0].awaits([]string{"event", signed.ID().String()}, "Height")
}

// One ignored challenge revokes here. The sleeper's node starts only after
// that, so nobody can challenge the founder, who would have just a second to answer.
func TestAJuryReinstatesARevokedIdentity(t *testing.T) {
	t.Parallel()
	w := foundCourt(t, 1, "start_balance=10", "challenge_window_seconds=1", "challenge_interval_seconds=2", "lease_intervals=1000",
		"decay_amount=0", "registration_bits=0", "jury_draw_seconds=3600")
	founder, sleeper := w.founders[0], w.newPeer("sleeper", "p256")
	network, err := founder.Client.Network(t.Context())
	w.must(err)
	id, err := chain.ParseHash(network.ID)
	w.must(err)
	seed, err := chain.ParseHash(network.RegistrationSeed)
	w.must(err)
	nonce, _ := pow.Search(reputation.RegistrationInput(sleeper.key().Public(), seed), pow.ForBits(network.RegistrationBits), 0, 1<<20)
	sleeper.sendWithoutNode(id, reputation.RegisterDraft(seed, pow.Nonce(nonce)))
	sleeper.sendWithoutNode(id, reputation.PresenceDraft(true))
	founder.awaits([]string{"identity", sleeper.words}, "revoked")
	founder.run("authenticate", sleeper.words).fails(exitDenied, "revoked")

	t.Log("Its owner comes back, learns what to do, and appeals.")
	sleeper.start()
	sleeper.run("me").succeeds("revoked", "repute check "+sleeper.words)
	sleeper.run("check", sleeper.words).fails(exitDenied, "repute appeal")
	founder.awaits([]string{"jury", "duty"}, "enters the draw of each new case")
	plea := sleeper.files("appeal", "--evidence", w.file("outage.txt", []byte("The power failed.")))
	sleeper.run("appeal", "--yes").fails(exitFailure, "still being heard")

	t.Log("The founder is drawn by its ticket, keeps a copy of the evidence, and votes.")
	round := w.awaitCase(plea, "committing").Rounds[0]
	if round.Seats[0].Filled {
		t.Error("no ticket won the seat")
	}
	founder.awaits([]string{"blob", "list"}, round.Evidence)
	founder.awaits([]string{"logs"}, "jury duty")
	founder.run("jury", "vote", plea, "malicious").fails(exitFailure, "reinstate")
	w.decide(plea, "The power failed.", "reinstate")
	w.awaitCase(plea, "closed")
	for _, p := range []*peer{founder, sleeper} {
		p.run("authenticate", sleeper.words).succeeds()
	}
}
