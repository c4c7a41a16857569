package main

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/outside"
)

func analyzed(t *testing.T, args ...string) (report analysis, notes string) {
	t.Helper()
	run := invoke(t, append([]string{"wot", "analyze", "--json"}, args...)...)
	run.prints(0, `"members"`, `"requirement"`, `"sentries"`, `"identities"`, `"id"`, `"reached_sentries"`, `"passes"`)
	check(t, json.Unmarshal([]byte(run.stdout.String()), &report))
	return report, run.stderr.String()
}

func TestAnalyzeGivesWhatDunitersTestsAssert(t *testing.T) {
	t.Parallel()
	raw, err := os.ReadFile(outside.Path(t, "g1-genesis/expected_upstream.json"))
	check(t, err)
	var want struct {
		Members  int
		Sentries int `json:"sentries_at_requirement_3"`
		Distance struct {
			Node, Sentries, Success int
			Requirement             int `json:"sentry_requirement"`
			Outdistanced            bool
		}
	}
	check(t, json.Unmarshal(raw, &want))
	got, notes := analyzed(t, "--members", outside.Path(t, "g1-genesis/members.csv"), outside.Path(t, "g1-genesis/certs.csv"))
	d := want.Distance
	if got.Members != want.Members || got.Sentries != want.Sentries || got.Requirement != d.Requirement || notes != "" ||
		!slices.Contains(got.Identities, analyzedID{number(d.Node), d.Sentries, d.Success, !d.Outdistanced}) {
		t.Errorf("got %+v, %q; want %+v", got, notes, want)
	}
}

// a, b and c certify each other, and a chain leads from c through x to 007.
const analyzeCerts = "issuer,receiver\na,b\nb,a\na,c\nc,a\nb,c\nc,b\nc,x\nc,x\nx,x\nx,007\n"

func TestAnalyzeJoinsTheTwoFiles(t *testing.T) {
	t.Parallel()
	certs, members := ratingsFile(t, analyzeCerts), ratingsFile(t, "id;member\na;1\nb;yes\nc;1\n007;0\nz;1\n")
	got, notes := analyzed(t, "--members", members, "--step-max", "2", "--xpercent", "33", certs)
	want := []analyzedID{{"a", 2, 2, true}, {"b", 2, 2, true}, {"c", 2, 2, true}, {"x", 3, 3, true}, {"z", 3, 0, false}, {"007", 3, 1, true}}
	if got.Members != 4 || got.Requirement != 2 || got.Sentries != 3 || !slices.Equal(got.Identities, want) {
		t.Errorf("got %+v; want %+v", got, want)
	}
	for _, note := range []string{`"x" is not in`, `"z" is not in`, "to itself"} {
		if !strings.Contains(notes, note) {
			t.Errorf("no %q in %q", note, notes)
		}
	}
	invoke(t, "wot", "analyze", "--members", members, "--step-max", "2", "--xpercent", "34", certs).prints(0, "1 of 3", "Passing: 4 of 6")
	invoke(t, "wot", "analyze", certs).prints(0, "Members: 5.", "Passing: 5 of 5")
}

func TestAnalyzeByTheOlderRuleCountsOnlyWhatWasIssued(t *testing.T) {
	t.Parallel()
	certs := ratingsFile(t, "1,2\n1,3\n")
	if got, notes := analyzed(t, certs); got.Sentries != 0 || !strings.Contains(notes, "everyone passes") {
		t.Errorf("got %+v, %q; want no sentry", got, notes)
	}
	if got, _ := analyzed(t, "--older-rule", certs); got.Sentries != 1 {
		t.Errorf("got %+v; want one sentry", got)
	}
}

func TestAnalyzeNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	certs := ratingsFile(t, analyzeCerts)
	for _, flag := range []string{"--step-max=0", "--step-max=1001", "--xpercent=-1", "--xpercent=101", "--members="} {
		name, _, _ := strings.Cut(flag, "=")
		invoke(t, "wot", "analyze", flag, certs).fails(exitUsage, name)
	}
	invoke(t, "wot", "analyze", ratingsFile(t, "1,2\n3,\n")).fails(exitFailure, "line 2")
	invoke(t, "wot", "analyze", "--members", ratingsFile(t, "id,member\na,maybe\n"), certs).fails(exitFailure, "line 2")
}
