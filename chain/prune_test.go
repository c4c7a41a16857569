package chain_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/store"
)

// shortMemory remembers a nonce for 20 blocks, and keeps 4 more for tables.
var shortMemory = []string{
	"event_window_seconds=10", "nonce_memory_seconds=20", "scoring_period_blocks=2", "keep_blocks=5", "keep_unfinal_blocks=10",
}

func fresh(t *testing.T, c *chain.Chain, name string, nonce event.Nonce) *event.Event {
	return forge.Change{Name: name, By: 1}.Sign(t, c.Genesis(), 1, onTime(c), nonce)
}

// advance mines blocks of one event each.
func advance(t *testing.T, c *chain.Chain, count int, name string) (blocks []*chain.Block) {
	for range count {
		blocks = append(blocks, forge.Mine(t, c, onTime(c), fresh(t, c, name, event.NewNonce())))
	}
	return blocks
}

func prune(t *testing.T, c *chain.Chain) (oldest, floor uint64) {
	t.Helper()
	for more := true; more; {
		var err error
		more, err = c.Prune(ctx, func(e *event.Event) bool { return strings.Contains(string(e.Body), "lasting") })
		must(t, err)
	}
	view := c.View()
	defer view.Close()
	_, err := view.Verify(ctx)
	must(t, err)
	oldest, err = view.Oldest()
	must(t, err)
	floor, err = view.Floor()
	must(t, err)
	return oldest, floor
}

func TestPruningKeepsHeadersTheIndexAndLastingEvents(t *testing.T) {
	w := newTree(t, shortMemory...)
	n := w.open(store.NewMemory())
	plain, lasting := fresh(t, n.Chain, "plain", event.NewNonce()), fresh(t, n.Chain, "lasting", event.NewNonce())
	side := forge.Build(t, n.Chain, onTime(n.Chain))
	forge.Mine(t, n.Chain, onTime(n.Chain), plain, lasting)
	advance(t, n.Chain, 1, "a")
	must(t, n.ImportRun(ctx, []*chain.Block{side}))
	advance(t, n.Chain, 298, "a")

	if oldest, floor := prune(t, n.Chain); oldest != 266 || floor != 290 {
		t.Fatalf("with no final block, it keeps events from %d and can go back to %d", oldest, floor)
	}
	must(t, n.Finalize(ctx, n.Head().Hash))
	if oldest, floor := prune(t, n.Chain); oldest != 271 || floor != 295 {
		t.Fatalf("with a final head, it keeps events from %d and can go back to %d", oldest, floor)
	}
	kinds := map[byte]int{}
	for key := range n.data(t) {
		kinds[key[0]]++
	}
	if got := fmt.Sprint(kinds['l'], kinds['b'], kinds['u'], kinds['n']); got != "301 31 30 30" {
		t.Errorf("headers, bodies, undo records and nonces number %s", got)
	}
	view := n.View()
	defer view.Close()
	if _, err := view.BlockAt(270); !errors.Is(err, chain.ErrPruned) {
		t.Errorf("an old block: %v", err)
	}
	if _, err := view.FindEvent(plain.ID()); !errors.Is(err, chain.ErrPruned) {
		t.Errorf("an old event: %v", err)
	}
	if placed, err := view.FindEvent(lasting.ID()); err != nil || placed.Height != 1 || placed.Event.ID() != lasting.ID() {
		t.Errorf("a lasting event: %+v, %v", placed, err)
	}
}

func TestTheDefaultsKeepAnHourOfFastBlocks(t *testing.T) {
	c := forge.Open(t, forge.Genesis(t), forge.Counters{})
	for range 3600 {
		forge.Mine(t, c, onTime(c))
	}
	must(t, c.Finalize(ctx, c.Head().Hash))
	if oldest, _ := prune(t, c); oldest != 0 {
		t.Errorf("it keeps events only from block %d", oldest)
	}
}

