package api

import (
	"context"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	poolPageSize = 100
	placesOfLink = 20
)

type poolsInput struct {
	After string `query:"after" maxLength:"64" doc:"The next of the page before."`
}

type poolInput struct {
	Name string `path:"name"`
}

type poolListInput struct {
	Name  string `path:"name"`
	After string `query:"after" maxLength:"64" doc:"The next of the page before."`
}

// describeAll is describeEach for descriptions that read the state.
func describeAll[T, Out any](v *rule.View, items []T, describe func(*rule.View, T) (Out, error)) (out []Out, err error) {
	out = make([]Out, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		out[i], err = describe(v, items[i])
	}
	return out, err
}

// poolPage reads one item more than it shows, to learn whether any follow.
func poolPage[T, Out any](v *rule.View, read func(limit int) ([]T, error), cursor func(T) string, describe func(*rule.View, T) (Out, error)) (page wire.Page[Out], err error) {
	items, err := read(poolPageSize + 1)
	if err != nil {
		return page, err
	}
	if len(items) > poolPageSize {
		items, page.Next = items[:poolPageSize], cursor(items[poolPageSize-1])
	}
	page.Items, err = describeAll(v, items, describe)
	return page, err
}

func accountCursor(after string) (a identity.Account, err error) {
	if after != "" && a.UnmarshalText([]byte(after)) != nil {
		return a, malformed("after: give the next of the page before")
	}
	return a, nil
}

func listPools(v *rule.View, in *poolsInput) (wire.Page[wire.Pool], error) {
	return poolPage(v, func(limit int) ([]pool.Pool, error) { return pool.List(v, in.After, limit) },
		func(p pool.Pool) string { return p.Name }, describePool)
}

func getPool(v *rule.View, in *poolInput) (wire.Pool, error) {
	p, err := pool.Named(v, in.Name)
	if err != nil {
		return wire.Pool{}, err
	}
	return describePool(v, p)
}

func listPoolMembers(v *rule.View, in *poolListInput) (page wire.Page[wire.PoolPlace], err error) {
	if _, err := pool.Named(v, in.Name); err != nil {
		return page, err
	}
	return poolPage(v, func(limit int) ([]pool.Place, error) { return pool.Members(v, in.Name, in.After, limit) },
		func(p pool.Place) string { return p.Identifier }, describePlace)
}

func listPoolRequests(v *rule.View, in *poolListInput) (page wire.Page[wire.PoolRequest], err error) {
	if _, err := pool.Named(v, in.Name); err != nil {
		return page, err
	}
	after, err := accountCursor(in.After)
	if err != nil {
		return page, err
	}
	return poolPage(v, func(limit int) ([]pool.Request, error) { return pool.Requests(v, in.Name, after, limit) },
		func(r pool.Request) string { return r.Account.String() }, describePoolRequest)
}

type placesInput struct {
	ID string `path:"id" doc:"Words or a key; on the owner's listener, also me."`
}

func (s *Server) places(l *listener) func(context.Context, *placesInput) (wire.Places, error) {
	return func(_ context.Context, in *placesInput) (answer wire.Places, err error) {
		who, err := s.namedOrOwn(l, "id", in.ID)
		if err != nil {
			return answer, err
		}
		err = s.view(func(v *rule.View) (err error) {
			answer, err = describePlaces(v, who.Account)
			return err
		})
		return answer, err
	}
}

func describePlaces(v *rule.View, a identity.Account) (answer wire.Places, err error) {
	places, err := pool.PlacesOf(v, a, "", poolPageSize)
	if err != nil {
		return answer, err
	}
	requests, err := pool.RequestsOf(v, a, "", poolPageSize)
	if err != nil {
		return answer, err
	}
	links, err := pool.LinksOf(v, a)
	if err != nil {
		return answer, err
	}
	if answer.Places, err = describeAll(v, places, describePlace); err != nil {
		return answer, err
	}
	if answer.Requests, err = describeAll(v, requests, describePoolRequest); err != nil {
		return answer, err
	}
	if answer.Links, err = describeAll(v, links.With, describePoolLink); err != nil {
		return answer, err
	}
	answer.Identity, err = nameOf(v, a)
	return answer, err
}

func describePoolLink(v *rule.View, a identity.Account) (wire.PoolLink, error) {
	link := wire.PoolLink{Pools: []string{}}
	places, err := pool.PlacesOf(v, a, "", placesOfLink)
	if err != nil {
		return link, err
	}
	for _, place := range places {
		if !place.Destroyed {
			link.Pools = append(link.Pools, place.Pool)
		}
	}
	link.Name, err = nameOf(v, a)
	return link, err
}

func describePool(v *rule.View, p pool.Pool) (wire.Pool, error) {
	_, reward, err := p.Quote(v, p.MaxSize())
	if err != nil {
		return wire.Pool{}, err
	}
	operator, err := nameOf(v, p.Operator)
	return wire.Pool{
		Name: p.Name, Operator: operator, Fee: p.Fee.String(), Share: sharePercent(p.Share), CreatedAt: p.CreatedAt / 1000,
		Members: p.Members, Requests: p.Requests, Fund: p.Fund.String(), Proofs: p.Proofs,
		Destroyed: p.Destroyed, DestroyedShare: float64(p.ShareDestroyed()) / pool.WholeShare,
		MaxSize: p.MaxSize(), Reward: reward.String(), Deposit: credit.Amount(v.Params.ProofDeposit).String(),
	}, err
}

// sharePercent and parseShare borrow the exact decimals of an amount.
func sharePercent(millionths int64) string { return credit.Amount(millionths * 100).String() }

func parseShare(percent string) (int64, error) {
	n, err := credit.Parse(strings.TrimSuffix(strings.TrimSpace(percent), "%"))
	if err != nil || n%100 != 0 || n/100 > pool.WholeShare {
		return 0, malformed("share: %.40q is not a percentage from 0 to 100 with at most 4 decimals, such as 10 or 2.5", percent)
	}
	return int64(n / 100), nil
}

func describePlace(v *rule.View, p pool.Place) (place wire.PoolPlace, err error) {
	place = wire.PoolPlace{Pool: p.Pool, Identifier: p.Identifier, IssuedAt: p.IssuedAt / 1000, State: "held"}
	if p.Destroyed {
		place.State = "destroyed"
	} else if p.InProof {
		place.State = "in_proof"
	}
	if p.Proof != (rule.Hex32{}) {
		place.Proof = hexOf32(p.Proof)
	}
	place.Holder, err = nameOf(v, p.Account)
	return place, err
}

func describePoolRequest(v *rule.View, r pool.Request) (wire.PoolRequest, error) {
	from, err := nameOf(v, r.Account)
	return wire.PoolRequest{Pool: r.Pool, From: from, At: r.At / 1000, ExpiresAt: r.ExpiresAt / 1000}, err
}
