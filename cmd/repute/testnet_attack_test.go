package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAttackPrintsATableJSONAndAPage(t *testing.T) {
	t.Parallel()
	page := filepath.Join(t.TempDir(), "flood.html")
	flood := []string{"testnet", "attack", "--scenario", "flood", "--days", "1", "--honest", "20"}
	invoke(t, append(flood, "--json")...).prints(0, `"registrations": 40`, `"sybils_admitted"`, `"policy": "strict"`, "sampled, not done")
	invoke(t, append(flood, "--policy", "lenient", "--policy", "balance in [100, 110]", "--html", page)...).
		prints(0, "SYBILS IN", "DAY 1", "\nlenient ", "\nbalance in [100, 110]  40,")
	invoke(t, append(flood, "--html", filepath.Join(page, "x.html"))...).fails(exitUsage, "no such folder")
	invoke(t, append(flood, "--set", "sigPeriod=1")...).fails(exitUsage, "--set must be NAME=VALUE for one of")
	written, err := os.ReadFile(page)
	check(t, err)
	if !strings.Contains(string(written), "<polyline") {
		t.Errorf("the page has no plot:\n%s", written)
	}
}

func TestAttackNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"--scenario flod": "--scenario must be one of flood, ",
		"--days 0":        "--days must be between 1 and 730",
		"--hash-rate NaN": "--hash-rate must be between",
		"--policy strcit": "the named policies are anyone, lenient",
		"--html node.key": "ends in .html",
	} {
		invoke(t, strings.Fields("testnet attack "+args)...).fails(2, want)
	}
}

func TestPoliciesNeedsNoNode(t *testing.T) {
	t.Parallel()
	invoke(t, "policies").prints(0, "lenient", "wot.member")
	invoke(t, "policies", "--json").prints(0, `"name": "anyone"`, `"policy": "authenticated"`)
}
