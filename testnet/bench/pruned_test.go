package bench

import (
	"flag"
	"testing"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/datadir"
)

var (
	prunedIdentities = flag.Int("pruned.identities", diskPopulation, "the population of BenchmarkPrunedDisk")
	prunedRounds     = flag.Int("pruned.rounds", 6, "its rounds of steady load")
)

// shortHorizon keeps 60 blocks, so that a run passes the horizon many times.
var shortHorizon = []string{
	"event_window_seconds=150", "nonce_memory_seconds=300", "scoring_period_blocks=10", "keep_blocks=20", "keep_unfinal_blocks=20",
}

const (
	prunedRoundBlocks = 100
	prunedIdleBlocks  = 2000
)

// BenchmarkPrunedDisk prunes a chain under steady challenges and solutions. It
// reports how its files grow, beside the records that are kept for ever.
func BenchmarkPrunedDisk(b *testing.B) {
	ctx, dir := b.Context(), datadir.Dir(b.TempDir())
	check := func(err error) {
		b.Helper()
		if err != nil {
			b.Fatal(err)
		}
	}
	type sizes struct{ files, lasting, rest int64 }
	round := func(write script) (s sizes) {
		check(extend(ctx, dir, write))
		var err error
		s.files, err = settledSize(ctx, dir, func(a *author) (err error) {
			for more := true; more && err == nil; {
				more, err = a.chain.Prune(ctx, func(*event.Event) bool { return false })
			}
			if err == nil {
				s.lasting, s.rest, err = recordBytes(a)
			}
			return err
		})
		check(err)
		b.Logf("files %d bytes; headers, log and its index %d; all other records %d", s.files, s.lasting, s.rest)
		return s
	}
	active := min(*prunedIdentities, diskPopulation)
	check(found(dir, shortHorizon...))
	check(extend(ctx, dir, registrations(*prunedIdentities)))
	check(extend(ctx, dir, func(a *author) error { return a.inFullBlocks(active, comeOnline) }))

	load := duels{population: active, blocks: prunedRoundBlocks}
	round(load.write)
	first := round(load.write)
	last := first
	load.events, load.bytes = 0, 0
	for range *prunedRounds {
		last = round(load.write)
	}
	perEvent := func(grown int64) float64 { return float64(grown) / float64(load.events) }
	b.ReportMetric(perEvent(int64(load.bytes)), "wire-B/event")
	b.ReportMetric(perEvent(last.files-first.files), "files-B/event")
	b.ReportMetric(perEvent(last.lasting-first.lasting), "lasting-B/event")
	b.ReportMetric(perEvent(last.rest-first.rest), "rest-B/event")

	idle := func(a *author) (err error) {
		for i := 0; i < prunedIdleBlocks && err == nil; i++ {
			_, err = a.block(nil)
		}
		return err
	}
	first, last = round(idle), round(idle)
	b.ReportMetric(float64(last.files-first.files)/prunedIdleBlocks, "files-B/block")
	b.ReportMetric(float64(last.lasting-first.lasting)/prunedIdleBlocks, "lasting-B/block")
}

// recordBytes adds up the keys and values that pruning never takes, and all others.
func recordBytes(a *author) (lasting, rest int64, err error) {
	view := a.chain.View()
	defer view.Close()
	err = view.Records().Scan(nil, nil, func(key, value []byte) (bool, error) {
		switch size := int64(len(key) + len(value)); key[0] {
		case 'l', 'm', 'g', 'e': // headers, their heights, the log, the event index
			lasting += size
		default:
			rest += size
		}
		return true, nil
	})
	if err != nil {
		return 0, 0, err
	}
	err = view.State().Scan(nil, nil, func(key, value []byte) (bool, error) {
		rest += int64(len(key) + len(value))
		return true, nil
	})
	return lasting, rest, err
}
