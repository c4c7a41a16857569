package attack

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/repute-net/repute/reputation/edgelist"
)

// briefly returns the options of a short run in a small community.
func briefly(scenario string, days int, policies ...string) Options {
	o := Defaults()
	o.Scenarios, o.Days, o.Honest, o.Policies = []string{scenario}, days, 30, policies
	return o
}

func reportOf(t *testing.T, o Options) Report {
	t.Helper()
	r, err := Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// finalCount returns the last day of the first scenario under the nth policy.
func finalCount(r Report, n int) Count {
	days := r.Scenarios[0].Policies[n].Days
	return days[len(days)-1]
}

func TestAGPURegistersAtMost50000InADayWhileAnInvitedNewcomerJoins(t *testing.T) {
	o := briefly("flood", 1, "anyone", "lenient", "sponsored && age < duration('24h')")
	o.Honest = Defaults().Honest
	r := reportOf(t, o)
	// The drain alone lets in 4 for each of 5,760 blocks.
	if n := *r.Registrations; n > 50_000 || n < 4*5760 || finalCount(r, 0).SybilsAdmitted != n {
		t.Errorf("%d registrations, and anyone gives %+v", n, finalCount(r, 0))
	}
	if c := finalCount(r, 1); c.SybilsAdmitted != 0 {
		t.Errorf("lenient admits day-old keys: %+v", c)
	}
	if c := finalCount(r, 2); c.Honest-c.HonestRefused != 1 || finalCount(r, 0).HonestRefused != 0 {
		t.Errorf("the invited newcomer did not join on the first day: %+v", c)
	}
}

func TestAFloodPricesOutOnlyThoseWithNoInvitation(t *testing.T) {
	o := briefly("flood", 10)
	o.Budget.HashRate = 1e15
	town, err := found(o, func(*town) error { return nil })
	if err == nil {
		town, err = town.fork(1)
	}
	if err != nil {
		t.Fatal(err)
	}
	invited, alone := &town.people[28], &town.people[29]
	invited.arrives, invited.invitable, alone.arrives, alone.invitable = 1, true, 1, false
	if err := town.step(1, newFlood(town).act); err != nil {
		t.Fatal(err)
	}
	if !invited.joined || alone.joined || town.price < 50 {
		t.Errorf("at %d bits, the invited joined: %t, and the other: %t", town.price, invited.joined, alone.joined)
	}
}

func TestAFarmEarnsBalanceButNoTrust(t *testing.T) {
	o := briefly("challenge-farm", 2, "balance >= 150 && solved >= 5", "moderate")
	r := reportOf(t, o)
	if balance, trust := finalCount(r, 0), finalCount(r, 1); balance.SybilsAdmitted < 20_000 || trust.SybilsAdmitted != 0 {
		t.Errorf("balance gives %+v, and trust %+v", balance, trust)
	}
	o.Budget.Uptime = 0
	if c := finalCount(reportOf(t, o), 0); c.Sybils != 0 {
		t.Errorf("machines that never run gave %+v", c)
	}
}

func TestAFarmKeepsItsBalanceWhenChallengesAreRarerThanSteps(t *testing.T) {
	if c := finalCount(reportOf(t, briefly("challenge-farm", 150, "balance >= 150")), 0); c.SybilsAdmitted < c.Sybils/2 {
		t.Errorf("%+v", c)
	}
}

func TestOnlyAMajorityCensorsWithEffect(t *testing.T) {
	for share, harms := range map[int]bool{40: false, 60: true} {
		o := briefly("censorship", 2, "ignored == 0")
		o.Budget.MinerShare = share
		if c := finalCount(reportOf(t, o), 0); (c.HonestRefused >= founders) != harms || !harms && c.HonestRefused > 0 {
			t.Errorf("%d%% of the mining gives %+v", share, c)
		}
	}
}

func TestTheSameSeedGivesTheSameBytes(t *testing.T) {
	encoded := func(seed uint64) []byte {
		o := briefly("", 3, "trust >= 0.95")
		o.Scenarios, o.Seed, o.Budget.HashRate = nil, seed, 1e6
		r := reportOf(t, o)
		r.Seed = 0
		data, err := json.Marshal(r)
		page, pageErr := r.HTML()
		if err = errors.Join(err, pageErr); err != nil || len(r.Scenarios) != len(scenarios) {
			t.Fatal(len(r.Scenarios), err)
		}
		return append(data, page...)
	}
	if first := encoded(7); !bytes.Equal(first, encoded(7)) || bytes.Equal(first, encoded(8)) {
		t.Error("the report does not follow from the seed")
	}
}

func TestThePageKeepsAPolicyAsText(t *testing.T) {
	page, err := reportOf(t, briefly("flood", 1, `"<script>alert(1)</script>" != ""`)).HTML()
	if err != nil || bytes.Contains(page, []byte("<script")) || !bytes.Contains(page, []byte("&lt;script&gt;alert(1)")) {
		t.Errorf("%v:\n%s", err, page)
	}
}

func TestAnEdgeListDecidesWhoIsTrusted(t *testing.T) {
	// 20 know each other, and 5 pairs know nobody else. By day 1, 25 have arrived.
	rows := "\ufeffsource,target,rating\r\n"
	for n := range 20 * 6 {
		rows += fmt.Sprintf("p%d,p%d,5\r\n", n/6, (n/6+1+n%6)%20)
	}
	for n := range 5 {
		rows += fmt.Sprintf("a%d,b%[1]d,5\r\n", n)
	}
	path := filepath.Join(t.TempDir(), "edges.csv")
	err := os.WriteFile(path, []byte(rows), 0o600)
	o := briefly("flood", 1, "trust > 0")
	if o.Honest = 200; err == nil {
		o.Graph, err = edgelist.ReadRatings(path)
	}
	if err != nil {
		t.Fatal(err)
	}
	r := reportOf(t, o)
	if c := finalCount(r, 0); r.Honest != 30 || c.Honest != 25 || c.HonestRefused != 5 || !strings.Contains(r.Method[0], "edge list") {
		t.Errorf("of %d people: %+v", r.Honest, c)
	}
}

func TestARunStopsWhenAsked(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, Defaults()); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestAFarmDoesNotStopMembersEarning(t *testing.T) {
	solved := func(set ...string) uint64 {
		o := briefly("challenge-farm", 1)
		o.Set = set
		town, err := found(o, func(*town) error { return nil })
		if err == nil {
			town, err = town.fork(1)
		}
		if err != nil {
			t.Fatal(err)
		}
		founder := &town.people[0]
		founder.solved = 0
		if err := town.step(1, (&farm{flood: newFlood(town)}).act); err != nil {
			t.Fatal(err)
		}
		return founder.solved
	}
	// Running 90% of a day, a node earns 648 challenges at the standard interval.
	if sheltered, exposed := solved(), solved("member_stretch_millis=0"); sheltered < 640 || exposed > 1 {
		t.Errorf("in a day a founder solved %d challenges, and %d with no shelter", sheltered, exposed)
	}
}

func TestSetChangesTheRulesThatAScenarioMeets(t *testing.T) {
	o := briefly("flood", 1, "anyone")
	usual := *reportOf(t, o).Registrations
	o.Set = []string{" RegistrationDrain = 1"}
	// Three fewer in each of 5,760 blocks, less what a lower price gives back.
	if r := reportOf(t, o); usual-*r.Registrations < 2*5760 || !strings.Contains(r.Method[2], "RegistrationDrain = 1") {
		t.Errorf("%d registrations against %d: %s", *r.Registrations, usual, r.Method[2])
	}
	for set, want := range map[string]string{
		"block_seconds=1": "set must be NAME=VALUE for one of registration_bits, ",
		"stepMax":         "not of the form NAME=VALUE",
		"stepMax=0":       "stepMax must be between 1 and 32",
	} {
		o.Set = []string{set}
		if _, err := Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", set, err)
		}
	}
}

func TestAReportNamesTheCorruptedThatItReallyHad(t *testing.T) {
	o := briefly("trust-ring", 1, "trust >= 0.9")
	if r := reportOf(t, o); r.Warning != "" || r.Budget != o.Budget {
		t.Errorf("with members to spare: %s", r.Terms())
	}
	o.Budget.Corrupted = maxCorrupted
	r := reportOf(t, o)
	had := fmt.Sprintf(" %d corrupted members", r.Budget.Corrupted)
	if !strings.Contains(r.Scenarios[0].Findings[0], had) || !strings.Contains(r.Terms(), had) || !strings.Contains(r.Terms(), "of the 100 members could be") {
		t.Errorf("%s\n%s", r.Terms(), r.Scenarios[0].Findings)
	}
}
