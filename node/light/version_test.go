package light

import (
	"errors"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
)

func TestItTakesNoCheckpointUnderRulesThatItLacks(t *testing.T) {
	w := newNetwork(t)
	w.genesis.Rules = append(w.genesis.Rules, params.Activation{Version: params.KnownVersion + 1, Height: 20})
	state, n := w.state(120), w.light(w.db())
	must(t, n.adopt(w.trail(10, 0, state)))
	if err := n.adopt(w.trail(20, 0, state)); !errors.Is(err, chain.ErrUpgrade) {
		t.Errorf("got %v", err)
	}
	if at, _ := n.Checkpoint(); at.Height != 10 {
		t.Errorf("it is at block %d", at.Height)
	}
}
