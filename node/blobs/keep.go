package blobs

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
)

const (
	maxKeptBytes = 8 << 20
	keptLifetime = 30 * 24 * time.Hour
	// renewAfter keeps repeated pushes and mirrorings from each costing a write.
	renewAfter = time.Hour
	// maxPushes bounds the copies on their way here, one for each identity.
	maxPushes = 8
)

// The request's number is the size. The keeper fetches the blob from the sender
// if it has room, and then answers with one of the bytes below.
var keepProtocol = p2p.Protocol{Name: "blob-keep/1", MaxRequest: numberedBytes, MaxResponse: 1, Timeout: 90 * time.Second, PerSecond: 8, Burst: 16}

const (
	declined byte = iota
	accepted
)

var (
	errStranger = errors.New("copies are kept only for a proved, authenticated identity")
	errPushing  = errors.New("too many copies are on their way")
)

func (b *Blobs) serveKeep(ctx context.Context, from p2p.PeerID, request []byte) ([]byte, error) {
	d, size, err := parseNumbered(request)
	if err != nil {
		return nil, err
	}
	account, err := b.identify(from)
	if err != nil {
		return nil, err
	}
	if !b.beginPush(account) {
		return nil, errPushing
	}
	defer b.endPush(account)
	err = b.keep(ctx, d, offer{from, size}, account)
	if _, refused := refusal.As(err); refused {
		return []byte{declined}, nil
	}
	return []byte{accepted}, err
}

func (b *Blobs) keep(ctx context.Context, d digest, o offer, account identity.Account) error {
	old, held := b.held.entry(d)
	// One identity takes over another's copy only once that has been neglected.
	// It could otherwise have it evicted, by being the heaviest.
	if held && (old.Kind == Own || old.Kind == Kept && (old.age() < renewAfter || old.For != account && old.age() < keptLifetime/2)) {
		return nil
	}
	if o.size > maxKeptBytes || held && o.size != old.Size {
		return tooLarge(d, maxKeptBytes)
	}
	if err := b.held.checkWanted(d); err != nil {
		return err
	}
	e := entry{Kind: Kept, Size: o.size, For: account}
	if _, err := b.held.quotas.makeRoom(b.held.all(), d, e); err != nil {
		return err
	}
	if held {
		return b.held.renew(d, e)
	}
	data, err := b.download(ctx, d, o)
	if err != nil {
		return err
	}
	return b.store(d, e, data)
}

// identify returns the authenticated identity that a peer has proved to be.
func (b *Blobs) identify(id p2p.PeerID) (identity.Account, error) {
	peers, err := b.config.Standing.Peers()
	i := slices.IndexFunc(peers, func(p standing.Peer) bool { return p.ID == id && p.OnChain })
	if err != nil || i < 0 {
		return identity.Account{}, errors.Join(errStranger, err)
	}
	if ok, err := b.config.Authenticated(peers[i].Key); !ok || err != nil {
		return identity.Account{}, errors.Join(errStranger, err)
	}
	return peers[i].Account, nil
}

func (b *Blobs) beginPush(account identity.Account) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.pushing[account] || len(b.pushing) >= maxPushes {
		return false
	}
	b.pushing[account] = true
	return true
}

func (b *Blobs) endPush(account identity.Account) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.pushing, account)
}
