package distance_test

import (
	"testing"

	"github.com/repute-net/repute/reputation/wot/distance"
)

// clique adds members who all certify each other and joined at one date.
func clique(g *distance.Graph, size int, joined int64) (members []uint32) {
	for range size {
		n := g.AddNode()
		g.SetMember(n, true)
		g.SetJoined(n, joined)
		for _, m := range members {
			g.Link(m, n)
			g.Link(n, m)
		}
		members = append(members, n)
	}
	return members
}

func TestLaterSentriesShutNobodyOut(t *testing.T) {
	rule := distance.Rule{StepMax: 3, XPercent: 80}
	for _, c := range []struct {
		sybils, percent  int
		member, newcomer bool
	}{
		{sybils: 8},
		{sybils: 8, percent: 50, member: true, newcomer: true},
		{sybils: 30, percent: 50, member: true},
	} {
		g := &distance.Graph{}
		honest, sybils := clique(g, 10, 1), clique(g, c.sybils, 2)
		newcomer, fake := g.AddNode(), g.AddNode()
		g.Link(honest[0], newcomer)
		g.Link(sybils[0], fake)
		// It is StepMax steps from most seniors, which is enough only for a member.
		distant := g.AddNode()
		g.Link(newcomer, distant)
		for n, want := range map[uint32]bool{honest[0]: c.member, distant: false, newcomer: c.newcomer, fake: false} {
			if got := g.EvaluateWithSeniors(n, rule, c.percent); got.Passes != want || got.Senior != want {
				t.Errorf("%+v: identity %d got %+v", c, n, got)
			}
		}
		if got := g.EvaluateWithSeniors(honest[0], rule, c.percent); got.Passes && (got.Sentries != 9 || got.Reached != 9) {
			t.Errorf("%+v: the counts are not those of the other seniors: %+v", c, got)
		}
	}
}
