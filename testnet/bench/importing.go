package bench

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/testnet"
)

const (
	importRounds     = 3
	importTarget     = 0.4
	importCostTarget = 1.5
	// headPoll is seldom enough not to slow the import that it watches.
	headPoll = 50 * time.Millisecond
	// importPatience is how long a head may stand still before the import has failed.
	importPatience = 2 * time.Minute

	baselineKeys      = 256
	maxBaselineChecks = 20_000
)

// measureImport alternates the baseline and the two sizes, so that a change in
// the machine's mood reaches all three, and takes the median of each.
func measureImport(ctx context.Context, e *Env) ([]Figure, error) {
	var bare, small, large [importRounds]float64
	for round := range importRounds {
		var err error
		if small[round], err = e.importRate(ctx, e.Small); err != nil {
			return nil, err
		}
		if bare[round], err = bareChecks(min(e.Small, maxBaselineChecks)); err != nil {
			return nil, err
		}
		if large[round], err = e.importRate(ctx, e.Large); err != nil {
			return nil, err
		}
		e.say("Round %d: %.0f and %.0f events/s, %.0f bare checks/s.", round+1, small[round], large[round], bare[round])
	}
	baseline, smallRate, largeRate := middle(bare[:]), middle(small[:]), middle(large[:])
	return []Figure{{
		Name: fmt.Sprintf("Import from a peer at %d identities", e.Small), Value: smallRate, Unit: "events/s",
		Baseline: "bare P-256 checks on all cores", BaselineValue: baseline, Ratio: smallRate / baseline,
		Target: "at least 0.4 times", Met: smallRate/baseline >= importTarget,
	}, {
		Name: fmt.Sprintf("Import time per event at %d identities", e.Large), Value: 1e6 / largeRate, Unit: "µs",
		Baseline: fmt.Sprintf("that at %d", e.Small), BaselineValue: 1e6 / smallRate, Ratio: smallRate / largeRate,
		Target: "at most 1.5 times", Met: smallRate/largeRate <= importCostTarget,
	}}, nil
}

func middle(samples []float64) float64 {
	slices.Sort(samples)
	return samples[len(samples)/2]
}

// importRate returns the events a second at which a node that has just started
// on a population takes in its traffic.
func (e *Env) importRate(ctx context.Context, identities int) (float64, error) {
	population, err := e.populated(ctx, identities)
	if err != nil {
		return 0, err
	}
	node, discard, err := e.startCopy(ctx, population)
	if err != nil {
		return 0, err
	}
	defer discard()
	took, err := e.catchUp(ctx, node, identities)
	return float64(trafficEvents(identities)) / took.Seconds(), err
}

// catchUp brings a node level with a peer that has a population's traffic, and
// returns the time from the dial to the last block.
func (e *Env) catchUp(ctx context.Context, node *testnet.Process, identities int) (time.Duration, error) {
	peer, discard, err := e.startAhead(ctx, identities)
	if err != nil {
		return 0, err
	}
	defer discard()
	return follow(ctx, node, peer)
}

func (e *Env) startAhead(ctx context.Context, identities int) (peer *testnet.Process, discard func(), err error) {
	ahead, err := e.ahead(ctx, identities)
	if err != nil {
		return nil, nil, err
	}
	return e.startCopy(ctx, ahead)
}

func follow(ctx context.Context, node, peer *testnet.Process) (time.Duration, error) {
	goal, err := peer.Client.Network(ctx)
	if err != nil {
		return 0, err
	}
	began := time.Now()
	if _, err := node.Client.Connect(ctx, peer.Address); err != nil {
		return 0, err
	}
	for head, moved := "", began; time.Since(moved) < importPatience; time.Sleep(headPoll) {
		now, err := node.Client.Network(ctx)
		if err != nil || now.Head == goal.Head {
			return time.Since(began), err
		}
		if now.Head != head {
			head, moved = now.Head, time.Now()
		}
	}
	return 0, fmt.Errorf("the node stopped importing; its output ends: %s", node.Tail())
}

// bareChecks returns the signatures a second that crypto/ecdsa verifies on all
// cores, when keys and digests are ready. Each core checks count of them.
func bareChecks(count int) (float64, error) {
	var samples [baselineKeys]struct {
		key    *ecdsa.PublicKey
		digest [32]byte
		sig    []byte
	}
	for i := range samples {
		secret, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		if err != nil {
			return 0, err
		}
		s := &samples[i]
		rand.Read(s.digest[:])
		s.key = &secret.PublicKey
		if s.sig, err = ecdsa.SignASN1(rand.Reader, secret, s.digest[:]); err != nil {
			return 0, err
		}
	}
	var group errgroup.Group
	cores, began := runtime.GOMAXPROCS(0), time.Now()
	for range cores {
		group.Go(func() error {
			for i := range count {
				if s := &samples[i%baselineKeys]; !ecdsa.VerifyASN1(s.key, s.digest[:], s.sig) {
					return errors.New("crypto/ecdsa refused its own signature")
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return float64(cores*count) / time.Since(began).Seconds(), err
}
