package chainsync

import (
	"context"
	"errors"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
)

// None of these proves a lie: an honest peer may reorganize between two
// requests, or have a clock that is ahead of ours.
var (
	errUnproved = errors.New("its headers fall short of the work that it claimed")
	errSwitched = errors.New("its chain changed while we were reading it")
	errTooDeep  = errors.New("its chain needs more headers to beat ours than we read at once")
)

// proof stands for a chain of valid headers that beat our head. Only one hash
// of each batch is kept, so a peer can't fill memory with cheap headers.
type proof struct {
	base        chain.Hash   // a block of ours, which the first header extends
	checkpoints []chain.Hash // the end of each batch
	last        []chain.Hash // the whole last batch, which is usually the only one
	tip         chain.Tip
}

// prove reads at most limit batches of the peer's headers, and stops after the
// first that beats our head. It returns nil if our head overtook the claim in
// the meantime.
func (p *session) prove(ctx context.Context, claim chain.Tip, limit int) (*proof, error) {
	locator, anchored, err := p.anchoredLocator()
	if err != nil {
		return nil, err
	}
	var proved proof
	var follower *chain.HeaderChain
	for range limit {
		headers, err := p.headersAfter(ctx, locator)
		if err != nil {
			return nil, err
		}
		if p.passesBy(headers) || follower == nil && !slices.Contains(anchored, headers[0].Parent) {
			return nil, errApart
		}
		if follower == nil {
			proved.base = headers[0].Parent
			if follower, err = p.chain.Follow(proved.base); err != nil {
				return nil, err
			}
		}
		if proved.last, err = appendHeaders(follower, headers, claim); err != nil {
			return nil, err
		}
		proved.tip = follower.Tip()
		proved.checkpoints = append(proved.checkpoints, proved.tip.Hash)

		switch head := p.chain.Head(); {
		case proved.tip.Beats(head):
			return &proved, nil
		case !claim.Beats(head):
			return nil, nil
		case len(proved.last) < headersPerBatch || proved.tip.Header.Height >= claim.Header.Height:
			return nil, errUnproved
		}
		locator = []chain.Hash{proved.tip.Hash}
	}
	return nil, errTooDeep
}

// appendHeaders checks headers up to the first that is early by our clock or
// under rules that we lack, and returns their hashes.
func appendHeaders(follower *chain.HeaderChain, headers []chain.Header, claim chain.Tip) ([]chain.Hash, error) {
	hashes := make([]chain.Hash, 0, len(headers))
	for _, header := range headers {
		if header.Parent != follower.Tip().Hash {
			return nil, lied("its header at height %d does not follow the one before", header.Height)
		}
		err := follower.Append(header)
		switch code := refusal.CodeOf(err); {
		case code == chain.EarlyBlock, errors.Is(err, chain.ErrUpgrade):
			return hashes, nil
		case code != "":
			return nil, lied("its header at height %d is invalid: %w", header.Height, err)
		case err != nil:
			return nil, err
		}
		tip := follower.Tip()
		if tip.Hash == claim.Hash && tip.Work != claim.Work {
			return nil, lied("it misstated the work of its chain")
		}
		hashes = append(hashes, tip.Hash)
	}
	return hashes, nil
}

// headersAfter returns at least one header, the first of which extends a
// block of the locator.
func (p *session) headersAfter(ctx context.Context, locator []chain.Hash) ([]chain.Header, error) {
	raw, err := p.request(ctx, p.id, headersProtocol, encodeHashes(locator))
	if err != nil {
		return nil, err
	}
	headers, err := decodeHeaders(raw)
	switch {
	case err != nil:
		return nil, lied("its headers are malformed: %w", err)
	case len(headers) == 0:
		return nil, errUnproved
	case !slices.Contains(locator, headers[0].Parent):
		return nil, errSwitched
	}
	return headers, nil
}

// reread returns the hashes of one batch of a proof, asking for its headers
// again if they were not kept. Their links to the checkpoint show that they
// are the ones that were checked.
func (p *session) reread(ctx context.Context, proved *proof, batch int) ([]chain.Hash, error) {
	if batch == len(proved.checkpoints)-1 {
		return proved.last, nil
	}
	parent, end := proved.base, proved.checkpoints[batch]
	if batch > 0 {
		parent = proved.checkpoints[batch-1]
	}
	headers, err := p.headersAfter(ctx, []chain.Hash{parent})
	if err != nil {
		return nil, err
	}
	hashes := make([]chain.Hash, len(headers))
	for i, header := range headers {
		if header.Parent != parent {
			return nil, lied("its header at height %d does not follow the one before", header.Height)
		}
		parent = header.Hash()
		hashes[i] = parent
	}
	if parent != end {
		return nil, errSwitched
	}
	return hashes, nil
}
