package chainsync

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/p2p"
)

var errApart = errors.New("its chain lacks our justified or final block")

// The answers to the question whether a block is on the main chain.
var (
	holdsNot = []byte{0}
	holdsIt  = []byte{1}
)

// Sought is a block that the committee has certified and that this node lacks.
type Sought struct {
	Hash   chain.Hash
	Height uint64
	// Final rules out every chain with another block at that height.
	Final bool
	// Found is called once the block is stored. It must not wait.
	Found func()
}

// Seek fetches the branch of a block, however light, from any peer that is on
// it. It replaces the last call's block; nil ends the search.
func (s *Syncer) Seek(block *Sought) {
	old := s.sought.Swap(block)
	if block != nil && (old == nil || old.Hash != block.Hash) {
		s.tellAll()
	}
}

func (s *Syncer) serveHolds(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != hashSize {
		return nil, lied("it asked about a hash of %d bytes", len(request))
	}
	view := s.chain.View()
	defer view.Close()
	if onMain, err := view.OnMain(chain.Hash(request)); !onMain {
		return holdsNot, err
	}
	return holdsIt, nil
}

// holds asks whether a block is on the peer's main chain. The answer proves
// nothing, and only spares us an honest peer's headers.
func (p *session) holds(ctx context.Context, hash chain.Hash) bool {
	answer, err := p.request(ctx, p.id, holdsProtocol, hash[:])
	return err == nil && bytes.Equal(answer, holdsIt)
}

// catchUpUnlessApart is catchUp, but asks a peer that has shown a conflicting
// chain for no more headers until it says that it has come over.
func (p *session) catchUpUnlessApart(ctx context.Context, claim chain.Tip) error {
	if !claim.Beats(p.chain.Head()) {
		return nil
	}
	wasApart := p.apart
	if wasApart {
		anchor := p.chain.Justified().Hash
		if sought := p.sought.Load(); sought != nil && sought.Final {
			anchor = sought.Hash
		}
		if !p.holds(ctx, anchor) {
			return nil
		}
	}
	err := p.catchUp(ctx, claim)
	if p.apart = errors.Is(err, errApart); p.apart && !wasApart {
		p.log.Info("a peer's heavier chain conflicts with a checkpoint, so this node keeps its own", "peer", p.id, "height", claim.Header.Height)
		return nil
	}
	return err
}

// anchoredLocator returns a locator that names the justified block, and the
// blocks of it from that one on. A chain that holds it parts from ours at one
// of those.
func (s *Syncer) anchoredLocator() (locator, anchored []chain.Hash, err error) {
	view := s.chain.View()
	defer view.Close()
	justified, err := view.Justified()
	if err != nil {
		return nil, nil, err
	}
	if locator, err = view.Locator(); err != nil {
		return nil, nil, err
	}
	for i, hash := range locator {
		tip, err := view.Tip(hash)
		if err != nil {
			return nil, nil, err
		}
		if tip.Header.Height < justified.Header.Height {
			locator = slices.Insert(locator, i, justified.Hash)
		}
		if tip.Header.Height <= justified.Header.Height {
			return locator, locator[:i+1], nil
		}
	}
	return locator, locator, nil
}

// passesBy reports whether headers miss a final block that we have yet to fetch.
func (s *Syncer) passesBy(headers []chain.Header) bool {
	sought := s.sought.Load()
	return sought != nil && sought.Final && slices.ContainsFunc(headers, func(h chain.Header) bool {
		return h.Height == sought.Height && h.Hash() != sought.Hash
	})
}

// seek stores the sought block's branch, if the peer is on it.
func (p *session) seek(ctx context.Context, claim chain.Tip) error {
	sought := p.sought.Load()
	if sought == nil || claim.Header.Height < sought.Height || p.found(sought) || !p.holds(ctx, sought.Hash) {
		return nil
	}
	proved, err := p.proveUpTo(ctx, sought, claim)
	if err != nil {
		return err
	}
	turn, err := p.turns.take(ctx)
	if err != nil {
		return err
	}
	defer turn.end()
	if p.found(sought) {
		return nil
	}
	gap := p.lag.open(proved.tip)
	defer gap.close()
	err = p.importProved(ctx, proved, turn, gap)
	p.found(sought)
	return err
}

// found reports whether a sought block is stored, and tells its seeker so.
func (s *Syncer) found(sought *Sought) bool {
	stored, _ := s.countStored([]chain.Hash{sought.Hash})
	if stored > 0 {
		sought.Found()
	}
	return stored > 0
}

// proveUpTo reads the peer's headers as far as the sought block.
func (p *session) proveUpTo(ctx context.Context, sought *Sought, claim chain.Tip) (*proof, error) {
	locator, _, err := p.anchoredLocator()
	if err != nil {
		return nil, err
	}
	var proved proof
	var follower *chain.HeaderChain
	for range maxCheckpoints {
		headers, err := p.headersAfter(ctx, locator)
		if err != nil {
			return nil, err
		}
		if follower == nil {
			proved.base = headers[0].Parent
			if follower, err = p.chain.Follow(proved.base); err != nil {
				return nil, err
			}
		}
		headers = slices.DeleteFunc(headers, func(h chain.Header) bool { return h.Height > sought.Height })
		if proved.last, err = appendHeaders(follower, headers, claim); err != nil {
			return nil, err
		}
		proved.tip = follower.Tip()
		proved.checkpoints = append(proved.checkpoints, proved.tip.Hash)
		switch {
		case len(proved.last) > 0 && proved.tip.Hash == sought.Hash:
			return &proved, nil
		case len(proved.last) < headersPerBatch:
			return nil, errSwitched
		}
		locator = []chain.Hash{proved.tip.Hash}
	}
	return nil, errTooDeep
}
