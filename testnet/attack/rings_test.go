package attack

import (
	"errors"
	"strings"
	"testing"

	"github.com/repute-net/repute/reputation/eigentrust"
)

func TestARingNeedsAsManyCorruptedAsCertifications(t *testing.T) {
	o := briefly("certification-ring", 30, "wot.member")
	// The steps give each corrupted member 6 turns in 30 days, and the Sybils' own add to them.
	if c := finalCount(reportOf(t, o), 0); c.SybilsAdmitted <= 6 || c.SybilsAdmitted != c.Sybils {
		t.Errorf("five corrupted members: %+v", c)
	}
	o.Budget.Corrupted, o.Days = 4, 10
	if c := finalCount(reportOf(t, o), 0); c.Sybils != 0 {
		t.Errorf("four corrupted members: %+v", c)
	}
}

func TestVouchesLiftARingAboveItsMembershipAlone(t *testing.T) {
	o := briefly("vouch-ring", 30, "score.general >= 43")
	o.Scenarios = append(o.Scenarios, "certification-ring")
	r := reportOf(t, o)
	if plain, vouched := finalCount(r, 0), r.Scenarios[1].Policies[0].Days[1]; plain.SybilsAdmitted != 0 || vouched.SybilsAdmitted == 0 {
		t.Errorf("without vouches %+v, and with them %+v", plain, vouched)
	}
}

func TestCreditsBoundThePlacesInAnotherPoolButNotInOnesOwn(t *testing.T) {
	o := briefly("puppet-pool", 6, `"commons" in pools`, `"puppets" in pools`)
	o.Budget.Credits, o.Budget.Corrupted = 1005, 0
	r := reportOf(t, o)
	// The betrayal pays less than one more fee.
	if c := finalCount(r, 0); c.SybilsAdmitted < 99 || c.SybilsAdmitted > 100 {
		t.Errorf("in the honest pool: %+v", c)
	}
	if c := finalCount(r, 1); c.SybilsAdmitted != c.Sybils || c.HonestRefused != c.Honest {
		t.Errorf("in the attacker's pool: %+v", c)
	}
	if found := strings.Join(r.Scenarios[0].Findings, " "); !strings.Contains(found, "It betrayed") {
		t.Errorf("no bounty was paid: %s", found)
	}
}

func TestBlameStopsAnInvitationTreeOnlyWithTheCommonBudget(t *testing.T) {
	settled, err := found(briefly("invitation-tree", 0), func(*town) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	for common, goesOn := range map[int64]bool{0: true, 1: false} {
		town, err := settled.fork(1)
		if err != nil {
			t.Fatal(err)
		}
		p := scaled(town.rules)
		p.SponsorCommonBudget = common
		if town.World, err = town.Fork(p); err != nil {
			t.Fatal(err)
		}
		a, err := beginInvitationTree(town)
		var byDay30 int
		for err == nil && town.day < 45 {
			if err = town.step(longStep, a.act); town.day == 30 {
				byDay30 = a.(*invitationTree).byFront
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		if later := a.(*invitationTree).byFront; byDay30 == 0 || (later > byDay30) != goesOn {
			t.Errorf("with sponsor_common_budget=%d, Sybils invited %d by day 30 and %d by day 45", common, byDay30, later)
		}
	}
}

func TestARingThatKnowsThePolicyStaysSmallEnoughToPass(t *testing.T) {
	o := briefly("trust-ring", 8, "trust >= 0.9", "trust >= 0.95", "wot.member && trust >= 0.9")
	r := reportOf(t, o)
	low, high, members := finalCount(r, 0), finalCount(r, 1), finalCount(r, 2)
	if high.SybilsAdmitted == 0 || high.SybilsAdmitted != high.Sybils || low.SybilsAdmitted <= high.SybilsAdmitted || members.SybilsAdmitted == 0 || members.SybilsAdmitted > low.SybilsAdmitted {
		t.Errorf("at 0.9: %+v; at 0.95: %+v; as members: %+v", low, high, members)
	}
	if found := r.Scenarios[0].Findings; len(found) != 2 || !strings.Contains(found[0], "of 0.9,") || !strings.Contains(found[1], "of 0.95,") {
		t.Errorf("the plays were %q", found)
	}
	o.Budget.Corrupted, o.Days = 0, 3
	if c := finalCount(reportOf(t, o), 0); c.Sybils != 0 {
		t.Errorf("with nobody corrupted: %+v", c)
	}
}

func TestBlamingItsRootsEmptiesATrustRing(t *testing.T) {
	town, err := found(briefly(trustRingName, 0), func(*town) error { return nil })
	if err == nil {
		town, err = town.fork(1)
	}
	if err != nil {
		t.Fatal(err)
	}
	town.aim = eigentrust.One * 9 / 10
	a, err := beginTrustRing(town)
	ring := a.(*trustRing)
	for err == nil && town.day < 5 {
		err = town.step(1, ring.act)
	}
	before, trustErr := town.trustOf(town.sybils)
	err = errors.Join(err, trustErr, town.rateAll(town.honestNodes()[:founders], ring.corrupted, -eigentrust.MaxRating), town.step(1, ring.act))
	after, trustErr := town.trustOf(town.sybils)
	if err = errors.Join(err, trustErr); err != nil || before < 5*eigentrust.One || after != 0 {
		t.Errorf("the Sybils held %d millionths, and %d a day after the founders blamed the corrupted: %v", before, after, err)
	}
}

func TestTheReachOfTrustHoldsARingToAThird(t *testing.T) {
	o := briefly(trustRingName, 10, "trust >= 0.9")
	within := finalCount(reportOf(t, o), 0)
	o.Set = []string{"trust_reach=0"}
	if without := finalCount(reportOf(t, o), 0); within.SybilsAdmitted == 0 || 3*within.SybilsAdmitted > without.SybilsAdmitted {
		t.Errorf("with the reach %+v, and without it %+v", within, without)
	}
}
