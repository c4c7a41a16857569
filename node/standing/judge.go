package standing

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// How many peers get each favour. routingSlots is a quarter of the connections
// that trimming leaves, so most are always open to newcomers.
const (
	routingSlots, routingPerIdentity = 16, 2
	storageSlots                     = 4
	bootstrapSlots                   = 8
)

// Peer is a connected peer, and what the chain says of whoever runs it.
type Peer struct {
	p2p.Peer
	// Key is what it signed with. It is zero if it gave no proof, or if the key is frozen.
	Key     identity.PublicKey
	Account identity.Account
	OnChain bool
	// Trust counts in millionths.
	Trust int64
	// Routing, Storage and Bootstrap are the capabilities that its trust gives it.
	Routing, Storage, Bootstrap bool

	answered bool
}

// Peers lists the connected peers, the most trusted first, then the longest connected.
func (s *Standing) Peers() ([]Peer, error) {
	var peers []Peer
	connected := s.host.Peers()
	s.mu.Lock()
	for _, p := range connected {
		peer := Peer{Peer: p}
		if l := s.links[p.ID]; l != nil {
			peer.Key, peer.answered = l.key, l.answered
		}
		peers = append(peers, peer)
	}
	s.mu.Unlock()
	err := s.node.View(func(v *rule.View) error {
		for i := range peers {
			if err := peers[i].judge(v); err != nil {
				return err
			}
		}
		return nil
	})
	slices.SortStableFunc(peers, func(a, b Peer) int { return cmp.Compare(b.Trust, a.Trust) })
	return peers, err
}

// Keepers lists the peers that may store things for others, one for each
// identity and the most trusted first.
func (s *Standing) Keepers() ([]Peer, error) {
	peers, err := s.Peers()
	seen := map[identity.Account]bool{}
	return slices.DeleteFunc(peers, func(p Peer) bool {
		unfit := !p.Storage || seen[p.Account]
		seen[p.Account] = true
		return unfit
	}), err
}

func (p *Peer) judge(v *rule.View) error {
	if p.Key.IsZero() {
		return nil
	}
	h, err := v.Resolve(p.Key)
	switch {
	case refusal.CodeOf(err) == rule.NotRegistered:
		p.Account = p.Key.Account()
		return nil
	case err != nil:
		return err
	case h.Role == rule.Frozen:
		p.Key = identity.PublicKey{}
		return nil
	}
	p.Account, p.OnChain = h.Account, true
	p.Trust, err = trust.Of(v, h.Account)
	has := func(c trust.Capability) bool { return p.Trust > 0 && p.Trust >= c.Threshold(v.Params) }
	p.Routing, p.Storage, p.Bootstrap = has(trust.Routing), has(trust.Storage), has(trust.Bootstrap)
	return err
}

// slots hands out one favour, first come first served.
type slots struct {
	left, perIdentity int
	taken             map[identity.Account]int
}

func newSlots(count, perIdentity int) *slots {
	return &slots{count, perIdentity, map[identity.Account]int{}}
}

func (s *slots) take(a identity.Account) bool {
	if s.left == 0 || s.taken[a] == s.perIdentity {
		return false
	}
	s.left--
	s.taken[a]++
	return true
}

// allot chooses the favoured among peers, which come best first.
func allot(peers []Peer) map[p2p.PeerID]p2p.Favour {
	routing, storage, bootstrap := newSlots(routingSlots, routingPerIdentity), newSlots(storageSlots, 1), newSlots(bootstrapSlots, 1)
	favours := map[p2p.PeerID]p2p.Favour{}
	for _, p := range peers {
		if p.answered {
			favours[p.ID] = p2p.Favour{
				Owner:     p.Account.String(),
				Routing:   p.Routing && routing.take(p.Account),
				Storage:   p.Storage && storage.take(p.Account),
				Bootstrap: p.Bootstrap && bootstrap.take(p.Account),
			}
		}
	}
	return favours
}
