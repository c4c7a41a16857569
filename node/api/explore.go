package api

import (
	"context"
	"encoding/hex"
	"errors"
	"strings"
	"unicode"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

type searchInput struct {
	Query   string `query:"q" maxLength:"8192" doc:"Four words, a did:key, a key in hex or an account in hex, or any part of one. Empty matches all."`
	After   string `query:"after" doc:"The next of the previous answer."`
	Limit   int    `query:"limit" minimum:"1" maximum:"100" default:"25" doc:"The most to list."`
	Examine int    `query:"examine" minimum:"1" maximum:"10000" default:"10000" doc:"The most to look at."`
}

// searchIdentities looks a whole name up at once. A part of one has no index, so
// each call examines a bounded stretch and says where the next should begin.
func (s *Server) searchIdentities(ctx context.Context, in *searchInput) (found wire.IdentitySearch, err error) {
	found.Identities = []wire.Identity{}
	var after identity.PublicKey
	if in.After != "" {
		if after, err = parseKey("after", in.After); err != nil {
			return found, err
		}
	} else if key, err := s.keyNamed("q", in.Query); err == nil {
		if key.IsZero() {
			return found, nil
		}
		id, err := s.lookUp(key)
		if id != nil {
			id.Role = rule.Main // the list describes identities, whichever key found them
			found.Identities, found.Examined = append(found.Identities, describeIdentity(id)), 1
		}
		// The start of a P-256 key in hex can be a whole Ed25519 key.
		if id != nil || err != nil || key.Type() != identity.Ed25519 || strings.Contains(in.Query, ":") {
			return found, err
		}
	}
	part := strings.ToLower(strings.TrimSpace(in.Query))
	// The short name of a long key is its type and then its account.
	part = strings.TrimPrefix(part, string(identity.MLDSA65)+":")
	partOfWords := strings.Join(strings.FieldsFunc(part, func(r rune) bool { return r == '.' || r == '-' || unicode.IsSpace(r) }), "-")
	effort := 0
	err = s.node.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) error {
		return ledger.Each(after, func(id *reputation.Identity) (bool, error) {
			if len(found.Identities) == in.Limit || found.Examined == in.Examine || effort >= maxSearchEffort {
				found.Next = new(after.Hex())
				return false, nil
			}
			found.Examined, after = found.Examined+1, id.Key
			effort += searchEffort(id.Key)
			if named(id, part) || partOfWords != "" && strings.Contains(id.Account.Words().String(), partOfWords) {
				found.Identities = append(found.Identities, describeIdentity(id))
			}
			return true, ctx.Err()
		})
	})
	return found, err
}

// maxSearchEffort ends a call sooner where the keys are long, so that filling
// the directory with them does not make a call dearer.
const maxSearchEffort = 10000

// searchEffort is roughly the cost of spelling a key, in keys of the usual size.
func searchEffort(key identity.PublicKey) int {
	if key.Type() == identity.MLDSA65 {
		return 50
	}
	return 1
}

func named(id *reputation.Identity, part string) bool {
	return strings.Contains(id.Key.Hex(), part) || strings.Contains(hex.EncodeToString(id.Account[:]), part) ||
		strings.Contains(strings.ToLower(id.Key.DID()), part)
}

type blocksInput struct {
	Before uint64 `query:"before" minimum:"1" doc:"List the blocks below this height; by default, from the head."`
	Limit  int    `query:"limit" minimum:"1" maximum:"50" default:"20"`
}

func (s *Server) blocks(_ context.Context, in *blocksInput) ([]wire.BlockSummary, error) {
	view := s.node.Chain().View()
	defer view.Close()
	above := view.Head().Header.Height + 1
	if in.Before != 0 {
		above = min(above, in.Before)
	}
	summaries, self := []wire.BlockSummary{}, s.node.Account()
	for ; above > 0 && len(summaries) < in.Limit; above-- {
		block, err := view.BlockAt(above - 1)
		pruned := errors.Is(err, chain.ErrPruned)
		if pruned {
			var tip chain.Tip
			tip, err = view.TipAt(above - 1)
			block = &chain.Block{Header: tip.Header}
		}
		if err != nil {
			return nil, err
		}
		h := &block.Header
		summaries = append(summaries, wire.BlockSummary{
			Height: h.Height, Hash: h.Hash().String(), Time: h.Time,
			Miner: hex.EncodeToString(h.Miner[:]), Mine: h.Miner == self, Events: len(block.Events), Pruned: pruned,
		})
	}
	return summaries, nil
}
