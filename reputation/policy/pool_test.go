package policy

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
)

func inClub(standing poolStanding) Subject {
	standing.record = pool.Pool{Name: "club", Fee: 2 * credit.One, Fund: 7_500_000, Members: 6, Destroyed: 2, Proofs: 1}
	s := member()
	s.pool = poolEvidence{standing}
	return s
}

func TestPoolsAreExplained(t *testing.T) {
	const ask = "ask for a place with `repute pool request club`, for a fee of 2 credits"
	const placed, unplaced = "the identity has a place in the pool club", "the identity has no place in the pool club; the policy needs one"
	in, out := inClub(poolStanding{member: true}), inClub(poolStanding{})
	expect(t, `"club" in pools`, in, placed, "")
	expect(t, `"club" in pools`, out, unplaced, ask)
	expect(t, `"club" in pools`, inClub(poolStanding{asked: true}), unplaced,
		fmt.Sprintf("wait for the operator of club, %s, to accept the request", pool.Pool{}.Operator.Words()))
	expect(t, `"club" in pools`, inClub(poolStanding{destroyed: true}), "a Sybil proof destroyed the identity's place in the pool club; the policy needs one", ask)
	expect(t, `!("club" in pools)`, in, placed+"; the policy needs it to have none", helpNone)
	expect(t, `"clb" in pools`, in, `there is no pool named "clb"`, helpNone)
	expect(t, `"clb" in pools || "club" in pools`, in, placed, "")
	expect(t, `pool["clb"].proofs == 0`, in, `there is no pool named "clb"`, "ask whoever set the policy to correct it")
	expect(t, `pool["club"].members >= 10`, in, `pool["club"].members is 6; the policy needs at least 10`, helpNone)
	expect(t, `pool["club"].destroyed_share <= 0.25 && pool["club"].fund == 7`, in,
		`pool["club"].destroyed_share is 0.25, which is at most 0.25 | pool["club"].fund is 7, which is exactly 7`, "")

	d := decide(t, `"club" in pools && pool["club"].proofs * 2 <= pool["club"].destroyed`, in)
	if !d.Allowed || len(d.Facts) != 3 || string(d.Facts["pools"]) != `["club"]` || string(d.Facts[`pool["club"].proofs`]) != "1" {
		t.Errorf("got %+v", d)
	}
}

func TestAPolicyNamesEveryPoolThatItReads(t *testing.T) {
	p, err := Compile(`"a" in pools || pool["b"].fund > pool["a"].fund`)
	if err != nil || !slices.Equal(p.Pools(), []string{"a", "b"}) {
		t.Fatalf("got %v, %v", p, err)
	}
	tooMany := `"p" in pools`
	for i := range maxPools {
		tooMany += fmt.Sprintf(` || "p%d" in pools`, i)
	}
	for text, advice := range map[string]string{
		`"a" + "b" in pools`:     "in quotes",
		`pools == ["a"]`:         "in quotes",
		`pool["a"] == pool["b"]`: "in quotes",
		`pool.a.members > 1`:     "in quotes",
		`"My Club" in pools`:     "not a pool's name",
		`pool["a"].size > 1`:     "a pool has members, fund",
		`pool["a"].fund > "1"`:   "does not apply",
		tooMany:                  "more than 16 pools",
	} {
		if _, err := Compile(text); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%s: got %v, want %q", text, err, advice)
		}
	}
}
