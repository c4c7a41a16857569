package leaves

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/anon"
)

// A request is the hash of a checkpoint's block, for the hashes of its pages, or
// that and a page's number in two bytes. The response is the byte served and
// the answer, or empty if that checkpoint is not served.
const (
	hashBytes        = len(chain.Hash{})
	pageRequestBytes = hashBytes + 2
	served           = 1
)

// The timeout leaves room for the first request at a checkpoint to derive the tree.
var (
	hashesProtocol = p2p.Protocol{
		Name: "leaf-hashes/1", MaxRequest: hashBytes, MaxResponse: 1 + anon.MaxPages*hashBytes,
		Timeout: time.Minute, PerSecond: 2, Burst: 10,
	}
	pageProtocol = p2p.Protocol{
		Name: "leaves/1", MaxRequest: pageRequestBytes, MaxResponse: 1 + anon.MaxPageBytes,
		Timeout: time.Minute, PerSecond: 20, Burst: 40,
	}
)

// PagePause between requests keeps a copier within what a peer allows.
const PagePause = 50 * time.Millisecond

var errRequest = errors.New("the request for leaves is malformed")

// Serve answers light nodes, at the checkpoints at which the prover does.
func (k *Keeper) Serve(host *p2p.Host) {
	ServeFrom(host, func(ctx context.Context, block chain.Hash) (anon.Tree, error) {
		if err := k.prover.Serves(block); err != nil {
			return anon.Tree{}, err
		}
		return k.tree(ctx, k.life, block)
	})
}

// ServeFrom answers with the trees of a source, which may say bundle.ErrNotServed.
func ServeFrom(host *p2p.Host, source func(context.Context, chain.Hash) (anon.Tree, error)) {
	answer := func(ctx context.Context, block []byte, encode func(anon.Tree) []byte) ([]byte, error) {
		tree, err := source(ctx, chain.Hash(block))
		if errors.Is(err, bundle.ErrNotServed) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		return append([]byte{served}, encode(tree)...), nil
	}
	host.Handle(hashesProtocol, func(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
		if len(request) != hashBytes {
			return nil, errRequest
		}
		return answer(ctx, request, encodeHashes)
	})
	host.Handle(pageProtocol, func(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
		if len(request) != pageRequestBytes || binary.BigEndian.Uint16(request[hashBytes:]) >= anon.MaxPages {
			return nil, errRequest
		}
		return answer(ctx, request, func(t anon.Tree) []byte { return t.EncodePage(int(binary.BigEndian.Uint16(request[hashBytes:]))) })
	})
}

func encodeHashes(t anon.Tree) (raw []byte) {
	for _, hash := range t.PageHashes() {
		encoded := hash.Bytes()
		raw = append(raw, encoded[:]...)
	}
	return raw
}

func ask(ctx context.Context, host *p2p.Host, peer p2p.PeerID, protocol p2p.Protocol, request []byte) ([]byte, error) {
	response, err := host.Request(ctx, peer, protocol, request)
	if err != nil {
		return nil, err
	}
	if len(response) == 0 {
		return nil, bundle.ErrNotServed
	}
	return response[1:], nil
}

// FetchHashes asks a peer for the hashes of a final checkpoint's pages, and
// checks them against its root. A lie is offline.ErrUnproved.
func FetchHashes(ctx context.Context, host *p2p.Host, peer p2p.PeerID, at finality.Checkpoint) ([]anon.Element, error) {
	raw, err := ask(ctx, host, peer, hashesProtocol, at.Block[:])
	if err != nil {
		return nil, err
	}
	lie := fmt.Errorf("%w: its pages of leaves are not those of checkpoint %d", offline.ErrUnproved, at.Height)
	if len(raw)%hashBytes != 0 {
		return nil, lie
	}
	var hashes []anon.Element
	for part := range slices.Chunk(raw, hashBytes) {
		hash, err := anon.ElementOf([hashBytes]byte(part))
		if err != nil {
			return nil, lie
		}
		hashes = append(hashes, hash)
	}
	if anon.RootOfPages(hashes).Bytes() != at.AnonRoot {
		return nil, lie
	}
	return hashes, nil
}

// FetchPage is FetchHashes for the page with an index and a hash. It spares the
// hashing of what old, the page's earlier form, has too.
func FetchPage(ctx context.Context, host *p2p.Host, peer p2p.PeerID, block [32]byte, index int, want anon.Element, old anon.Page) (anon.Page, error) {
	raw, err := ask(ctx, host, peer, pageProtocol, binary.BigEndian.AppendUint16(block[:], uint16(index))) //nolint:gosec // below MaxPages
	if err != nil {
		return anon.Page{}, err
	}
	page, err := old.Update(ctx, raw, want)
	if errors.Is(err, anon.ErrBadPage) {
		err = fmt.Errorf("%w: %w", offline.ErrUnproved, err)
	}
	return page, err
}
