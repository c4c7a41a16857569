package policy

import (
	"testing"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
)

func TestAScoreIsJudgedPerContextAndAdviceNamesWhatHasRoom(t *testing.T) {
	s := trustedAt(0)
	s.vouch.rules = new(params.StandardRuleset())
	s.vouch.scores[rule.Commerce] = rule.Score{Value: 500_000}
	s.vouch.scores[rule.Hiring] = rule.Score{Value: 410_000, K: rule.One, T: 200_000}
	expect(t, "score.commerce >= 50", s, "score.commerce is 50, which is at least 50", "")
	expect(t, "score.hiring >= 50", s, "score.hiring is 41; the policy needs at least 50",
		"gain 9 more points by getting vouches in hiring from people in different circles (up to 22.5), "+
			"by anchoring other accredited credentials (up to 16); what happens now counts in about 1 h")
	expect(t, "score.hiring >= 80", s, "score.hiring is 41; the policy needs at least 80", helpNone)
	expect(t, "score.general > 0", member(), "score.general is 0; the policy needs more than 0", helpNone)
}
