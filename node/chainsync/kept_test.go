package chainsync

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
)

func TestAPeerThatHasPrunedIsAskedOnceAndKept(t *testing.T) {
	simulate(t, func(t *testing.T, w *world) {
		w.genesis = forge.Genesis(t, "block_seconds=300", "initial_difficulty=2", "min_difficulty=2",
			"event_window_seconds=300", "nonce_memory_seconds=600", "keep_blocks=5", "keep_unfinal_blocks=5")
		pruned, us := w.passive(), w.active()
		blocks := pruned.mine(60)
		_, err := pruned.chain.Prune(t.Context(), func(*event.Event) bool { return false })
		w.must(err)
		asked := pruned.tamper(blocksProtocol, pruned.serveBlocks, unchanged)

		us.connect(pruned)
		time.Sleep(2 * time.Minute)
		if asked.Load() != 1 || !us.connectedTo(pruned) || us.Behind() {
			t.Fatalf("asked for blocks %d times; connected: %v; behind: %v", asked.Load(), us.connectedTo(pruned), us.Behind())
		}
		us.load(blocks[:40]...)
		us.tellAll()
		us.reaches(pruned)
	})
}
