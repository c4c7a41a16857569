package chainsync

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
)

var (
	errWithheld  = errors.New("it withheld blocks whose headers it had sent")
	errNoGain    = errors.New("its blocks did not move our head")
	errOvertaken = errors.New("it was slow, and another peer took over")
)

// download takes turns with other peers at fetching and importing blocks, for
// as long as each next batch of the peer's headers beats our head.
func (p *session) download(ctx context.Context, claim chain.Tip, proved *proof) error {
	gap := p.lag.open(proved.tip)
	defer gap.close()
	before := p.chain.Head()

	var err error
	for err == nil && claim.Beats(p.chain.Head()) {
		proved, err = p.takeTurn(ctx, claim, proved, gap)
	}
	if head := p.chain.Head(); gap.imported && head.Hash != before.Hash {
		p.log.Info("caught up with a peer", "peer", p.id, "from", before.Header.Height, "height", head.Header.Height)
		p.stalls = 0
		p.tellAll()
	}
	if errors.Is(err, errTooDeep) {
		// The caller reads on, without a turn and without counting as behind.
		return nil
	}
	if err != nil && !errors.Is(err, errOvertaken) && !errors.Is(err, errApart) {
		p.lag.doubt(proved.tip.Work)
	}
	return err
}

// takeTurn imports one proof, and returns the latest that it knows. Renewing a
// stale proof inside the turn keeps every waiting peer from sending the same
// headers.
func (p *session) takeTurn(ctx context.Context, claim chain.Tip, proved *proof, gap *gap) (*proof, error) {
	turn, err := p.turns.take(ctx)
	if err != nil {
		return proved, err
	}
	defer turn.end()

	if head := p.chain.Head(); !proved.tip.Beats(head) {
		if !claim.Beats(head) {
			return proved, nil
		}
		var next *proof
		turn.await(func() { next, err = p.prove(ctx, claim, 1) })
		if next == nil {
			return proved, err
		}
		proved = next
	}
	gap.aim(proved.tip)
	// A peer that has proved itself far ahead is believed to have more,
	// or we would seem level for a moment after each batch of a long sync.
	if proved.tip.Header.Height >= p.chain.Head().Header.Height+headersPerBatch/2 && claim.Beats(proved.tip) {
		gap.aim(claim)
	}
	if err := p.importProved(ctx, proved, turn, gap); err != nil {
		return proved, p.excuse(ctx, proved, err)
	}
	if proved.tip.Beats(p.chain.Head()) {
		return proved, errNoGain
	}
	return proved, nil
}

// importProved fetches and checks each batch of blocks while the one before is
// imported, so two batches are in memory at most.
func (p *session) importProved(ctx context.Context, proved *proof, turn *turn, gap *gap) error {
	fetchCtx, stopFetching := context.WithCancel(ctx)
	var fetcher errgroup.Group
	pipeline, batches := p.chain.NewPipeline(), make(chan *chain.Run)
	fetcher.Go(func() error {
		defer close(batches)
		return p.fetchProved(fetchCtx, proved, pipeline, batches)
	})
	err := p.importBatches(ctx, batches, turn, gap)
	stopFetching()
	fetchErr := fetcher.Wait()
	storeErr := pipeline.Close()
	if storeErr != nil && err == nil {
		p.log.Error("could not store the blocks that were imported", "err", storeErr)
	}
	return cmp.Or(err, fetchErr, storeErr)
}

func (p *session) importBatches(ctx context.Context, batches <-chan *chain.Run, turn *turn, gap *gap) error {
	for {
		var run *chain.Run
		turn.await(func() { run = <-batches })
		if run == nil {
			return nil
		}
		err := run.Import(ctx)
		switch refusal.CodeOf(err) {
		case "":
			if err != nil && ctx.Err() == nil {
				p.log.Error("could not import blocks", "height", p.chain.Head().Header.Height+1, "err", err)
			}
		case chain.ConflictsFinal:
			return errApart
		case chain.PrunedFork:
			p.log.Warn("a peer's heavier chain is refused", "peer", p.id, "reason", err)
		case chain.EarlyBlock, chain.UnknownParent:
			// Our clock stepped back, or a side branch was pruned under us.
		default:
			return lied("it sent an invalid block: %w", err)
		}
		if err != nil {
			return err
		}
		gap.narrowed()
		if !turn.resume() {
			return errOvertaken
		}
	}
}

// fetchProved sends the blocks of a proof that we lack, in order.
func (p *session) fetchProved(ctx context.Context, proved *proof, pipeline *chain.Pipeline, batches chan<- *chain.Run) error {
	// The tip is fetched even if it is stored, since importing it moves the head.
	done, err := p.countStored(proved.checkpoints[:len(proved.checkpoints)-1])
	if err != nil {
		return err
	}
	for batch := done; batch < len(proved.checkpoints); batch++ {
		hashes, err := p.reread(ctx, proved, batch)
		if err != nil {
			return err
		}
		stored, err := p.countStored(hashes[:len(hashes)-1])
		if err != nil {
			return err
		}
		for hashes = hashes[stored:]; len(hashes) > 0; {
			blocks, err := p.fetchBlocks(ctx, hashes[:min(len(hashes), blocksPerBatch)])
			if err != nil {
				return err
			}
			select {
			case batches <- pipeline.Start(blocks):
			case <-ctx.Done():
				return ctx.Err()
			}
			hashes = hashes[len(blocks):]
		}
	}
	return nil
}

// fetchBlocks returns at least the first of the wanted blocks. An answer must
// be complete or full, or a peer could trickle a chain one block at a time.
func (p *session) fetchBlocks(ctx context.Context, wanted []chain.Hash) ([]*chain.Block, error) {
	list, err := p.request(ctx, p.id, blocksProtocol, encodeHashes(wanted))
	if err != nil {
		return nil, fmt.Errorf("fetching blocks: %w", err)
	}
	items, err := decodeItems(list, len(wanted), chain.MaxBlockBytes)
	if err != nil {
		return nil, lied("its list of blocks is malformed: %w", err)
	}
	blocks := make([]*chain.Block, len(items))
	for i, raw := range items {
		if blocks[i], err = chain.DecodeBlock(raw); err != nil {
			return nil, lied("it sent a malformed block: %w", err)
		}
		if blocks[i].Header.Hash() != wanted[i] {
			return nil, lied("it sent another block than %s, which we asked for", wanted[i])
		}
	}
	if len(blocks) < len(wanted) && len(list)+lengthSize+chain.MaxBlockBytes <= maxBlocksBytes {
		return nil, errWithheld
	}
	return blocks, nil
}

// countStored returns how many of the hashes, from the first on, name blocks
// that we have on any branch.
func (s *Syncer) countStored(hashes []chain.Hash) (int, error) {
	view := s.chain.View()
	defer view.Close()
	for i, hash := range hashes {
		if _, err := view.Tip(hash); errors.Is(err, chain.ErrNotFound) {
			return i, nil
		} else if err != nil {
			return 0, err
		}
	}
	return len(hashes), nil
}
