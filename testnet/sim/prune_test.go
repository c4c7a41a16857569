package sim_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/testnet/sim"
)

func TestNodesPruneByThemselvesAndStaySound(t *testing.T) {
	options := steady
	options.Founders = 2
	options.Set = append([]string{
		"event_window_seconds=150", "nonce_memory_seconds=300", "scoring_period_blocks=5", "keep_blocks=10", "keep_unfinal_blocks=10",
	}, steady.Set...)
	sim.Run(t, options, func(t *testing.T, net *sim.Network) {
		nodes := earning(net, 2, 1)
		time.Sleep(15 * time.Minute)
		nodes[1].Kill()
		nodes[1].Start()
		net.Everywhere("old blocks are gone", func(node *sim.Node) bool {
			view := node.Chain().View()
			defer view.Close()
			oldest, err := view.Oldest()
			return err == nil && oldest > 30
		})
		for _, node := range nodes {
			view := node.Chain().View()
			_, err := view.Verify(t.Context())
			if view.Close(); err != nil {
				t.Errorf("%s: %v", node, err)
			}
		}
	})
}
