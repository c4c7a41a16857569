package api

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/advice"
)

const (
	maxWotListed  = 100
	maxWotHelpers = 10
)

// wotReader describes the web of trust as one view has it.
type wotReader struct {
	*rule.View
	wot.Summary
	// partial readers can't scan, and so know no graph and no Summary.
	partial bool
}

// reader has no Summary yet.
func (h wotHandlers) reader(v *rule.View) wotReader {
	return wotReader{View: v, partial: h.server.node == nil}
}

func (h wotHandlers) read(describe func(wotReader) error) error {
	return h.server.view(func(v *rule.View) (err error) {
		if err := wot.RequireWeb(v); err != nil {
			return err
		}
		r := h.reader(v)
		if !r.partial {
			if r.Summary, err = wot.Summarize(v); err != nil {
				return err
			}
		}
		return describe(r)
	})
}

func (r wotReader) statusOf(a identity.Account) (wot.Status, error) {
	if !r.partial {
		return wot.StatusOf(r.View, a)
	}
	table, err := r.Table()
	if err != nil {
		return wot.Status{}, err
	}
	scores, ok := table.(policy.Scores)
	if !ok {
		return wot.Status{}, errors.New("a light node's table must be its checkpoint's scores")
	}
	return wot.OutlineOf(r.View, a, scores.Expired(a))
}

func (r wotReader) name(a identity.Account) (wire.WotName, wot.Status, error) {
	s, err := r.statusOf(a)
	if err != nil {
		return wire.WotName{}, s, err
	}
	name, err := nameOf(r.View, a)
	member := s.Standing == wot.Member
	sentry := member && !r.partial && s.Issued >= r.Requirement && (s.Received >= r.Requirement || wot.DistanceRule(r.Params).Older)
	return wire.WotName{Name: name, Pseudonym: s.Pseudonym, Member: member, Sentry: sentry}, s, err
}

type wotStatusInput struct {
	ID string `path:"id" doc:"A did:key, a key in hex, four words or a pseudonym; on the owner's listener also me."`
}

func (h wotHandlers) status(_ context.Context, in *wotStatusInput) (answer wire.WotStatus, err error) {
	subject, err := h.subject("id", in.ID)
	if err != nil {
		return answer, err
	}
	err = h.read(func(r wotReader) (err error) {
		answer, err = r.status(subject.Account)
		return err
	})
	return answer, err
}

func (r wotReader) status(a identity.Account) (answer wire.WotStatus, err error) {
	name, s, err := r.name(a)
	if err != nil {
		return answer, err
	}
	answer = wire.WotStatus{
		WotName: name, State: string(s.Standing), Setback: string(s.Setback.Reason), Warning: advice.Loss(s),
		ExpiresAt: s.OpenUntil / 1000, CertifiedUntil: s.CertifiedUntil / 1000, Renewing: s.Asked && s.Standing != wot.Candidate,
		Certifications: s.Received, Needed: s.Needed, Helpers: []wire.WotHelper{},
		Stock: s.StockLeft, MaxStock: r.Params.SigStock, NextTurnAt: s.NextTurn / 1000,
	}
	if name.Member {
		answer.ExpiresAt = s.ExpiresAt / 1000
	}
	if r.partial {
		err = r.listQueueOnly(a, &answer)
		return answer, err
	}
	d, err := wot.DistanceOf(r.View, a)
	if err != nil {
		return answer, err
	}
	incoming, err := wot.WaitingFor(r.View, a, maxWotListed)
	if err != nil {
		return answer, err
	}
	answer.Missing, answer.Warning = advice.Missing(s, d, incoming), cmp.Or(advice.Warning(r.View, s), answer.Warning)
	answer.Distance = wire.WotDistance{Sentries: d.Sentries, Reached: d.Reached, Needed: d.Needed, Steps: d.Steps, Passes: d.Passes, Senior: d.Senior}
	if err := r.listCertifications(a, incoming, &answer); err != nil {
		return answer, err
	}
	if s.Received < s.Needed || !d.Passes || name.Member && answer.Warning != "" {
		answer.Helpers, err = r.helpers(a, d)
	}
	return answer, err
}

// listQueueOnly fills in the one list that an identity's own record holds.
func (r wotReader) listQueueOnly(a identity.Account, answer *wire.WotStatus) error {
	answer.Partial, answer.Missing, answer.Incoming = true, []string{}, []wire.WotWaiting{}
	answer.Received, answer.Issued = []wire.WotCertification{}, []wire.WotCertification{}
	queue, err := wot.WaitingFrom(r.View, a)
	if err == nil {
		answer.Queue, err = byOtherEnd(a, queue, r.waiting)
	}
	return err
}

