package api

import (
	"cmp"
	"context"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// read is Server.view on a network that has juries.
func (h juryHandlers) read(read func(*rule.View) error) error {
	return juryRefused(h.server.node.View(func(v *rule.View) error {
		if err := trust.RequireRoot(v); err != nil {
			return err
		}
		return read(v)
	}))
}

type juryCasesInput struct {
	About string `query:"about" doc:"Only cases in which this identity is a party or a juror."`
	Open  bool   `query:"open" doc:"Only cases that are being heard."`
	After string `query:"after" doc:"The next of the page before."`
	Limit int    `query:"limit" minimum:"1" maximum:"100" default:"25"`
}

func (h juryHandlers) cases(_ context.Context, in *juryCasesInput) (page wire.JuryCases, err error) {
	filter, after := jury.Filter{Open: in.Open}, event.ID{}
	if in.About != "" {
		about, err := h.server.namedOrOwn(h.listener, "about", in.About)
		if err != nil {
			return page, err
		}
		filter.Involving = &about.Account
	}
	if in.After != "" {
		if after, err = parseCaseID("after", in.After); err != nil {
			return page, err
		}
	}
	err = h.read(func(v *rule.View) error {
		found, more, err := jury.List(v, filter, after, in.Limit)
		if err != nil {
			return err
		}
		if more {
			page.Next = found[len(found)-1].ID.String()
		}
		page.Cases = make([]wire.JuryCase, len(found))
		for i, k := range found {
			if page.Cases[i], err = describeJuryCase(v, k); err != nil {
				return err
			}
		}
		return nil
	})
	return page, err
}

type juryCaseInput struct {
	ID string `path:"id"`
}

func (h juryHandlers) oneCase(_ context.Context, in *juryCaseInput) (described wire.JuryCase, err error) {
	id, err := parseCaseID("id", in.ID)
	if err != nil {
		return described, err
	}
	err = h.read(func(v *rule.View) error {
		k, err := jury.Get(v, id)
		if err == nil {
			described, err = describeJuryCase(v, k)
		}
		return err
	})
	return described, err
}

func describeJuryCase(v *rule.View, k *jury.Case) (wire.JuryCase, error) {
	reporter, reporterErr := nameOf(v, k.Reporter)
	target, targetErr := nameOf(v, k.Target)
	described := wire.JuryCase{
		ID: k.ID.String(), Plea: k.Plea, Reporter: reporter, Target: target, Context: k.Context.String(), Reason: k.Reason,
		Stage: string(k.Stage), Until: k.Until / 1000, UntilHeight: k.UntilHeight, Verdict: describeJuryVote(k.Verdict), Fine: k.Fine,
		Choices: describeEach(k.Choices(), func(o jury.Outcome) string { return string(o) }),
		Rounds:  describeEach(k.Rounds, describeJuryRound),
	}
	if k.Stage == jury.Appealable {
		described.Appellant = k.Loser().Words().String()
	}
	return described, cmp.Or(reporterErr, targetErr)
}

func describeJuryRound(r jury.Round) wire.JuryRound {
	return wire.JuryRound{
		OpenedAt: r.OpenedAt / 1000, Evidence: r.Evidence, Size: r.Size, Quorum: r.Quorum,
		Verdict: describeJuryVote(r.Verdict), DecidedAt: r.DecidedAt / 1000,
		Seats: describeEach(r.Seats, func(s jury.Seat) wire.JurySeat {
			return wire.JurySeat{Words: s.Juror.Words().String(), Filled: s.Filled, Committed: s.Committed(), Vote: describeJuryVote(s.Vote), Paid: s.Paid}
		}),
	}
}

func describeJuryVote(vote jury.Vote) *wire.JuryVote {
	if vote.Outcome == "" {
		return nil
	}
	return &wire.JuryVote{Outcome: string(vote.Outcome), Severity: vote.Severity}
}
