package api

import (
	"context"
	"encoding/hex"
	"errors"
	"net/http"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
)

func (s *Server) addTrustRoutes(l *listener) {
	routes := trustHandlers{s, l}
	addJSON(l, routes.table, route{pattern: "GET /v1/trust", access: anyone,
		id: "get-trust-table", summary: "Describe the scoring period's table, and say when the next comes"})
	addJSON(l, routes.standing, route{pattern: "GET /v1/trust/{id}", access: anyone, cost: 5,
		id: "get-trust", summary: "Get an identity's trust and capabilities"})
	addJSON(l, routes.ratings, route{pattern: "GET /v1/trust/{id}/ratings", access: anyone, cost: 25,
		id: "list-ratings", summary: "List the ratings that an identity received or gave"})
	addJSON(l, routes.rate, route{pattern: "POST /v1/ratings", access: tokenHolder, status: http.StatusAccepted,
		id: "rate", summary: "Rate an identity with the node's key"})
}

type trustHandlers struct {
	server   *Server
	listener *listener
}

func trustFraction(millionths int64) float64 { return float64(millionths) / rule.One }

// subject returns the identity that a field names. A frozen key names none, or
// whoever stole it could point to its former owner's trust.
func (t trustHandlers) subject(field, text string) (*rule.Holder, error) {
	if err := t.server.view(trust.RequireRoot); err != nil {
		return nil, err
	}
	found, err := t.server.namedOrOwn(t.listener, field, text)
	if err != nil {
		return nil, err
	}
	if found.Role == rule.Frozen {
		return nil, refused(found.Permit(rule.AnyDevice), nil, http.StatusUnprocessableEntity)
	}
	return &found.Holder, nil
}

func (t trustHandlers) table(context.Context, *none) (table wire.TrustTable, err error) {
	err = t.server.view(func(v *rule.View) (err error) {
		if err = trust.RequireRoot(v); err == nil {
			table, err = describeTrustTable(v)
		}
		return err
	})
	return table, err
}

func describeTrustTable(v *rule.View) (wire.TrustTable, error) {
	seal, _, err := period.Sealed(v)
	schedule := period.ScheduleOf(v.Params)
	next := schedule.After(seal.Height)
	at := schedule.InForceAt(next)
	return wire.TrustTable{
		Height: seal.Height, Digest: hex.EncodeToString(seal.Digest[:]), NextHeight: next, NextFrom: at,
		NextIn: int64(at+1-v.Block.Height) * v.Params.BlockSeconds, CountsFrom: trust.CountsFrom(v),
	}, err
}

type trustInput struct {
	ID string `path:"id" doc:"A did:key, a key in hex or four words; on the owner's listener also me."`
}

func (t trustHandlers) standing(_ context.Context, in *trustInput) (answer wire.Trust, err error) {
	h, err := t.subject("id", in.ID)
	if err != nil {
		return answer, err
	}
	err = t.server.view(func(v *rule.View) (err error) {
		answer, err = describeTrust(v, h)
		return err
	})
	return answer, err
}

func describeTrust(v *rule.View, h *rule.Holder) (answer wire.Trust, err error) {
	table, err := v.Table()
	if err != nil {
		return answer, err
	}
	amount, err := trust.Of(v, h.Account)
	if err != nil {
		return answer, err
	}
	answer = wire.Trust{
		Name: wire.Name{Words: h.String(), DID: h.Key.DID()}, Trust: trustFraction(amount),
		Distrusted: table.Distrusted(h.Account), Mature: v.RequireMature(h) == nil, MatureFrom: h.MatureAt,
		Capabilities: describeEach(trust.Capabilities, func(c trust.Capability) wire.Capability {
			needs := c.Threshold(v.Params)
			return wire.Capability{Name: c.String(), Needs: trustFraction(needs), Has: amount >= needs}
		}),
	}
	if amount == 0 {
		reason, err := trust.WhyNone(v, table, h, wot.Endorsers, vouch.Endorsers)
		if errors.Is(err, light.ErrNoLists) {
			reason = "no trust had reached it at the final checkpoint; a full node can say why"
		} else if err != nil {
			return answer, err
		}
		answer.Reason = &reason
	}
	if answer.Founder, err = trust.IsFounder(v, h.Account); err != nil {
		return answer, err
	}
	if answer.RatingsGiven, answer.RatingsSaved, err = trust.Usage(v, h.Account); err != nil {
		return answer, err
	}
	answer.Table, err = describeTrustTable(v)
	return answer, err
}

type ratingsInput struct {
	ID        string `path:"id" doc:"A did:key, a key in hex or four words; on the owner's listener also me."`
	Direction string `query:"direction" enum:"received,given" default:"received"`
	After     string `query:"after" doc:"The next of the previous answer."`
	Limit     int    `query:"limit" minimum:"1" maximum:"100" default:"100" doc:"The most to list."`
}

func (t trustHandlers) ratings(_ context.Context, in *ratingsInput) (wire.Ratings, error) {
	page, direction := wire.Ratings{Ratings: []wire.Rating{}}, trust.Received
	if in.Direction == "given" {
		direction = trust.Given
	}
	var last identity.Account
	if in.After != "" && last.UnmarshalText([]byte(in.After)) != nil {
		return page, malformed("after must be the next of an earlier answer")
	}
	h, err := t.subject("id", in.ID)
	if err != nil {
		return page, err
	}
	err = t.server.view(func(v *rule.View) error {
		return direction.Each(v, h.Account, last, func(other identity.Account, value int8) (bool, error) {
			if len(page.Ratings) == in.Limit {
				page.Next = new(last.String())
				return false, nil
			}
			name, err := nameOf(v, other)
			if err != nil {
				return false, err
			}
			amount, err := trust.Of(v, other)
			page.Ratings, last = append(page.Ratings, wire.Rating{Name: name, Value: int64(value), Trust: trustFraction(amount)}), other
			return true, err
		})
	})
	return page, err
}

func (t trustHandlers) rate(ctx context.Context, in *withBody[wire.RatingRequest]) (sent wire.RatingSent, err error) {
	if in.Body.Value == nil {
		return sent, malformed("value is missing; give a whole number from -10 to 10, where 0 withdraws a rating")
	}
	to, err := t.subject("to", in.Body.To)
	if err != nil {
		return sent, err
	}
	err = t.server.view(func(v *rule.View) error {
		sent = wire.RatingSent{To: wire.Name{Words: to.String(), DID: to.Key.DID()}, CountsFrom: trust.CountsFrom(v)}
		return nil
	})
	if err == nil {
		sent.Submission, err = t.server.act(ctx, trust.RatingDraft(to.Key, *in.Body.Value))
	}
	return sent, err
}
