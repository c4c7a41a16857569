// Package blobs stores public files by CID, and trades them with peers. They are
// found through provider records in the DHT, and checked against their hash.
package blobs

import (
	"context"
	"log/slog"
	"sync"

	"github.com/ipfs/go-cid"
	"golang.org/x/time/rate"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

// MaxBytes is the size of the largest blob.
const MaxBytes = 64 << 20

// Why a blob is not stored or not returned.
const (
	Empty    refusal.Code = "empty_blob"
	TooLarge refusal.Code = "too_large"
	NotFound refusal.Code = "not_found"
	NoRoom   refusal.Code = "blob_quota"
	Unwanted refusal.Code = "blob_removed"
)

// Standing says who the connected peers are.
type Standing interface {
	Peers() ([]standing.Peer, error)
	Keepers() ([]standing.Peer, error)
}

// Config is what Blobs needs of its node.
type Config struct {
	Host     *p2p.Host
	Local    *store.Local
	Standing Standing
	// Self names the node's own identity.
	Self func() identity.Account
	// Authenticated says whether a key's identity is in good standing.
	Authenticated func(identity.PublicKey) (bool, error)
	Log           *slog.Logger
}

// Blobs is a node's blobs, and its way to everyone else's. It is safe for
// concurrent use.
type Blobs struct {
	config    Config
	held      *holdings
	providers *p2p.Providers
	fetches   chan struct{}
	upload    *rate.Limiter
	wake      chan struct{}

	mu sync.Mutex
	// pushing holds the identities from which a copy is on its way.
	pushing map[identity.Account]bool
	spread  map[digest]spread
}

// Open reads what the node holds, and starts answering peers.
func Open(c Config) (*Blobs, error) {
	held, err := openHoldings(c.Local, standardQuotas)
	if err != nil {
		return nil, err
	}
	b := &Blobs{
		config: c, held: held, providers: c.Host.ServeProviders(),
		fetches: make(chan struct{}, maxFetches), upload: rate.NewLimiter(uploadBytesPerSecond, uploadBytesPerSecond),
		wake: make(chan struct{}, 1), pushing: map[identity.Account]bool{}, spread: map[digest]spread{},
	}
	c.Host.Handle(sizeProtocol, b.serveSize)
	c.Host.Handle(rangeProtocol, b.serveRange)
	c.Host.Handle(keepProtocol, b.serveKeep)
	return b, nil
}

// Put stores data until Remove, and so makes it public. Announcing it, and
// sending copies to keepers, goes on in the background.
func (b *Blobs) Put(ctx context.Context, data []byte) (cid.Cid, error) {
	switch {
	case len(data) == 0:
		return cid.Undef, refusal.New(Empty, "a blob needs at least one byte")
	case len(data) > MaxBytes:
		return cid.Undef, refusal.New(TooLarge, "a blob has at most %d MiB, and this one has %d bytes; split it", MaxBytes>>20, len(data))
	case ctx.Err() != nil:
		return cid.Undef, ctx.Err()
	}
	d := digestOf(data)
	if err := b.store(d, entry{Kind: Own}, data); err != nil {
		return cid.Undef, err
	}
	return d.cid(), nil
}

// Get returns a blob, from peers if the node does not hold it. It stores nothing:
// to read a blob is not to publish it.
func (b *Blobs) Get(ctx context.Context, c cid.Cid) ([]byte, error) {
	return b.GetAtMost(ctx, c, MaxBytes)
}

// GetAtMost is Get for a CID that a stranger chose: it spends nothing on a blob
// of over limit bytes.
func (b *Blobs) GetAtMost(ctx context.Context, c cid.Cid, limit int) ([]byte, error) {
	d, err := digestIn(c)
	if err != nil {
		return nil, err
	}
	if e, ok := b.held.entry(d); ok {
		if e.Size > limit {
			return nil, tooLarge(d, limit)
		}
		data, err := b.held.read(d, e.Size)
		if err == nil {
			return data, nil
		}
		b.config.Log.Warn("cannot read a stored blob, so asking peers for it", "cid", c, "reason", err)
	}
	return b.fetch(ctx, d, min(limit, MaxBytes))
}

// MirrorAtMost keeps and serves a copy, until newer mirrors need the room.
// Calling it again makes the copy new. The limit is as for GetAtMost.
func (b *Blobs) MirrorAtMost(ctx context.Context, c cid.Cid, limit int) error {
	d, err := digestIn(c)
	if err != nil {
		return err
	}
	if e, ok := b.held.entry(d); ok && (e.Kind != Mirrored || e.age() < renewAfter) {
		return nil
	}
	if err := b.held.checkWanted(d); err != nil {
		return err
	}
	data, err := b.GetAtMost(ctx, c, limit)
	if err != nil {
		return err
	}
	return b.store(d, entry{Kind: Mirrored}, data)
}

// Remove drops a blob from this node. One that was held for others is not taken
// again, except by Put.
func (b *Blobs) Remove(c cid.Cid) error {
	d, err := digestIn(c)
	if err != nil {
		return err
	}
	b.mu.Lock()
	delete(b.spread, d)
	b.mu.Unlock()
	return b.held.remove(d)
}

func (b *Blobs) store(d digest, e entry, data []byte) error {
	e.Size = len(data)
	if err := b.held.put(d, e, data); err != nil {
		return err
	}
	select {
	case b.wake <- struct{}{}:
	default:
	}
	return nil
}
