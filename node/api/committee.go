package api

import (
	"cmp"
	"context"
	"encoding/hex"
	"net/http"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

func (s *Server) addCommitteeRoutes(l *listener) {
	addJSON(l, s.committee, route{pattern: "GET /v1/committee", access: anyone, cost: 20,
		id: "get-committee", summary: "Get the committee that the newest block names, and its next draw"})
	addJSON(l, s.committeeDuty, route{pattern: "GET /v1/committee/duty", access: tokenHolder,
		id: "committee-duty", summary: "Say what part the node has in the committee"})
	addJSON(l, s.changeCommittee(func(ctx context.Context) (event.ID, error) { return s.node.Member().Join(ctx) }), route{
		pattern: "POST /v1/committee/join", access: tokenHolder, id: "committee-join", summary: "Publish the node's voting key, and enter the draws"})
	addJSON(l, s.changeCommittee(func(ctx context.Context) (event.ID, error) { return s.node.Member().Leave(ctx) }), route{
		pattern: "POST /v1/committee/leave", access: tokenHolder, id: "committee-leave", summary: "Stay out of later draws"})
}

func (s *Server) committee(context.Context, *none) (out wire.Committee, err error) {
	err = s.view(func(v *rule.View) error {
		named, namedErr := committee.Named(v)
		term, err := committee.TermOf(v)
		if err = cmp.Or(namedErr, err); err != nil {
			return err
		}
		hash := named.Hash()
		out = wire.Committee{
			Number: named.Number, Hash: hex.EncodeToString(hash[:]), Since: term.Since, Quorum: named.Quorum(),
			Draw: wire.CommitteeDraw{Open: term.Draw != nil, At: term.Until / 1000, Volunteers: term.Volunteers},
		}
		if term.Draw != nil {
			out.Draw.Tickets = len(term.Draw.Tickets)
		}
		for _, seat := range named.Seats {
			name, nameErr := nameOf(v, seat.Account)
			founder, err := trust.IsFounder(v, seat.Account)
			if err = cmp.Or(nameErr, err); err != nil {
				return err
			}
			described := wire.CommitteeSeat{Name: name, Founder: founder}
			if !seat.Key.IsZero() {
				described.BLSKey = hex.EncodeToString(seat.Key[:])
			}
			out.Seats = append(out.Seats, described)
		}
		return nil
	})
	return out, err
}

func (s *Server) committeeDuty(context.Context, *none) (duty wire.CommitteeDuty, err error) {
	err = s.view(func(v *rule.View) error {
		status, err := s.node.Member().Status(v)
		duty = wire.CommitteeDuty{Standing: string(status.Standing), Why: status.Why, Seated: status.Seated}
		return err
	})
	return duty, err
}

func (s *Server) changeCommittee(change func(context.Context) (event.ID, error)) func(context.Context, *none) (wire.CommitteeChange, error) {
	return func(ctx context.Context, in *none) (out wire.CommitteeChange, err error) {
		id, err := change(ctx)
		if err != nil {
			return out, refused(err, submissionStatuses, http.StatusUnprocessableEntity)
		}
		if id != (event.ID{}) {
			out.CID = id.String()
		}
		out.CommitteeDuty, err = s.committeeDuty(ctx, in)
		return out, err
	}
}
