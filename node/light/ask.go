package light

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/p2p"
)

const (
	// maxAsked is how many peers may be asked one question.
	maxAsked = 8
	// patience is how long a peer has to itself before the next is asked too.
	patience = time.Second
)

// Doubt is why the node can't answer now. It never means that the answer is no.
type Doubt string

func (d Doubt) Error() string { return string(d) }

// ErrAlone is the doubt of a node with nobody to ask.
const ErrAlone = Doubt("this light node has no full node among its peers")

const (
	errUnanswered = Doubt("no peer proved an answer to this light node")
	errPassed     = Doubt("no peer serves proofs at this light node's checkpoint")
)

func (n *Node) somePeers(limit int) []p2p.PeerID {
	var ids []p2p.PeerID
	for _, peer := range n.config.Host.Peers() {
		ids = append(ids, peer.ID)
	}
	rand.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	return ids[:min(len(ids), limit)]
}

// ask returns the first answer that fetch has verified, or a Doubt. It bans a
// peer whose proof is false, and does not wait for one that is silent.
func ask[T any](ctx context.Context, n *Node, fetch func(context.Context, p2p.PeerID) (T, error)) (none T, _ error) {
	type reply struct {
		answer T
		err    error
	}
	peers := n.somePeers(maxAsked)
	if len(peers) == 0 {
		return none, ErrAlone
	}
	var asking sync.WaitGroup
	defer asking.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	replies, doubt := make(chan reply, len(peers)), errUnanswered
	for open := 0; open > 0 || len(peers) > 0; {
		var next <-chan time.Time
		if len(peers) > 0 {
			peer := peers[0]
			peers, open, next = peers[1:], open+1, time.After(patience)
			asking.Go(func() {
				answer, err := fetch(ctx, peer)
				if errors.Is(err, offline.ErrUnproved) {
					n.config.Host.Ban(peer, err.Error())
				}
				replies <- reply{answer, err}
			})
		}
		select {
		case r := <-replies:
			if open--; r.err == nil {
				return r.answer, nil
			}
			if errors.Is(r.err, bundle.ErrNotServed) {
				doubt = errPassed
			}
		case <-next:
		}
	}
	return none, doubt
}
