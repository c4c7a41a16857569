package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/testbin"
)

// BenchmarkJoining times an empty node from its dial to the head, by snapshot
// and by replay. REPUTE_BENCH_IDENTITIES sets the population, and
// REPUTE_BENCH_DIR keeps its chain between runs.
func BenchmarkJoining(b *testing.B) {
	must := func(err error) {
		b.Helper()
		if err != nil {
			b.Fatal(err)
		}
	}
	identities, err := strconv.Atoi(cmp.Or(os.Getenv("REPUTE_BENCH_IDENTITIES"), "50000"))
	must(err)
	e := &Env{Binary: testbin.Path(b), Dir: cmp.Or(os.Getenv("REPUTE_BENCH_DIR"), b.TempDir()), Small: identities, Large: identities}
	must(e.Check(nil))
	dir, err := e.pastASnapshot(b.Context(), identities)
	must(err)
	peer, discard, err := e.startCopy(b.Context(), dir, "--archive")
	must(err)
	defer discard()

	var snapshot, replay time.Duration
	for b.Loop() {
		took, err := e.join(b.Context(), dir, peer, false)
		must(err)
		snapshot += took
		took, err = e.join(b.Context(), dir, peer, true)
		must(err)
		replay += took
	}
	b.ReportMetric(snapshot.Seconds()/float64(b.N), "s/snapshot")
	b.ReportMetric(replay.Seconds()/float64(b.N), "s/replay")
	b.ReportMetric(replay.Seconds()/snapshot.Seconds(), "times-faster")
}

func (e *Env) join(ctx context.Context, like datadir.Dir, peer *testnet.Process, replay bool) (time.Duration, error) {
	path, err := os.MkdirTemp(e.Dir, "scratch-")
	if err != nil {
		return 0, err
	}
	node, discard, err := e.startIn(ctx, datadir.Dir(path), "--network", like.GenesisFile(), fmt.Sprint("--archive=", replay))
	if err != nil {
		return 0, err
	}
	defer discard()
	took, err := follow(ctx, node, peer)
	if err != nil {
		return 0, err
	}
	output, err := os.ReadFile(node.OutputFile())
	if err == nil && strings.Contains(string(output), "joined by snapshot") == replay {
		err = fmt.Errorf("the node joined the wrong way; its output ends: %s", node.Tail())
	}
	return took, err
}

// pastASnapshot is populated, grown until its first snapshot is deep. Its traffic
// comes just before that block, so a joiner must index the nonces of all of it.
func (e *Env) pastASnapshot(ctx context.Context, identities int) (datadir.Dir, error) {
	population, err := e.populated(ctx, identities)
	if err != nil {
		return "", err
	}
	return e.keep(ctx, fmt.Sprint("snapshot-", identities), func(dir datadir.Dir) error {
		if err := copyChain(dir, population); err != nil {
			return err
		}
		return extend(ctx, dir, func(a *author) error {
			p := &a.chain.Genesis().Params
			period, head := p.ScoringPeriodBlocks, int64(a.chain.Head().Header.Height)
			if err := emptyBlocks(a, period-(head+trafficBlocks)%period); err != nil {
				return err
			}
			if err := mixedTraffic(identities)(a); err != nil {
				return err
			}
			return emptyBlocks(a, int64(p.SettledDepth()))
		})
	})
}

func emptyBlocks(a *author, count int64) error {
	for range count {
		if _, err := a.block(nil); err != nil {
			return err
		}
	}
	return nil
}
