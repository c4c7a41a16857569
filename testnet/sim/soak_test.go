package sim_test

import (
	"math/rand/v2"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/repute-net/repute/p2p/simlink"
	"github.com/repute-net/repute/testnet/sim"
)

// usage is what the whole simulation holds at a quiet moment.
type usage struct{ heapMB, goroutines int }

func measure() usage {
	var stats runtime.MemStats
	// The second collection empties the pools that the first only demotes.
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return usage{int(stats.HeapAlloc >> 20), runtime.NumGoroutine()}
}

// By default this runs 6 nodes for 8 hours. `make soak` runs 50 for a day.
func TestADayOfChurnLatencyAndLossEndsInAgreement(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow under the race detector")
	}
	count, hours := 6, 8
	if os.Getenv("REPUTE_SOAK") != "" {
		count, hours = 50, 24
	}
	options := stretched
	options.Set = append([]string{"decay_tick_seconds=31536000"}, stretched.Set...)
	options.Link = simlink.Settings{Latency: 200 * time.Millisecond, Loss: 0.02, Seed: 1, KeepAlive: 5 * time.Minute}
	sim.Run(t, options, func(t *testing.T, net *sim.Network) {
		nodes := []*sim.Node{net.Add()}
		for len(nodes) < count {
			nodes = append(nodes, net.Add(nodes[0], nodes[len(nodes)/2]))
		}
		steady, churning := nodes[:count*2/3], nodes[count*2/3:]
		random := rand.New(rand.NewPCG(1, 1))
		// Each stretch ends with every node up, so that the two are comparable.
		stretch := func(hours int) usage {
			for range 4 * (hours - 1) {
				time.Sleep(15 * time.Minute)
				switch node := churning[random.IntN(len(churning))]; {
				case node.Node == nil:
					node.Start()
				case random.IntN(2) == 0:
					node.Kill()
				default:
					node.Stop()
				}
			}
			for _, node := range churning {
				if node.Node == nil {
					node.Start()
				}
			}
			time.Sleep(time.Hour)
			net.Agree()
			return measure()
		}
		midway, end := stretch(hours/2), stretch(hours/2)
		t.Logf("%d nodes, %d hours, height %d: %+v at half time, %+v at the end", count, hours, nodes[0].Chain().Head().Header.Height, midway, end)

		var solved uint64
		for _, node := range steady {
			id := nodes[0].Identity(node.Key())
			if id == nil || id.Ignored > 0 || id.Balance != 100+10*int64(id.Solved) {
				t.Fatalf("%s stayed connected and is %+v", node, id)
			}
			solved += id.Solved
		}
		if solved < uint64(len(steady)) {
			t.Errorf("only %d challenges were solved, too few to show anything", solved)
		}
		// The heap includes every node's chain, which a real node keeps on disk.
		if end.heapMB > midway.heapMB*3/2+8 || end.goroutines > midway.goroutines*3/2 {
			t.Errorf("usage grew from %+v to %+v", midway, end)
		}
	})
}

func TestAHundredfoldJumpInHashRateDoesNotWedgeTheChain(t *testing.T) {
	options := steady
	options.Set = append([]string{"initial_difficulty=150", "min_difficulty=16"}, steady.Set...)
	sim.Run(t, options, func(t *testing.T, net *sim.Network) {
		nodes := earning(net, 2, 1)
		interval := net.Genesis.Params.BlockInterval()
		for _, rate := range []uint64{1000, 10} {
			for _, node := range nodes {
				node.HashRate.Store(rate)
			}
			time.Sleep(100 * interval)
			before := nodes[0].Chain().Head().Header.Height
			time.Sleep(100 * interval)
			if mined := nodes[0].Chain().Head().Header.Height - before; mined < 40 || mined > 250 {
				t.Errorf("at %d hashes a second, 100 intervals gave %d blocks", rate, mined)
			}
		}
		net.Agree()
		for _, node := range nodes {
			if id := nodes[0].Identity(node.Key()); id.Ignored > 0 {
				t.Errorf("the jumps cost %s a penalty", node)
			}
		}
	})
}
