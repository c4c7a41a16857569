package light

import (
	"context"
	"errors"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/stored"
)

const (
	// maxRemembered bounds the records, and the scores, kept of one checkpoint.
	maxRemembered = 4096
	// readTimeout covers all the proofs behind one answer.
	readTimeout = 20 * time.Second
	// maxMoves is how often an answer starts again at a newer checkpoint.
	maxMoves = 2
)

var errScan = errors.New("a light node can't list records, as no proof shows that a list is complete")

// anchor is a final checkpoint, and what has been proved against it.
type anchor struct {
	finality.Checkpoint
	values    *lru.Cache[string, []byte]
	standings *lru.Cache[identity.Account, stored.Standing]
}

func newAnchor(c finality.Checkpoint) *anchor {
	a := &anchor{Checkpoint: c}
	// These fail only for a size below 1.
	a.values, _ = lru.New[string, []byte](maxRemembered)
	a.standings, _ = lru.New[identity.Account, stored.Standing](maxRemembered)
	return a
}

// proved is the state and the scores of one checkpoint, as a store.Reader and a
// policy.Scores, for the length of one answer.
type proved struct {
	node *Node
	at   *anchor
	ctx  context.Context //nolint:containedctx // neither interface takes one
	// err is the first failure, which spoils the answer whatever a reader made of it.
	err error
}

func (p *proved) Get(key []byte) ([]byte, error) {
	return remember(p, p.at.values, string(key), func(ctx context.Context, peer p2p.PeerID) ([]byte, error) {
		return bundle.FetchValue(ctx, p.node.Host(), peer, p.at.Block, p.at.StateRoot, key)
	})
}

func (p *proved) Scan(_, _ []byte, _ func(key, value []byte) (bool, error)) error {
	p.err = errScan
	return errScan
}

func (p *proved) standing(a identity.Account) stored.Standing {
	s, _ := remember(p, p.at.standings, a, func(ctx context.Context, peer p2p.PeerID) (stored.Standing, error) {
		return bundle.FetchStanding(ctx, p.node.Host(), peer, p.at.Block, p.at.ScoresRoot, a)
	}) // p.err has the failure
	return s
}

func remember[K comparable, V any](p *proved, known *lru.Cache[K, V], key K, fetch func(context.Context, p2p.PeerID) (V, error)) (V, error) {
	value, found := known.Get(key)
	if found || p.err != nil {
		return value, p.err
	}
	if value, p.err = ask(p.ctx, p.node, fetch); p.err == nil {
		known.Add(key, value)
	}
	return value, p.err
}

func (p *proved) Height() uint64                     { return p.at.Height }
func (p *proved) Trust(a identity.Account) int64     { return p.standing(a).Trust }
func (p *proved) Distrusted(a identity.Account) bool { return p.standing(a).Distrusted }
func (p *proved) Convicted(a identity.Account) bool  { return p.standing(a).Convicted }
func (p *proved) Expired(a identity.Account) int64   { return p.standing(a).Expired }

func (p *proved) Score(a identity.Account, ctx rule.Context) rule.Score {
	return p.standing(a).Scores[ctx]
}

// ledger reads as of the checkpoint's time. At a later one, leases that have been
// renewed since would seem to have run out.
func (p *proved) ledger() *reputation.Ledger {
	next := &chain.BlockContext{Height: p.at.Height + 1, Time: p.at.Time, Parent: p.at.Block}
	return reputation.Read(p, &p.node.Genesis().Params, next)
}

// read runs use at the newest checkpoint, and again if the peers have moved on.
func (n *Node) read(use func(*proved) error) error {
	ctx, cancel := context.WithTimeout(n.life, readTimeout)
	defer cancel()
	at, err := n.current()
	for moves := 0; err == nil; moves++ {
		p := &proved{node: n, at: at, ctx: ctx}
		if err = use(p); p.err == nil {
			return err
		}
		if !errors.Is(p.err, errPassed) || moves == maxMoves {
			return p.err
		}
		if err := n.catchUp(); err != nil {
			return err
		}
		if at, err = n.current(); at == p.at {
			return p.err
		}
	}
	return err
}

// Ledger reads the newest final state, or returns a Doubt. use may run more than
// once, and its ledger has no table. The tip has only what a checkpoint says.
func (n *Node) Ledger(use func(*reputation.Ledger, chain.Tip) error) error {
	return n.read(func(p *proved) error {
		header := chain.Header{Height: p.at.Height, Time: p.at.Time, StateRoot: p.at.StateRoot}
		return use(p.ledger(), chain.Tip{Header: header, Hash: p.at.Block})
	})
}
