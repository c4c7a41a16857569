package rule_test

import (
	"slices"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

func TestAQueueHandsOverWhatIsDueOldestFirstWithinItsLimit(t *testing.T) {
	state := store.NewOverlay(store.NewMemory().View())
	c := &rule.Change{View: &rule.View{State: state, Block: &chain.BlockContext{}}, Overlay: state}
	const queue rule.Queue = "zq"
	add := func(at int64, id string) {
		if err := queue.Add(c, at, []byte(id)); err != nil {
			t.Fatal(err)
		}
	}
	for i, id := range []string{"e", "d", "c", "b", "a"} {
		add(int64(50-10*i), id)
	}
	for _, block := range []struct {
		time int64
		want []string
	}{{9, nil}, {40, []string{"a"}}, {40, []string{"again", "c"}}, {49, []string{"d"}}, {50, []string{"e"}}, {99, nil}} {
		c.Block.Time = block.time
		var got []string
		err := queue.Drain(c, 2, func(_ int64, id []byte) error {
			if got = append(got, string(id)); string(id) == "a" {
				queue.Remove(c, 20, []byte("b"))
				add(5, "again")
			}
			return nil
		})
		if err != nil || !slices.Equal(got, block.want) {
			t.Errorf("at %d got %q, %v; want %q", block.time, got, err, block.want)
		}
	}
	if left, err := state.Get([]byte(queue)); left != nil || err != nil {
		t.Errorf("an empty queue left %x, %v", left, err)
	}
}
