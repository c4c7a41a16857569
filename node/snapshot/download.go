package snapshot

import (
	"context"
	"errors"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/store/smt"
)

// bodiesPerJob is few enough that peers share the work when blocks are full.
const bodiesPerJob = 16

// download stages one snapshot. It asks only for what is not staged already.
type download struct {
	*joining
	headers *chain.Adoption
	peers   []p2p.PeerID

	block  chain.Header
	pieces []smt.Piece
	cutter p2p.PeerID // the sender of the pieces
	state  *store.Staging
}

func (d *download) run(ctx context.Context, height uint64) (err error) {
	if d.block, err = d.headers.Header(height); err != nil {
		return err
	}
	if d.state, err = d.config.DB.Staging(); err != nil {
		return err
	}
	if err := d.spread(ctx, "manifest", 0, []job{d.manifest}); err != nil {
		return err
	}
	for _, stage := range []func(context.Context) error{d.chunks, d.bodies, d.table} {
		if err := stage(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (d *download) manifest(ctx context.Context, peer p2p.PeerID) error {
	hash := d.block.Hash()
	raw, err := d.request(ctx, peer, manifestProtocol, hash[:])
	if err != nil {
		return err
	}
	if d.pieces, err = decodeManifest(raw, d.block.StateRoot); err != nil {
		return lied("its snapshot's manifest is false: %w", err)
	}
	d.cutter = peer
	return nil
}

func (d *download) chunks(ctx context.Context) error {
	var jobs []job
	for _, piece := range d.pieces {
		if !d.state.Has(piece) {
			jobs = append(jobs, func(ctx context.Context, peer p2p.PeerID) error { return d.chunk(ctx, peer, piece) })
		}
	}
	err := d.spread(ctx, "chunks", len(d.pieces)-len(jobs), jobs)
	if err != nil {
		// A true manifest may still cut the state into chunks too large to serve,
		// so the others get another chance with another.
		for _, peer := range d.peers {
			d.failed[peer] = peer == d.cutter && len(d.peers) > 1
		}
	}
	return err
}

func (d *download) chunk(ctx context.Context, peer p2p.PeerID, piece smt.Piece) error {
	var records []store.Change
	for size, more := 0, true; more; {
		part, err := d.request(ctx, peer, chunkProtocol, encode(partRequest{d.block.Hash(), piece.Place, uint32(len(records))}))
		if err != nil {
			return err
		}
		if size, more = size+len(part), len(part) >= partBytes; size > maxChunkBytes {
			return errors.New("its chunk is too large")
		}
		if records, err = decodeRecords(records, part); err != nil {
			return lied("it sent a bad snapshot chunk: %w", err)
		}
	}
	err := d.state.Put(piece, records)
	if errors.Is(err, store.ErrWrongPiece) {
		return lied("it sent a bad snapshot chunk: %w", err)
	}
	return ourFault(err)
}

func (d *download) bodies(ctx context.Context) error {
	missing, err := d.headers.MissingBodies(d.block.Height)
	if err != nil {
		return err
	}
	var jobs []job
	for wanted := range slices.Chunk(missing, bodiesPerJob) {
		jobs = append(jobs, func(ctx context.Context, peer p2p.PeerID) error { return d.fetchBodies(ctx, peer, wanted) })
	}
	return d.spread(ctx, "bodies", 0, jobs)
}

func (d *download) fetchBodies(ctx context.Context, peer p2p.PeerID, wanted []chain.Hash) error {
	for len(wanted) > 0 {
		blocks, err := d.config.Syncer.Blocks(ctx, peer, wanted)
		if err != nil {
			return err
		}
		for _, block := range blocks {
			if err := d.headers.PutBody(ctx, block); refusal.CodeOf(err) != "" {
				return lied("it sent an invalid block: %w", err)
			} else if err != nil {
				return fault{err}
			}
		}
		wanted = wanted[len(blocks):]
	}
	return nil
}

func (d *download) table(ctx context.Context) error {
	state, release := d.state.State()
	seal, found, err := sealIn(state, d.config.Chain, d.block)
	release()
	if !found || d.config.Tables.Has(seal) {
		return err
	}
	return d.spread(ctx, "table", 0, []job{func(ctx context.Context, peer p2p.PeerID) error { return d.fetchTable(ctx, peer, seal) }})
}

func (d *download) fetchTable(ctx context.Context, peer p2p.PeerID, seal period.Seal) error {
	// A table has a few short rows for each identity, so it is bounded by the state.
	limit := min((len(d.pieces)+1)*partBytes, maxTableBytes)
	var table []byte
	for more := true; more; {
		part, err := d.request(ctx, peer, tableProtocol, encode(partRequest{Block: d.block.Hash(), Skip: uint32(len(table))}))
		if err != nil {
			return err
		}
		if table, more = append(table, part...), len(part) == partBytes; len(table) > limit {
			return errors.New("its table is too large")
		}
	}
	err := d.config.Tables.Receive(seal, table)
	if errors.Is(err, period.ErrNotSealed) {
		return lied("it sent a bad table: %w", err)
	}
	return ourFault(err)
}

func ourFault(err error) error {
	if err == nil {
		return nil
	}
	return fault{err}
}
