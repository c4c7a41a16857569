package snapshot

import (
	"context"
	"errors"
	"fmt"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/store/smt"
)

// servedAtOnce bounds the cores that all joiners together can take.
const servedAtOnce = 2

var errNotOffered = errors.New("this node offers no snapshot of that block")

// server reads snapshots out of the live state and the undo data when it is
// asked, so a node that nobody joins from does no work and stores nothing.
type server struct {
	Config
	schedule  schedule
	slots     chan struct{}
	manifests *lru.Cache[chain.Hash, []byte]
}

// source is one snapshot, for the length of a request.
type source struct {
	view  *chain.View
	tip   chain.Tip
	state *store.Prover
}

func serve(c Config, when schedule) *server {
	manifests, _ := lru.New[chain.Hash, []byte](offered) // it fails only for a size below 1
	s := &server{Config: c, schedule: when, slots: make(chan struct{}, servedAtOnce), manifests: manifests}
	c.Host.Handle(offerProtocol, s.offer)
	c.Host.Handle(manifestProtocol, s.manifest)
	c.Host.Handle(chunkProtocol, s.chunk)
	c.Host.Handle(tableProtocol, s.tablePart)
	return s
}

func (s *server) offer(context.Context, p2p.PeerID, []byte) ([]byte, error) {
	view := s.Chain.View()
	defer view.Close()
	tips, err := s.schedule.blocks(view)
	if err != nil {
		return nil, err
	}
	o := offer{Height: view.Head().Header.Height, Work: view.Head().Work.Bytes()}
	for i, tip := range tips {
		o.Snapshots[i] = Checkpoint{tip.Header.Height, tip.Hash}
	}
	o.Oldest, err = view.Oldest()
	return encode(o), err
}

// from answers out of the snapshot of a block, if that is on offer.
func (s *server) from(ctx context.Context, block chain.Hash, answer func(source) ([]byte, error)) ([]byte, error) {
	select {
	case s.slots <- struct{}{}:
		defer func() { <-s.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	view := s.Chain.View()
	defer view.Close()
	tips, err := s.schedule.blocks(view)
	i := slices.IndexFunc(tips, func(tip chain.Tip) bool { return tip.Hash == block })
	if i < 0 {
		return nil, errors.Join(err, errNotOffered)
	}
	state, err := view.ProverAt(tips[i].Header.Height)
	if err != nil {
		return nil, err
	}
	return answer(source{view, tips[i], state})
}

func (s *server) manifest(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != hashSize {
		return nil, errMalformed
	}
	return s.from(ctx, chain.Hash(request), func(src source) ([]byte, error) {
		if manifest, ok := s.manifests.Get(src.tip.Hash); ok {
			return manifest, nil
		}
		// A joiner should not fetch a state whose table it then can't get.
		if _, err := s.table(ctx, src); err != nil {
			return nil, err
		}
		manifest := encodeManifest(src.state.Tree().Pieces(chunkRecords))
		s.manifests.Add(src.tip.Hash, manifest)
		return manifest, nil
	})
}

func (s *server) chunk(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	asked, err := decode[partRequest](request)
	if err != nil || asked.Place.Depth > smt.MaxPlaceDepth {
		return nil, errMalformed
	}
	return s.from(ctx, asked.Block, func(src source) ([]byte, error) {
		keys := src.state.Tree().Keys(asked.Place, chunkRecords+1)
		if len(keys) > chunkRecords || uint64(asked.Skip) > uint64(len(keys)) {
			return nil, fmt.Errorf("that is no part of a chunk of at most %d records", chunkRecords)
		}
		var part []byte
		for _, key := range keys[asked.Skip:] {
			value, err := src.state.Get([]byte(key))
			if err != nil {
				return nil, err
			}
			if part = appendRecord(part, []byte(key), value); len(part) >= partBytes {
				break
			}
		}
		return part, nil
	})
}

func (s *server) tablePart(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	asked, err := decode[partRequest](request)
	if err != nil {
		return nil, err
	}
	return s.from(ctx, asked.Block, func(src source) ([]byte, error) {
		table, err := s.table(ctx, src)
		table = table[min(uint64(asked.Skip), uint64(len(table))):]
		return table[:min(len(table), partBytes)], err
	})
}

// table returns the encoding of the table in force in a snapshot, if there is one.
func (s *server) table(ctx context.Context, src source) ([]byte, error) {
	seal, found, err := sealIn(src.state, s.Chain, src.tip.Header)
	if !found {
		return nil, err
	}
	table, err := s.Tables.Sealed(ctx, s.Tables.Read(src.view), seal)
	if err != nil {
		return nil, err
	}
	return table.Encoding(), nil
}

func sealIn(state store.Reader, c *chain.Chain, after chain.Header) (period.Seal, bool, error) {
	next := &chain.BlockContext{Height: after.Height + 1, Time: after.Time, Parent: after.Hash()}
	return period.Sealed(reputation.Read(state, &c.Genesis().Params, next).View())
}
