package policy

import (
	"fmt"
	"time"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
)

// wotEvidence leaves out the distance, whose search is too dear for every verdict.
type wotEvidence struct {
	wot.Status
	// rooted is false on a network without founders, where nobody can join.
	rooted bool
}

var wotFacts = []*fact{
	{
		name: "wot.member", kind: cel.BoolType,
		yes: "the identity is a member of the web of trust", no: "the identity is not a member of the web of trust",
		read:  func(s Subject) ref.Val { return types.Bool(s.wot.Standing == wot.Member) },
		raise: func(s Subject, _ int64) string { return s.wot.joinAdvice() },
	},
	{
		name: "wot.certifications", kind: cel.IntType,
		read:  func(s Subject) ref.Val { return types.Int(s.wot.Received) },
		raise: func(s Subject, by int64) string { return s.wot.certifyAdvice(by) },
	},
	{
		name: "wot.issued", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.wot.Issued) },
	},
	{
		name: "wot.member_for", kind: cel.DurationType,
		read: func(s Subject) ref.Val {
			if s.wot.Standing != wot.Member {
				return types.Duration{}
			}
			return types.Duration{Duration: max(s.Now.Sub(time.UnixMilli(s.wot.JoinedAt)), 0).Truncate(time.Second)}
		},
		raise: func(s Subject, by int64) string {
			if s.wot.Standing != wot.Member {
				return s.wot.joinAdvice()
			}
			return "stay a member for another " + span(roundUp(by))
		},
	},
}

func (e wotEvidence) joinAdvice() string {
	switch {
	case !e.rooted:
		return ""
	case e.Received < e.Needed:
		return e.certifyAdvice(e.Needed - e.Received)
	case e.OpenUntil == 0:
		return "ask to come back with `repute wot renew`"
	case e.Setback.Reason == wot.TooFar:
		return "get certified by a member whom more sentries reach (`repute wot status` names some)"
	}
	return "wait for the chain to evaluate the request"
}

func (e wotEvidence) certifyAdvice(by int64) string {
	if !e.rooted {
		return ""
	}
	advice := fmt.Sprintf("get certified by %d more members who know you", by)
	if by == 1 {
		advice = "get certified by 1 more member who knows you"
	}
	switch {
	case e.Standing == wot.Undeclared:
		return "run `repute wot declare PSEUDONYM`, then " + advice
	case e.Standing == wot.Former && e.OpenUntil == 0:
		return "run `repute wot renew`, then " + advice
	}
	return advice
}

func (s *Subject) gatherWot(v *rule.View) (err error) {
	if err := wot.RequireWeb(v); refusal.CodeOf(err) == rule.NoRootOfTrust {
		return nil
	} else if err != nil {
		return err
	}
	// An unknown key has the zero account, which is undeclared like any other.
	s.wot.rooted = true
	a := s.Identity.Account
	if proved, is := v.Accounts.(atCheckpoint); is {
		s.wot.Status, err = wot.StatusGiven(v, a, proved.scores.Expired(a))
	} else {
		s.wot.Status, err = wot.StatusOf(v, a)
	}
	return err
}
