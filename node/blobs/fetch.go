package blobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
)

const (
	maxFetches = 4
	// maxDownloads bounds the peers that one fetch downloads from in each of
	// its two stages.
	maxDownloads  = 16
	locateTimeout = 10 * time.Second
	// A download may take downloadGrace, and perRange for each range.
	downloadGrace = 10 * time.Second
	perRange      = 2 * time.Second
	busyPause     = 100 * time.Millisecond
	fetchTimeout  = 15 * time.Minute
)

var errWrongBytes = errors.New("it sent bytes that are not those of the CID")

// offer is a peer's claim to hold a blob.
type offer struct {
	from p2p.PeerID
	size int
}

// fetch asks the connected peers, and then the DHT. It tries the smallest claim
// first, so a liar can go ahead of an honest peer only by wasting no more than
// the blob's true size. That is why a large claim waits for the DHT.
func (b *Blobs) fetch(caller context.Context, d digest, limit int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(caller, fetchTimeout)
	defer cancel()
	select {
	case b.fetches <- struct{}{}:
		defer func() { <-b.fetches }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	var connected []p2p.PeerID
	for _, p := range b.config.Host.Peers() {
		connected = append(connected, p.ID)
	}
	if len(connected) == 0 {
		return nil, refusal.New(NotFound, "this node does not hold %s, and has no peer to ask", d.cid())
	}
	data, left := b.tryOffers(ctx, d, b.offers(ctx, d, connected), min(limit, rangeBytes))
	if data == nil {
		others := slices.DeleteFunc(b.providers.Find(ctx, p2p.RecordKey(d)), func(id p2p.PeerID) bool { return slices.Contains(connected, id) })
		data, left = b.tryOffers(ctx, d, append(left, b.offers(ctx, d, others)...), limit)
	}
	switch {
	case data != nil:
		return data, nil
	case caller.Err() != nil:
		return nil, caller.Err()
	case len(left) > 0 && left[0].size > limit:
		return nil, tooLarge(d, limit)
	}
	return nil, refusal.New(NotFound, "no peer delivered %s; check the CID, or try again when a node that holds it is online", d.cid())
}

func tooLarge(d digest, limit int) error {
	return refusal.New(TooLarge, "%s is said to have more than the %d bytes allowed here", d.cid(), limit)
}

// offers asks peers, all at once, whether they hold a blob.
func (b *Blobs) offers(ctx context.Context, d digest, peers []p2p.PeerID) (offers []offer) {
	ctx, cancel := context.WithTimeout(ctx, locateTimeout)
	defer cancel()
	var mu sync.Mutex
	var asking sync.WaitGroup
	for _, id := range peers {
		asking.Go(func() {
			if b.config.Host.Locate(ctx, id) != nil {
				return
			}
			if answer, err := b.request(ctx, id, sizeProtocol, d[:]); err == nil && len(answer) == sizeProtocol.MaxResponse {
				mu.Lock()
				defer mu.Unlock()
				offers = append(offers, offer{id, parseNumber(answer)})
			}
		})
	}
	asking.Wait()
	return offers
}

// tryOffers returns the blob, or else the offers that it did not try. Keepers go
// first, and their claims are tried whatever strangers say.
func (b *Blobs) tryOffers(ctx context.Context, d digest, offers []offer, limit int) (data []byte, left []offer) {
	rank := func(o offer) int {
		if b.config.Host.Favours(o.from).Storage {
			return 0
		}
		return 1
	}
	rand.Shuffle(len(offers), func(i, j int) { offers[i], offers[j] = offers[j], offers[i] })
	slices.SortStableFunc(offers, func(x, y offer) int { return cmp.Or(rank(x)-rank(y), x.size-y.size) })
	tried := 0
	for _, o := range offers {
		if o.size > limit || tried == maxDownloads {
			left = append(left, o)
			continue
		}
		tried++
		data, err := b.download(ctx, d, o)
		if err == nil {
			return data, nil
		}
		b.config.Log.Debug("a peer did not deliver a blob", "peer", o.from, "cid", d.cid(), "reason", err)
	}
	return nil, left
}

// download takes a whole blob from one peer, so that a wrong hash has one culprit.
func (b *Blobs) download(ctx context.Context, d digest, o offer) (data []byte, err error) {
	ctx, cancel := context.WithTimeout(ctx, downloadGrace+time.Duration(rangesIn(o.size))*perRange)
	defer cancel()
	for index := range rangesIn(o.size) {
		part, err := b.request(ctx, o.from, rangeProtocol, numbered(d, index))
		if err != nil {
			return nil, err
		}
		if len(part) != min(rangeBytes, o.size-len(data)) {
			break
		}
		data = append(data, part...)
	}
	if len(data) == 0 || len(data) != o.size || digestOf(data) != d {
		b.config.Host.Ban(o.from, fmt.Sprintf("%v %s", errWrongBytes, d.cid()))
		return nil, errWrongBytes
	}
	return data, nil
}

// request waits out a peer's rate limit, for as long as ctx allows.
func (b *Blobs) request(ctx context.Context, to p2p.PeerID, p p2p.Protocol, request []byte) ([]byte, error) {
	for {
		response, err := b.config.Host.Request(ctx, to, p, request)
		if !errors.Is(err, p2p.ErrBusy) || !pause(ctx, busyPause) {
			return response, err
		}
	}
}

// pause reports whether ctx outlasted it.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}
