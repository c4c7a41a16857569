package snapshot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/p2p"
)

const (
	requestsPerPeer = 3
	// maxFailures is how many requests of one stage a peer may fail.
	maxFailures = 4

	busyRetries = 20
	busyPause   = 250 * time.Millisecond
)

// lie is proof that a peer broke the protocol.
type lie struct{ error }

func lied(format string, args ...any) error { return lie{fmt.Errorf(format, args...)} }

// fault is a failure of this node, which no other peer can mend.
type fault struct{ error }

// punish bans a peer if err is a lie, and reports whether it was.
func (s *Service) punish(peer p2p.PeerID, err error) bool {
	proof, ok := errors.AsType[lie](err)
	if ok {
		s.config.Host.Ban(peer, proof.Error())
	}
	return ok
}

// request asks a peer, and waits a little if we are over its quota.
func (s *Service) request(ctx context.Context, peer p2p.PeerID, protocol p2p.Protocol, request []byte) ([]byte, error) {
	for attempt := 0; ; attempt++ {
		response, err := s.config.Host.Request(ctx, peer, protocol, request)
		if !errors.Is(err, p2p.ErrBusy) || attempt == busyRetries {
			return response, err
		}
		pause(ctx, busyPause)
	}
}

// job fetches, checks and stages one thing from a peer.
type job func(context.Context, p2p.PeerID) error

// spread runs each job once with success, on all peers at a time. A job that
// fails goes back in the queue, and a peer that lies or keeps failing is given up.
// had counts the jobs of this stage that an earlier attempt finished.
func (d *download) spread(ctx context.Context, stage string, had int, jobs []job) error {
	total := uint64(had + len(jobs))
	d.step(stage, uint64(had), total)
	type outcome struct {
		peer p2p.PeerID
		job  job
		err  error
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	idle := slices.Repeat(d.peers, requestsPerPeer)
	outcomes, failures := make(chan outcome, len(idle)), map[p2p.PeerID]int{}
	last := errors.New("none is left")
	for done, busy := uint64(had), 0; done < total; busy-- {
		idle = slices.DeleteFunc(idle, func(peer p2p.PeerID) bool { return d.failed[peer] })
		for ; len(idle) > 0 && len(jobs) > 0; busy++ {
			peer, next := idle[0], jobs[0]
			idle, jobs = idle[1:], jobs[1:]
			running.Go(func() { outcomes <- outcome{peer, next, next(ctx, peer)} })
		}
		if busy == 0 {
			return fmt.Errorf("no peer delivered the %s: %w", stage, last)
		}
		o := <-outcomes
		idle = append(idle, o.peer)
		if o.err == nil {
			done++
			d.step(stage, done, total)
			continue
		}
		if _, ours := errors.AsType[fault](o.err); ours || ctx.Err() != nil {
			return o.err
		}
		jobs, last = append(jobs, o.job), o.err
		if failures[o.peer]++; d.punish(o.peer, o.err) || failures[o.peer] >= maxFailures {
			d.failed[o.peer] = true
		}
	}
	return nil
}
