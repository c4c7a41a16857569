package challenge_test

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// censoredPair runs two founders' agents on one chain whose miner never sees
// the second one's solutions. It returns that one's standing after each block,
// and its log.
func censoredPair(t *testing.T, blocks int) (history []*reputation.Identity, log string) {
	keys := []*identity.PrivateKey{forge.Key(1), forge.Key(2)}
	p := forge.Genesis(t).Params
	g, err := params.New(p, []identity.PublicKey{keys[0].Public(), keys[1].Public()}, time.Now())
	check(t, err)
	c := forge.Open(t, g, reputation.NewRules(g))
	quiet := slog.New(slog.DiscardHandler)
	pool := mempool.New(c, mempool.DefaultLimits(), quiet)
	work := pow.NewPool(1)
	defer work.Close()

	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() { _ = pool.Run(ctx) })
	var logged bytes.Buffer
	for i, key := range keys {
		db, err := store.OpenBackend(store.NewMemory(), g.ID())
		check(t, err)
		config := challenge.Config{
			Self: key.Public, Chain: c, Pool: pool, Work: work, Local: db.Local(), Log: quiet,
			Ready: func() bool { return true }, InTouch: func() bool { return true },
			Send: func(_ context.Context, d event.Draft) (event.ID, error) {
				e, err := event.Sign(g.ID(), key, d, time.Now(), event.NewNonce())
				if err != nil || (i == 1 && d.Type == reputation.TypeSolution) {
					return event.ID{}, err
				}
				checked, err := c.Check(e.Bytes())
				if err != nil {
					return event.ID{}, err
				}
				return e.ID(), pool.Add(checked)
			},
		}
		if i == 1 {
			config.Log = slog.New(slog.NewTextHandler(&logged, nil))
		}
		agent, err := challenge.New(config)
		check(t, err)
		running.Go(func() { agent.Run(ctx) })
	}
	for range blocks {
		time.Sleep(p.BlockInterval())
		block, err := c.Build(time.Now(), identity.Account{}, pool.Pending())
		check(t, err)
		forge.Seal(block)
		_, err = c.Import(ctx, block)
		check(t, err)
		view := c.View()
		victim, err := reputation.Read(view.State(), &p, &chain.BlockContext{Height: block.Header.Height, Time: block.Header.Time}).Identity(keys[1].Public())
		view.Close()
		check(t, err)
		history = append(history, victim)
	}
	stop()
	running.Wait()
	return history, logged.String()
}

func TestANodePenalizedDespiteAnsweringSaysSoAndBacksOffLongerEachTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		history, log := censoredPair(t, 200)
		absentAfter := map[uint64]int{}
		for _, victim := range history {
			if !victim.Present {
				absentAfter[victim.Ignored]++
			}
		}
		// A block is a second, and ten intervals are forty.
		for penalties, want := range map[uint64]int{1: 40, 2: 80} {
			if got := absentAfter[penalties]; got < want || got > want+3 {
				t.Errorf("after penalty %d it stayed away for %d blocks, want about %d", penalties, got, want)
			}
		}
		if got := strings.Count(log, "level=ERROR msg=\"PENALIZED ALTHOUGH"); got != 3 || history[len(history)-1].Ignored != 3 {
			t.Errorf("it said so %d times, want 3:\n%s", got, log)
		}
	})
}