func TestAPrunedNodeReorganizesToItsFloorAndNoFurther(t *testing.T) {
	w := newTree(t, shortMemory...)
	pruned := forge.Open(t, w.g, forge.Counters{})
	main := advance(t, pruned, 60, "a")
	_, floor := prune(t, pruned)
	branch := func(fork uint64) (*chain.Chain, []*chain.Block) {
		c := forge.Open(t, w.g, forge.Counters{})
		must(t, c.ImportRun(ctx, main[:fork]))
		return c, advance(t, c, 20, "b")
	}
	_, tooDeep := branch(floor - 1)
	if err := pruned.ImportRun(ctx, tooDeep); refusal.CodeOf(err) != chain.PrunedFork || pruned.Head().Hash != main[59].Header.Hash() {
		t.Fatalf("a fork below the floor: %v, at height %d", err, pruned.Head().Header.Height)
	}
	other, deepest := branch(floor)
	if must(t, pruned.ImportRun(ctx, deepest)); pruned.Head() != other.Head() {
		t.Fatal("it did not follow a fork at the floor")
	}
	prune(t, pruned)
}

func TestANonceIsRememberedAlikeAfterPruningAndReorganizing(t *testing.T) {
	w := newTree(t, shortMemory...)
	open := func() *chain.Chain { return forge.Open(t, w.g, forge.Counters{}) }
	archive, pruned, nonce := open(), open(), event.NewNonce()
	replayed := func(c *chain.Chain) bool {
		checked, err := c.Check(fresh(t, c, "again", nonce).Bytes())
		must(t, err)
		view := c.View()
		defer view.Close()
		trial, err := view.Try(onTime(c))
		must(t, err)
		return refusal.CodeOf(trial.Apply(checked)) == chain.Replayed
	}
	blocks := append(advance(t, archive, 40, "a"), forge.Mine(t, archive, onTime(archive), fresh(t, archive, "first", nonce)))
	must(t, pruned.ImportRun(ctx, blocks))
	for age := 1; age <= 21; age++ {
		prune(t, pruned)
		if a, p := replayed(archive), replayed(pruned); a != (age <= 20) || p != a {
			t.Fatalf("after %d s, refused by the archive: %v, by the pruned node: %v", age, a, p)
		}
		if age <= 20 {
			blocks = append(blocks, advance(t, archive, 1, "a")...)
			must(t, pruned.ImportRun(ctx, blocks[len(blocks)-1:]))
		}
	}
	forge.Mine(t, pruned, onTime(pruned), fresh(t, pruned, "second", nonce))
	prune(t, pruned)

	// A branch on which the first use is still recent undoes the second.
	other := open()
	must(t, other.ImportRun(ctx, blocks[:len(blocks)-3]))
	early := forge.Build(t, other, onTime(other).Add(time.Millisecond))
	must(t, pruned.ImportRun(ctx, []*chain.Block{early}))
	must(t, pruned.Finalize(ctx, early.Header.Hash()))
	if !replayed(pruned) {
		t.Error("undoing the second use forgot the first")
	}
	advance(t, pruned, 40, "a")
	prune(t, pruned)
}

func TestVerifyFindsDamageInWhatAPrunedNodeKeeps(t *testing.T) {
	w := newTree(t, shortMemory...)
	for _, height := range []byte{26, 40, 55} {
		n := w.open(store.NewMemory())
		advance(t, n.Chain, 60, "a")
		prune(t, n.Chain)
		undo := func(height byte) []byte { return []byte{'u', 0, 0, 0, 0, 0, 0, 0, height} }
		tx := n.db.Begin()
		wrong, err := tx.Data().Get(undo(60))
		must(t, err)
		if tx.Data().Put(undo(height), wrong); height == 40 {
			tx.Data().Delete(undo(height))
		}
		must(t, tx.Commit(false))
		view := n.View()
		_, err = view.Verify(ctx)
		view.Close()
		if _, ok := errors.AsType[*chain.Flaw](err); !ok {
			t.Errorf("bad undo data at height %d: %v", height, err)
		}
	}
}