func (r wotReader) listCertifications(a identity.Account, incoming []wot.Certification, answer *wire.WotStatus) error {
	received, err := wot.Received(r.View, a, maxWotListed)
	if err != nil {
		return err
	}
	issued, err := wot.Issued(r.View, a)
	if err != nil {
		return err
	}
	queue, err := wot.WaitingFrom(r.View, a)
	if err != nil {
		return err
	}
	slices.SortStableFunc(issued, func(x, y wot.Certification) int { return cmp.Compare(x.ExpiresAt, y.ExpiresAt) })
	if answer.Received, err = byOtherEnd(a, received, r.inForce); err != nil {
		return err
	}
	if answer.Issued, err = byOtherEnd(a, issued[:min(len(issued), maxWotListed)], r.inForce); err != nil {
		return err
	}
	if answer.Incoming, err = byOtherEnd(a, incoming, r.waiting); err != nil {
		return err
	}
	answer.Queue, err = byOtherEnd(a, queue, r.waiting)
	return err
}

// byOtherEnd describes certifications from or to an identity.
func byOtherEnd[T any](a identity.Account, list []wot.Certification, describe func(wot.Certification, identity.Account) (T, error)) (described []T, err error) {
	described = make([]T, len(list))
	for i, c := range list {
		other := c.Issuer
		if other == a {
			other = c.Receiver
		}
		if described[i], err = describe(c, other); err != nil {
			return nil, err
		}
	}
	return described, nil
}

func (r wotReader) inForce(c wot.Certification, other identity.Account) (wire.WotCertification, error) {
	name, _, err := r.name(other)
	return wire.WotCertification{WotName: name, ExpiresAt: c.ExpiresAt / 1000}, err
}

func (r wotReader) waiting(c wot.Certification, other identity.Account) (wire.WotWaiting, error) {
	name, _, err := r.name(other)
	if err != nil {
		return wire.WotWaiting{}, err
	}
	receiver, err := r.statusOf(c.Receiver)
	dies := c.ExpiresAt
	if receiver.Standing == wot.Candidate {
		dies = min(dies, receiver.OpenUntil)
	}
	return wire.WotWaiting{WotName: name, TurnAt: c.TurnAt / 1000, DiesAt: dies / 1000, InTime: advice.InTime(c, receiver)}, err
}

// helpers prefers those who bring sentries within reach. Once the distance
// passes, any member's certification is as good as another's.
func (r wotReader) helpers(a identity.Account, d wot.Distance) ([]wire.WotHelper, error) {
	found, err := wot.Helpers(r.View, a, maxWotHelpers)
	if err == nil && len(found) == 0 && d.Passes {
		found, err = wot.Certifiers(r.View, a, maxWotHelpers)
	}
	if err != nil {
		return nil, err
	}
	helpers := make([]wire.WotHelper, len(found))
	for i, helper := range found {
		name, s, err := r.name(helper.Account)
		if err != nil {
			return nil, err
		}
		helpers[i] = wire.WotHelper{WotName: name, Gain: helper.Gain, NextTurnAt: s.NextTurn / 1000}
	}
	return helpers, nil
}

type wotMembersInput struct {
	After string `query:"after" doc:"The next of the previous answer."`
	Limit int    `query:"limit" minimum:"1" maximum:"100" default:"100" doc:"The most to list."`
}

func (h wotHandlers) members(_ context.Context, in *wotMembersInput) (page wire.WotMembers, err error) {
	var after identity.Account
	if in.After != "" && after.UnmarshalText([]byte(in.After)) != nil {
		return page, malformed("after must be the next of an earlier answer")
	}
	err = h.read(func(r wotReader) error {
		members, next, err := wot.Roll(r.View, after, in.Limit)
		if err != nil {
			return err
		}
		page = wire.WotMembers{Total: r.Members, Requirement: r.Requirement, Members: make([]wire.WotMember, len(members))}
		if next != nil {
			page.Next = new(next.String())
		}
		for i, a := range members {
			name, s, err := r.name(a)
			if err != nil {
				return err
			}
			page.Members[i] = wire.WotMember{WotName: name, Received: s.Received, Issued: s.Issued, ExpiresAt: s.ExpiresAt / 1000}
		}
		return nil
	})
	return page, err
}
