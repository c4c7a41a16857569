package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
)

const (
	restartSeconds = 3
	restartTimes   = 3
	readyPoll      = 10 * time.Millisecond
	readyPatience  = time.Minute
)

// measureRestart kills a large node straight after an import, when the most is
// left to recover, and times that start and then one after a clean stop.
func measureRestart(ctx context.Context, e *Env) ([]Figure, error) {
	population, err := e.populated(ctx, e.Large)
	if err != nil {
		return nil, err
	}
	empty, discardEmpty, err := e.startEmpty(ctx, population)
	if err != nil {
		return nil, err
	}
	defer discardEmpty()
	if err := empty.Stop(ctx); err != nil {
		return nil, err
	}
	baseline, err := e.timeStart(ctx, empty.Dir)
	if err != nil {
		return nil, err
	}

	node, discard, err := e.startCopy(ctx, population)
	if err != nil {
		return nil, err
	}
	defer discard()
	// The peer stays, or the restarted node would wait for it before it is ready.
	peer, discardPeer, err := e.startAhead(ctx, e.Large)
	if err != nil {
		return nil, err
	}
	defer discardPeer()
	if _, err := follow(ctx, node, peer); err != nil {
		return nil, err
	}
	node.Kill()
	var figures []Figure
	for _, after := range []string{"a kill", "a clean stop"} {
		took, err := e.timeStart(ctx, node.Dir, "--bootstrap", peer.Address)
		if err != nil {
			return figures, err
		}
		figures = append(figures, Figure{
			Name: fmt.Sprintf("Restart to ready at %d identities, after %s", e.Large, after), Value: took, Unit: "s",
			Baseline: "an empty node's", BaselineValue: baseline, Ratio: took / baseline,
			Target: "at most 3 s, or 3 times", Met: took <= max(restartSeconds, restartTimes*baseline),
		})
	}
	return figures, nil
}

// timeStart returns the seconds from a node's launch until it says that it is
// ready, and then stops it.
func (e *Env) timeStart(ctx context.Context, dir datadir.Dir, flags ...string) (float64, error) {
	began := time.Now()
	node, err := testnet.Start(ctx, e.Binary, dir, slices.Concat(flags, quiet)...)
	if err != nil {
		return 0, err
	}
	for err = node.Client.Ready(ctx); err != nil && ctx.Err() == nil && time.Since(began) < readyPatience; err = node.Client.Ready(ctx) {
		time.Sleep(readyPoll)
	}
	took := time.Since(began)
	return took.Seconds(), errors.Join(err, node.Stop(ctx))
}
