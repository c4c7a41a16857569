package api

import (
	"context"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/sponsor"
)

type sponsoringInput struct {
	ID string `path:"id" doc:"Words or a key; on the owner's listener, also me."`
}

func (s *Server) sponsoring(l *listener) func(context.Context, *sponsoringInput) (wire.Sponsoring, error) {
	return func(_ context.Context, in *sponsoringInput) (answer wire.Sponsoring, err error) {
		who, err := s.namedOrOwn(l, "id", in.ID)
		if err != nil {
			return answer, err
		}
		err = s.view(func(v *rule.View) (err error) {
			if answer, err = describeSponsoring(v, &who.Holder); err == nil {
				answer.SponsoredBy, err = sponsorOf(v, who.Account)
			}
			return err
		})
		return answer, err
	}
}

func describeSponsoring(v *rule.View, who *rule.Holder) (wire.Sponsoring, error) {
	standing, err := sponsor.StandingOf(v, who)
	if err != nil {
		return wire.Sponsoring{}, err
	}
	p := v.Params
	answer := wire.Sponsoring{
		CanSponsor: standing.Obstacle == nil,
		Trust:      float64(standing.Trust) / rule.One, TrustNeeded: float64(p.SponsorMinTrust) / rule.One,
		Places: standing.Places, MaxPlaces: p.SponsorSavings, PlaceSeconds: p.SponsorIntervalSeconds,
		Strikes: standing.Strikes, Cost: float64(rule.One-standing.Kept) / rule.One,
		Sponsored: standing.Sponsored, Newcomers: []wire.Newcomer{},
		Invitations: describeEach(standing.Invitations, func(i sponsor.Invitation) wire.Invitation {
			return wire.Invitation{ID: i.ID.String(), ExpiresAt: i.Expires / 1000}
		}),
	}
	if why := standing.Obstacle; why != nil {
		answer.Obstacle, answer.ObstacleCode = why.Message, string(why.Code)
	}
	for _, n := range standing.Newcomers {
		name, err := nameOf(v, n.Newcomer)
		if err != nil {
			return answer, err
		}
		answer.Newcomers = append(answer.Newcomers, wire.Newcomer{
			Name: name, SponsoredAt: n.At / 1000, Invited: n.Invited, LiableUntil: n.LiableUntil(p) / 1000,
			Abusive: n.Abusive, Cost: float64(n.Cost) / rule.One,
		})
	}
	answer.Identity, err = nameOf(v, who.Account)
	return answer, err
}

// sponsorOf returns nil for an identity that was not sponsored.
func sponsorOf(v *rule.View, newcomer identity.Account) (*wire.Name, error) {
	origin, sponsored, err := sponsor.Of(v, newcomer)
	if !sponsored {
		return nil, err
	}
	name, err := nameOf(v, origin.Sponsor)
	return &name, err
}
