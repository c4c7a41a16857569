package chainsync

import (
	"context"
	"errors"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/p2p"
)

// session follows one peer on a goroutine of its own, so that a slow peer
// wastes nobody's time but its own.
type session struct {
	*Syncer
	id    p2p.PeerID
	since time.Time
	end   context.CancelFunc

	ask    wake.Signal // exchange statuses now
	pardon wake.Signal // cut a rest short
	heard  chan status // the latest status that the peer sent unasked

	// Only run touches these.
	rest     time.Duration
	failedAt time.Time
	stalls   int
	pulled   pullMark
	oldest   uint64 // its first block with events, if it has had to tell us
	apart    bool   // its chain was last seen to conflict with a checkpoint
}

// pullMark is the situation in which pending events were last pulled. Until
// it changes, pulling again would bring the same events to the same end.
type pullMark struct {
	theirs digest
	head   chain.Hash
}

func newSession(s *Syncer, id p2p.PeerID, since time.Time, end context.CancelFunc) *session {
	return &session{
		Syncer: s, id: id, since: since, end: end,
		ask: wake.NewSignal(), pardon: wake.NewSignal(), heard: make(chan status, 1),
	}
}

// hear replaces any status that is still waiting.
func (p *session) hear(theirs status) {
	select {
	case <-p.heard:
	default:
	}
	select {
	case p.heard <- theirs:
	default:
	}
}

func (p *session) run(ctx context.Context) {
	interval := 2 * p.chain.Genesis().Params.BlockInterval()
	timer := time.NewTicker(min(max(interval, minCompareInterval), maxCompareInterval))
	defer timer.Stop()

	err := p.compare(ctx)
	for ctx.Err() == nil {
		p.lag.compared()
		if p.banIfLie(p.id, err) {
			return
		}
		p.breathe(ctx, err)
		select {
		case theirs := <-p.heard:
			// Answering with a status of our own would never end.
			err = p.follow(ctx, theirs)
		case <-p.ask:
			err = p.compare(ctx)
		case <-timer.C:
			err = p.compare(ctx)
		case <-ctx.Done():
		}
	}
}

// breathe waits between rounds: briefly after a good one, and ever longer
// after failures, which no message from the peer can cut short.
func (p *session) breathe(ctx context.Context, failure error) {
	if failure == nil {
		pause(ctx, roundGap)
		return
	}
	// Only time forgives: a good round is free for the peer to stage.
	if time.Since(p.failedAt) > p.rest+maxRest {
		p.rest, p.stalls = 0, 0
	}
	p.dropIfStalling(failure)
	p.rest, p.failedAt = min(max(2*p.rest, minRest), maxRest), time.Now()
	p.log.Debug("leaving a peer alone for a while", "peer", p.id, "for", p.rest, "err", failure)
	select {
	case <-time.After(p.rest):
	case <-p.pardon:
	case <-ctx.Done():
	}
	p.ask.Raise()
}

// dropIfStalling frees the place of a peer that keeps offering what it does not
// deliver. It is no ban, since the slow link could be our own.
func (p *session) dropIfStalling(failure error) {
	if !errors.Is(failure, errUnanswered) && !errors.Is(failure, errWithheld) {
		return
	}
	if p.stalls++; p.stalls >= maxStalls {
		p.stalls = 0
		p.host.Drop(p.id, "it keeps stalling: "+failure.Error())
	}
}

// compare exchanges statuses, and acts on the peer's.
func (p *session) compare(ctx context.Context) error {
	raw, err := p.request(ctx, p.id, statusProtocol, p.status().encode())
	if err != nil {
		// A lost status cost us nothing, and the timer will ask again. Resting
		// would delay the healing of a partition.
		p.log.Debug("a peer gave no status", "peer", p.id, "err", err)
		return nil
	}
	theirs, err := decodeStatus(raw)
	if err != nil {
		return lied("its status is malformed: %w", err)
	}
	return p.follow(ctx, theirs)
}

// follow fetches whatever a status shows that we lack.
func (p *session) follow(ctx context.Context, theirs status) error {
	if p.shortcut != nil {
		p.shortcut.Consider(ctx, theirs.tip)
	}
	if err := p.catchUpUnlessApart(ctx, theirs.tip); err != nil {
		return err
	}
	if err := p.seek(ctx, theirs.tip); err != nil {
		return err
	}
	ours := p.status()
	mark := pullMark{theirs: theirs.pending, head: ours.tip.Hash}
	if theirs.pending == (digest{}) || theirs.pending == ours.pending || mark == p.pulled {
		return nil
	}
	complete, err := p.pullPending(ctx, p.id)
	if complete {
		p.pulled = mark
	}
	return err
}

// catchUp follows the peer's chain until its claim no longer beats our head.
func (p *session) catchUp(ctx context.Context, claim chain.Tip) error {
	for claim.Beats(p.chain.Head()) && !p.outOfReach() {
		proved, err := p.prove(ctx, claim, maxCheckpoints)
		if err != nil || proved == nil {
			return err
		}
		if err := p.download(ctx, claim, proved); err != nil {
			return err
		}
	}
	return nil
}
