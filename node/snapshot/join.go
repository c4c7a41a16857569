package snapshot

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/p2p"
)

const (
	// gather gives further peers time to connect before their chains are compared.
	gather = time.Second
	// attempts is how often peers are chosen anew before replay takes over.
	attempts = 3
)

var errNoOffer = errors.New("no peer offers a snapshot that is better than replay")

// joining is one run of attempts.
type joining struct {
	*Service
	// failed holds the peers that are not asked again.
	failed map[p2p.PeerID]bool
	// proved is the most work that verified headers have shown beyond our head.
	proved chain.Work
}

// join returns once a snapshot is adopted, or ordinary sync should try instead.
// What was staged stays for the next attempt.
func (s *Service) join(ctx context.Context) {
	j := &joining{Service: s, failed: map[p2p.PeerID]bool{}}
	defer s.report(Progress{})
	var failure error
	for range attempts {
		if pause(ctx, gather); ctx.Err() != nil {
			return
		}
		err := j.attempt(ctx)
		if err == nil || ctx.Err() != nil {
			return
		}
		if errors.Is(err, errNoOffer) {
			break
		}
		if failure = err; errors.Is(err, chain.ErrCannotAdopt) {
			break
		}
	}
	if j.proved.Cmp(s.doubted) > 0 {
		s.doubted = j.proved
	}
	if failure != nil {
		s.config.Log.Warn("could not join by snapshot, so this node asks its peers for every block", "error", failure)
	}
}

func (j *joining) attempt(ctx context.Context) error {
	began, offers := time.Now(), j.offers(ctx)
	least, worthIt := j.leastHeight(offers)
	if !worthIt {
		return errNoOffer
	}
	if err := j.keepStagedUntil(least); err != nil {
		return err
	}
	headers, settled, err := j.anchor(ctx, offers)
	if err != nil {
		return err
	}
	block, peers := j.choose(headers, offers, least, settled)
	if len(peers) == 0 {
		return errors.New("no snapshot on offer is of a final or deep block of the best chain")
	}
	if err := headers.Fits(block.Height); err != nil {
		return err
	}
	if err := j.keepStagedUntil(block.Height); err != nil {
		return err
	}
	j.explain(block.Height, settled, headers.Tip(), len(peers))
	d := &download{joining: j, headers: headers, peers: peers}
	if err := d.run(ctx, block.Height); err != nil {
		return fmt.Errorf("fetching the snapshot of block %d: %w", block.Height, err)
	}
	j.step("adopting", 0, 1)
	if err := headers.Adopt(ctx, block.Height, d.state); err != nil {
		return err
	}
	j.config.Log.Info("joined by snapshot", "height", block.Height, "took", time.Since(began).Round(time.Millisecond))
	return nil
}

func (j *joining) explain(height, settled uint64, tip chain.Tip, peers int) {
	if j.schedule.committee {
		j.config.Log.Info("fetching a snapshot that a final checkpoint vouches for", "height", height, "final", settled, "peers", peers)
		return
	}
	j.config.Log.Warn("this network has no committee, so the snapshot rests on proof of work alone: it assumes that a peer showed the heaviest chain, "+
		"and that its miners built on no invalid block; start with --archive to check every block instead",
		"height", height, "depth", tip.Header.Height-height, "peers", peers)
}

// prove notes the end of a run of verified headers.
func (j *joining) prove(tip chain.Tip) {
	if tip.Beats(j.config.Chain.Head()) && tip.Work.Cmp(j.proved) > 0 {
		j.proved = tip.Work
	}
}

// step reports progress, which stops the miner, so only once work has been proved.
func (j *joining) step(stage string, done, total uint64) {
	if j.proved.Cmp(j.doubted) > 0 {
		j.report(Progress{stage, done, total})
	}
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
