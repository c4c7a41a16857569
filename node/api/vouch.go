package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
)

// Of the first maxVouchesRead in each direction, the newest maxVouchesListed are shown.
const maxVouchesRead, maxVouchesListed = 1000, 100

func (s *Server) addVouchRoutes(l *listener) {
	routes := vouchHandlers{trustHandlers{s, l}}
	addJSON(l, routes.score, route{pattern: "GET /v1/scores", access: anyone, cost: 10,
		id: "get-score", summary: "Get an identity's score in a context, with its factors and the events behind them"})
	addJSON(l, routes.vouches, route{pattern: "GET /v1/vouches/{id}", access: anyone, cost: 25,
		id: "list-vouches", summary: "Get an identity's budgets, and the vouches that it gave and received"})
	addJSON(l, routes.vouch, route{pattern: "POST /v1/vouches", access: tokenHolder, status: http.StatusAccepted,
		id: "vouch", summary: "Vouch for an identity with the node's key"})
}

// vouchHandlers finds its subjects as the routes of trust do.
type vouchHandlers struct{ trustHandlers }

func (h vouchHandlers) vouch(ctx context.Context, in *withBody[wire.VouchRequest]) (sent wire.VouchSent, err error) {
	field, err := parseScoreContext(in.Body.Ctx)
	if err != nil {
		return sent, err
	}
	to, err := h.subject("to", in.Body.To)
	if err != nil {
		return sent, err
	}
	var epoch vouch.Epoch
	err = h.server.view(func(v *rule.View) error {
		epoch = vouch.EpochAt(max(v.Block.Time, time.Now().UnixMilli())) // a light node's view is of the past
		sent = wire.VouchSent{To: wire.Name{Words: to.String(), DID: to.Key.DID()}, Ctx: field.String(), Epoch: epoch.String(), CountsFrom: trust.CountsFrom(v)}
		return nil
	})
	if err == nil {
		draft := vouch.Draft(to.Key, field, epoch)
		draft.PayloadCID = in.Body.PayloadCID
		sent.Submission, err = h.server.act(ctx, draft)
	}
	return sent, err
}

func (h vouchHandlers) vouches(_ context.Context, in *trustInput) (answer wire.Vouches, err error) {
	who, err := h.subject("id", in.ID)
	if err != nil {
		return answer, err
	}
	err = h.server.view(func(v *rule.View) (err error) {
		answer, err = describeVouches(v, who)
		return err
	})
	return answer, err
}

func describeVouches(v *rule.View, h *rule.Holder) (answer wire.Vouches, err error) {
	rules, err := ruleset.Active(v)
	if err != nil {
		return answer, err
	}
	answer = wire.Vouches{
		Name: wire.Name{Words: h.String(), DID: h.Key.DID()}, Epoch: vouch.EpochAt(v.Block.Time).String(),
		Bond: fmt.Sprintf("The bond: if a jury convicts an identity within %d days of a vouch for it, the voucher loses %s%% of its own V.",
			rules.Vouch.BondWindowDays, rules.Vouch.BondDecay*100),
	}
	for _, ctx := range rule.Contexts {
		b, err := vouch.BudgetOf(v, h, ctx)
		if err != nil {
			return answer, err
		}
		described := wire.VouchBudget{Ctx: ctx.String(), Total: b.Total, Left: b.Left}
		if b.Obstacle != nil {
			described.Obstacle = &b.Obstacle.Message
		}
		answer.Budgets = append(answer.Budgets, described)
	}
	var moreGiven, moreReceived bool
	if answer.Given, moreGiven, err = listVouches(v, h.Account, vouch.Given); errors.Is(err, light.ErrNoLists) {
		answer.Given, answer.Received, answer.Partial = []wire.Vouch{}, []wire.Vouch{}, true
		return answer, nil
	} else if err != nil {
		return answer, err
	}
	answer.Received, moreReceived, err = listVouches(v, h.Account, vouch.Received)
	answer.Truncated = moreGiven || moreReceived
	return answer, err
}

func listVouches(v *rule.View, own identity.Account, each func(*rule.View, identity.Account, vouch.Visitor) error) (list []wire.Vouch, more bool, err error) {
	var all []vouch.Vouch
	err = each(v, own, func(u vouch.Vouch) (bool, error) {
		all = append(all, u)
		return len(all) < maxVouchesRead, nil
	})
	slices.SortStableFunc(all, func(a, b vouch.Vouch) int { return cmp.Compare(b.At, a.At) })
	list = []wire.Vouch{}
	for _, u := range all[:min(len(all), maxVouchesListed)] {
		other := u.From
		if other == own {
			other = u.To
		}
		name, err := nameOf(v, other)
		if err != nil {
			return nil, false, err
		}
		list = append(list, wire.Vouch{Name: name, Ctx: u.Context.String(), Epoch: u.Epoch.String(), CID: u.Event.String(), At: u.At / 1000, Until: u.Until / 1000})
	}
	return list, len(all) > len(list), err
}
