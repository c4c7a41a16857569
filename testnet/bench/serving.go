package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
)

const (
	servingTarget = 0.6
	servingRounds = 5
	servingSpan   = 3 * time.Second
	// longestImport bounds the load during an import.
	longestImport = 5 * time.Minute
	// trialSize is the population below which a run only tries the measures
	// out, and so watches for just a second.
	trialSize = 10_000
)

// measureServing has wrk ask about keys drawn from the whole large population.
func measureServing(ctx context.Context, e *Env) ([]Figure, error) {
	name := fmt.Sprintf("POST /api/authenticate at %d identities", e.Large)
	if _, missing := exec.LookPath("wrk"); missing != nil {
		return []Figure{{Name: name, Skipped: "wrk is not installed"}}, nil //nolint:nilerr // a tool that is missing fails no run
	}
	population, err := e.populated(ctx, e.Large)
	if err != nil {
		return nil, err
	}
	node, discard, err := e.startCopy(ctx, population)
	if err != nil {
		return nil, err
	}
	defer discard()
	dir, err := os.MkdirTemp(e.Dir, "scratch-")
	if err != nil {
		return nil, err
	}
	defer e.remove(datadir.Dir(dir))
	requests := load(dir)
	if err := requests.fill(ctx, node.Client); err != nil {
		return nil, err
	}

	rate, baseline, err := e.servingRates(ctx, requests, node)
	if errors.Is(err, errNoLoad) {
		return []Figure{{Name: name, Skipped: "the machine is too busy for wrk to get an answer"}}, nil
	}
	if err != nil {
		return nil, err
	}
	figures := []Figure{{
		Name: name, Value: rate, Unit: "requests/s",
		Baseline: "a net/http handler that returns a constant", BaselineValue: baseline, Ratio: rate / baseline,
		Target: "at least 0.6 times", Met: rate/baseline >= servingTarget,
	}}

	name += ", during an import"
	busy, err := e.serveWhileImporting(ctx, requests, node)
	if errors.Is(err, errNoLoad) && e.Large < trialSize {
		return append(figures, Figure{Name: name, Skipped: "the import ended before wrk had an answer"}), nil
	}
	if err != nil {
		return figures, err
	}
	return append(figures, Figure{
		Name: name, Value: busy.perSecond, Unit: "requests/s",
		Baseline: "the rate with no import", BaselineValue: rate, Ratio: busy.perSecond / rate,
	}, Figure{
		Name: name + ", slowest answer", Value: busy.slowest.Seconds() * 1000, Unit: "ms",
		Target: "under 1 s", Met: busy.slowest < time.Second, // a failed request is an error of the run
	}), nil
}

// servingRates alternates the node and the baseline, so that a change in the
// machine's mood reaches both, and returns the median of each.
func (e *Env) servingRates(ctx context.Context, requests load, node *testnet.Process) (rate, baseline float64, err error) {
	constant, stop, err := e.startConstant(ctx)
	if err != nil {
		return 0, 0, err
	}
	defer stop()
	rounds, span := servingRounds, servingSpan
	if e.Large < trialSize {
		rounds, span = 1, time.Second
	}
	var rates, baselines []float64
	for round := range rounds {
		ours, err := requests.run(ctx, node.API, span, nil)
		if err != nil {
			return 0, 0, err
		}
		bare, err := requests.run(ctx, constant, span, nil)
		if err != nil {
			return 0, 0, err
		}
		e.say("Round %d: %.0f requests/s, and %.0f for the constant.", round+1, ours.perSecond, bare.perSecond)
		rates, baselines = append(rates, ours.perSecond), append(baselines, bare.perSecond)
	}
	return middle(rates), middle(baselines), nil
}

// serveWhileImporting loads a node from when it meets a peer that is ahead
// until it has that peer's last block.
func (e *Env) serveWhileImporting(ctx context.Context, requests load, node *testnet.Process) (served, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var importErr error
	imported := make(chan struct{})
	go func() {
		defer close(imported)
		_, importErr = e.catchUp(ctx, node, e.Large)
	}()
	var busy served
	err := awaitPeer(ctx, node, imported)
	if err == nil {
		busy, err = requests.run(ctx, node.API, longestImport, imported)
	}
	if err != nil && !errors.Is(err, errNoLoad) {
		cancel()
		<-imported
		return busy, err
	}
	if <-imported; importErr != nil {
		return busy, importErr
	}
	return busy, err
}

// awaitPeer returns errNoLoad if over is closed before the node has a peer.
func awaitPeer(ctx context.Context, node *testnet.Process, over <-chan struct{}) error {
	for {
		if peers, err := node.Client.Peers(ctx); err != nil || len(peers) > 0 {
			return err
		}
		select {
		case <-over:
			return errNoLoad
		case <-time.After(headPoll):
		}
	}
}
