package chainsync

import (
	"context"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/p2p"
)

// Shortcut is a way to catch up without importing every block.
type Shortcut interface {
	// Consider is shown a peer's unproved head before that peer is followed, and
	// returns when ordinary sync may go on.
	Consider(ctx context.Context, claim chain.Tip)
	// Joining reports whether a chain that was proved heavier is being adopted.
	Joining() bool
}

// SetShortcut must be called before Run.
func (s *Syncer) SetShortcut(shortcut Shortcut) { s.shortcut = shortcut }

// Headers returns a peer's next headers after a block of the locator, unchecked,
// and whether it may have more. It bans a peer whose answer is malformed.
func (s *Syncer) Headers(ctx context.Context, from p2p.PeerID, locator []chain.Hash) (headers []chain.Header, more bool, err error) {
	headers, err = (&session{Syncer: s, id: from}).headersAfter(ctx, locator)
	s.banIfLie(from, err)
	return headers, len(headers) == headersPerBatch, err
}

// Blocks returns at least the first of the wanted blocks, with their events
// unchecked. It bans a peer that sends others.
func (s *Syncer) Blocks(ctx context.Context, from p2p.PeerID, wanted []chain.Hash) ([]*chain.Block, error) {
	blocks, err := (&session{Syncer: s, id: from}).fetchBlocks(ctx, wanted[:min(len(wanted), blocksPerBatch)])
	s.banIfLie(from, err)
	return blocks, err
}
