package node

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
)

func TestAnOldIntentIsSignedAgainOnlyIfItCannotCountTwice(t *testing.T) {
	g := forge.Genesis(t, "event_window_seconds=10", "nonce_memory_seconds=40", "scoring_period_blocks=2", "keep_blocks=1", "keep_unfinal_blocks=1")
	c := forge.Open(t, g, forge.Counters{})
	at := func(second int) time.Time { return time.UnixMilli(g.Time).Add(time.Duration(second) * time.Second) }
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	twiceSigned := func() (intent, *event.Event) {
		change, nonce := forge.Change{Name: "pay", By: 1}, event.NewNonce()
		first := change.Sign(t, g, 1, at(0), nonce)
		i := intent{event: first, signings: signings{first: first.IssuedAt}}.signedAs(change.Sign(t, g, 1, at(15), nonce), signAgain)
		i, err := decodeIntent(i.encode())
		check(err)
		return i, first
	}
	paid, confirmed := twiceSigned()
	lost, _ := twiceSigned()
	viewed := func() *chain.View {
		view := c.View()
		t.Cleanup(view.Close)
		return view
	}
	expect := func(second int, want renewal) {
		t.Helper()
		if got, err := lost.renewal(viewed(), &g.Params, at(second)); got != want || err != nil {
			t.Errorf("at %d s: step %d, %v; want %d", second, got, err, want)
		}
	}
	forge.Mine(t, c, at(1), confirmed)
	expect(20, signAgain)
	expect(21, keepSigned)
	expect(100, giveUp)
	check(c.Finalize(t.Context(), c.Head().Hash))
	expect(100, awaitFinal)
	for second := 2; second <= 100; second++ {
		forge.Mine(t, c, at(second))
	}
	expect(100, awaitFinal)
	check(c.Finalize(t.Context(), c.Head().Hash))
	expect(100, signAfresh)

	_, err := c.Prune(t.Context(), lasting)
	check(err)
	if _, used, _ := viewed().NonceUsed(confirmed.From, confirmed.Nonce); used {
		t.Fatal("the chain still remembers the nonce")
	}
	if height, found, err := paid.confirmedAt(viewed()); height != 1 || !found {
		t.Errorf("the first signing was not found: %d, %v", height, err)
	}
}
