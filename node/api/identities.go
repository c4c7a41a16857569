package api

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// identitiesPerRead is how many identities a listing takes from one snapshot.
const identitiesPerRead = 1000

// parseKey reads the identity that the named field of a request holds.
func parseKey(field, text string) (identity.PublicKey, error) {
	if strings.TrimSpace(text) == "" {
		return identity.PublicKey{}, malformed("%s is missing; give a key in hex or a did:key", field)
	}
	key, err := identity.Parse(text)
	if err != nil {
		return key, malformed("%s: %v", field, err)
	}
	return key, nil
}

// find returns nil for a key that is not registered.
func find(ledger *reputation.Ledger, key identity.PublicKey) (*reputation.Identity, error) {
	found, err := ledger.Identity(key)
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return nil, nil
	}
	return found, err
}

// lookUp is find in the confirmed state.
func (s *Server) lookUp(key identity.PublicKey) (found *reputation.Identity, err error) {
	err = s.base.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) (err error) {
		found, err = find(ledger, key)
		return err
	})
	return found, err
}

func describeIdentity(id *reputation.Identity) wire.Identity {
	return wire.Identity{Pubkey: id.Key.Hex(), DID: id.Key.DID(), Words: id.Account.Words().String(), Standing: wire.Standing{
		Balance: id.Balance, Solved: id.Solved, Ignored: id.Ignored,
		Authenticated: id.Authenticated(), Revoked: id.Revoked, Present: id.Present,
		RegisteredAt: time.UnixMilli(id.RegisteredAt).Unix(),
	}}
}

func describeRole(id *reputation.Identity) wire.KeyRole {
	return wire.KeyRole{Role: id.Role.String(), MainKey: id.Key.DID()}
}

func (s *Server) myIdentity(context.Context, *none) (wire.MyIdentity, error) {
	key := s.base.Key()
	mine := wire.MyIdentity{Pubkey: key.Hex(), DID: key.DID(), Words: key.Account().Words().String()}
	id, err := s.lookUp(key)
	if id != nil {
		mine.Registered, mine.Standing = true, new(describeIdentity(id).Standing)
		mine.Words, mine.KeyRole = id.Account.Words().String(), new(describeRole(id))
	}
	return mine, err
}

func (s *Server) register(context.Context, *none) (wire.Registration, error) {
	err := s.node.Register()
	if errors.Is(err, node.ErrRegistered) {
		id, err := s.lookUp(s.node.Key())
		if err != nil {
			return wire.Registration{}, err
		}
		if id != nil {
			return alreadyRegistered(id)
		}
	}
	// A registration that a reorganization has just undone is on its way again.
	if errors.Is(err, node.ErrRegistering) || errors.Is(err, node.ErrRegistered) {
		return wire.Registration{}, errRegistering()
	}
	return wire.Registration{Started: true}, err
}

func alreadyRegistered(id *reputation.Identity) (wire.Registration, error) {
	if id.Role == rule.Frozen {
		return wire.Registration{}, refused(id.Permit(rule.AnyDevice), nil, http.StatusUnprocessableEntity)
	}
	return wire.Registration{AlreadyRegistered: true, Balance: &id.Balance}, nil
}

func errRegistering() error {
	return fail(http.StatusConflict, wire.CodeInProgress, "registration is under way; /api/my-identity shows when it is done")
}

type identityInput struct {
	ID string `path:"id" doc:"A did:key, a key in hex, or four words."`
}

func (s *Server) identity(_ context.Context, in *identityInput) (detail wire.IdentityDetail, err error) {
	key, err := s.knownKeyNamed("id", in.ID)
	if err != nil {
		return detail, err
	}
	id, err := s.lookUp(key)
	if err != nil {
		return detail, err
	}
	if id == nil {
		return detail, fail(http.StatusNotFound, string(reputation.NotRegistered), "%s is not registered on this network", key)
	}
	detail.Identity, detail.KeyRole = describeIdentity(id), describeRole(id)
	detail.Pubkey, detail.DID = key.Hex(), key.DID()
	if open := id.Challenge; open != nil {
		detail.Challenge = &wire.OpenChallenge{CID: open.ID.String(), DataHex: hex.EncodeToString(open.Data[:]), Issuer: open.Issuer.DID()}
	}
	return detail, nil
}

type identitiesInput struct {
	Limit int    `query:"limit" minimum:"1" doc:"The most to list. The public listener gives 1000 at most."`
	After string `query:"after" doc:"The last identity of the previous page."`
}

// identities returns the handler for a listener whose lists have at most
// maxPage items, or any number if maxPage is 0.
func (s *Server) identities(maxPage int) func(context.Context, *identitiesInput) (*stream[wire.Identity], error) {
	return func(_ context.Context, in *identitiesInput) (_ *stream[wire.Identity], err error) {
		if maxPage != 0 && in.Limit > maxPage {
			return nil, malformed("limit may be at most %d here; ask for the next page with after", maxPage)
		}
		limit := cmp.Or(in.Limit, maxPage, math.MaxInt)
		pages := identityPages{node: s.node, left: limit}
		if in.After != "" {
			if pages.after, err = s.knownKeyNamed("after", in.After); err != nil {
				return nil, err
			}
		}
		list := &stream[wire.Identity]{next: pages.next}
		if list.first, err = pages.next(); err != nil {
			return nil, err
		}
		if len(list.first) == limit {
			list.link = fmt.Sprintf("/api/identities?limit=%d&after=%s", limit, pages.after.Hex())
		}
		return list, nil
	}
}

// identityPages walks the identities, with a fresh snapshot for each page.
type identityPages struct {
	node  *node.Node
	after identity.PublicKey
	left  int
}

func (p *identityPages) next() (page []wire.Identity, err error) {
	size := min(p.left, identitiesPerRead)
	if size == 0 {
		return nil, nil
	}
	err = p.node.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) error {
		return ledger.Each(p.after, func(id *reputation.Identity) (bool, error) {
			page, p.after = append(page, describeIdentity(id)), id.Key
			return len(page) < size, nil
		})
	})
	p.left -= len(page)
	if len(page) < size {
		p.left = 0
	}
	return page, err
}
