package reputation

import (
	"context"
	"maps"
	"slices"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/scoring"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/store/smt"
)

// heightKey is the one leaf that is no account's. It keeps the tree from being
// empty, in which ics23 could show no absence.
const heightKey = "h"

// ScoreTree commits to every identity's trust and scores after one block. It
// never changes, and is safe for concurrent use.
type ScoreTree struct {
	table   table
	expired map[identity.Account]int64
	tree    smt.Tree
}

// ScoresAt computes trust and scores anew from the state after a block.
func ScoresAt(ctx context.Context, state store.Reader, p *params.Params, block chain.Header) (*ScoreTree, error) {
	at := &chain.BlockContext{Height: block.Height, Time: block.Time, Parent: block.Parent}
	t, err := tables.Fresh(ctx, state, p, at)
	if err != nil {
		return nil, err
	}
	s := &ScoreTree{table: table{trust.Table{Table: t}, scoring.Table{Period: t}}}
	if s.expired, err = wot.Expired(Read(state, p, at).View()); err != nil {
		return nil, err
	}
	accounts := t.RowKeys()
	if len(s.expired) > 0 {
		accounts = slices.AppendSeq(accounts, maps.Keys(s.expired))
		slices.SortFunc(accounts, identity.Account.Compare)
		accounts = slices.Compact(accounts)
	}
	var builder smt.Builder
	builder.Add(smt.NewLeaf([]byte(heightKey), s.cell([]byte(heightKey))))
	for _, a := range accounts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if cell := s.cell(a[:]); cell != nil {
			builder.Add(smt.NewLeaf(a[:], cell))
		}
	}
	s.tree = builder.Finish()
	return s, nil
}

// cell returns nil for an account with nothing to its name.
func (s *ScoreTree) cell(key []byte) []byte {
	if string(key) == heightKey {
		return stored.EncodeNumbers(s.table.Height())
	}
	a := identity.Account(key)
	standing := stored.Standing{Trust: s.table.Trust(a), Distrusted: s.table.Distrusted(a), Convicted: s.table.Convicted(a), Expired: s.expired[a]}
	for _, ctx := range rule.Contexts {
		standing.Scores[ctx] = s.table.Score(a, ctx)
	}
	if standing == (stored.Standing{}) {
		return nil
	}
	return standing.Encode()
}

// Root is what a checkpoint holds of the tree.
func (s *ScoreTree) Root() [32]byte { return s.tree.Root() }

// Prove returns a proof of an account's stored.Standing, or that it has none.
func (s *ScoreTree) Prove(a identity.Account) (*ics23.CommitmentProof, error) {
	return s.tree.Prove(a[:], func(key []byte) ([]byte, error) { return s.cell(key), nil })
}
