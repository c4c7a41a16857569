package p2p

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/libp2p/go-libp2p/core/peer"
)

const (
	// maxProviders bounds the peers that one lookup can make us dial.
	maxProviders = 32
	// maxPeerIDBytes is the longest multihash that names a peer.
	maxPeerIDBytes = 44
)

// Kademlia's own ADD_PROVIDER has no quota, and stores whatever addresses it is
// sent. Here a peer can name only itself, and only by its ID.
var (
	provideProtocol = Protocol{Name: "provide/1", MaxRequest: len(RecordKey{}), MaxResponse: 1, Timeout: 5 * time.Second, PerSecond: 10, Burst: 40}
	// The response is a list of peer IDs, each after one byte of length.
	providersProtocol = Protocol{
		Name: "providers/1", MaxRequest: len(RecordKey{}), MaxResponse: standardProviderLimits.perKey * (1 + maxPeerIDBytes),
		Timeout: 5 * time.Second, PerSecond: 10, Burst: 40,
	}

	errShortKey = errors.New("the record key is cut short")
)

// Providers is this Host's part of the DHT's index of who has which content.
type Providers struct {
	host *Host
	held *providerStore
}

// ServeProviders starts holding provider records for peers.
func (h *Host) ServeProviders() *Providers {
	p := h.AskProviders()
	h.Handle(provideProtocol, func(_ context.Context, from PeerID, key []byte) ([]byte, error) {
		if len(key) != len(RecordKey{}) {
			return nil, errShortKey
		}
		record := provider{id: from, source: h.sourceOf(from), favoured: h.Favours(from).Storage, expires: time.Now().Add(ProviderLifetime)}
		return stored, p.held.put(RecordKey(key), record)
	})
	h.Handle(providersProtocol, func(_ context.Context, _ PeerID, key []byte) (list []byte, _ error) {
		if len(key) != len(RecordKey{}) {
			return nil, errShortKey
		}
		for _, id := range p.held.get(RecordKey(key)) {
			list = append(append(list, byte(len(id))), id...)
		}
		return list, nil
	})
	return p
}

// AskProviders is ServeProviders for a host that keeps no records for others.
func (h *Host) AskProviders() *Providers {
	return &Providers{host: h, held: newProviderStore(standardProviderLimits)}
}

// sourceOf names a peer's subnet, or the peer itself if that is private.
func (h *Host) sourceOf(id PeerID) string {
	for _, conn := range h.swarm.ConnsToPeer(id) {
		if ip, _ := origin(conn.RemoteMultiaddr()); ip.IsGlobalUnicast() && !ip.IsPrivate() {
			return subnetScope.of(ip).String()
		}
	}
	return id.String()
}

// Announce tells the peers closest to a key, and those favoured for storage,
// that this Host has its content. It returns how many took note.
func (p *Providers) Announce(ctx context.Context, key RecordKey) (holders int) {
	peers := p.host.holders(ctx, key, copies, func(f Favour) bool { return f.Storage })
	return len(p.host.askAll(ctx, peers, provideProtocol, key[:]))
}

// Find returns other peers that are said to have a key's content. The answers
// take turns, so a few long lists of lies can't crowd out a true one.
func (p *Providers) Find(ctx context.Context, key RecordKey) (found []PeerID) {
	lists := [][]PeerID{p.held.get(key)}
	peers := p.host.holders(ctx, key, lookupWidth, func(f Favour) bool { return f.Routing || f.Storage })
	for _, answer := range p.host.askAll(ctx, peers, providersProtocol, key[:]) {
		lists = append(lists, parseProviders(answer))
	}
	for _, list := range lists {
		rand.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	for turn := range standardProviderLimits.perKey {
		for _, list := range lists {
			if turn < len(list) && len(found) < maxProviders && list[turn] != p.host.ID() && !slices.Contains(found, list[turn]) {
				found = append(found, list[turn])
			}
		}
	}
	return found
}

// parseProviders returns nothing of a malformed list.
func parseProviders(list []byte) (ids []PeerID) {
	for len(list) > 0 {
		end := 1 + int(list[0])
		if end > len(list) {
			return nil
		}
		id, err := peer.IDFromBytes(list[1:end])
		if err != nil {
			return nil
		}
		ids, list = append(ids, id), list[end:]
	}
	return ids
}

// Locate connects to a peer by its ID, asking Kademlia where it is.
func (h *Host) Locate(ctx context.Context, id PeerID) error {
	if h.roster.has(id) {
		return nil
	}
	if h.gate.banned(id) {
		return ErrBanned
	}
	ctx, done, err := h.begin(ctx)
	if err != nil {
		return err
	}
	defer done()
	info, err := h.dht.FindPeer(ctx, id)
	if err != nil {
		return err
	}
	return h.dialPeer(ctx, info)
}
