package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func ratingsFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "ratings.csv")
	check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestRankPrintsTrustHighestFirst(t *testing.T) {
	t.Parallel()
	path := ratingsFile(t, "source;target;rating\n007;007;10\nLee, Ann;007;4\nLee, Ann;eve;-3\neve;mal;10\nroot;eve;0\n")
	run := invoke(t, "trust", "rank", "--trusted", "Lee, Ann", "--trusted", "root", "--json", path)
	run.prints(0)
	var got []rankedID
	check(t, json.Unmarshal([]byte(run.stdout.String()), &got))
	want := []rankedID{{ID: "root", Trust: 1}, {ID: "Lee, Ann", Trust: 1}, {ID: "007", Trust: 0.36}, {ID: "eve"}, {ID: "mal"}}
	near := func(a, b rankedID) bool { return a.ID == b.ID && a.Trust <= b.Trust && a.Trust > b.Trust-2e-6 }
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v; want %v", got, want)
	}
	if !strings.Contains(run.stderr.String(), "line 2") {
		t.Errorf("no notice of the self-rating: %s", &run.stderr)
	}
	invoke(t, "trust", "rank", path, "--trusted", "Lee, Ann").prints(0, "TRUST", "eve       0.000000  yes")
}

func TestRankKeepsToAReach(t *testing.T) {
	t.Parallel()
	path := ratingsFile(t, "a,b,5\nb,c,5\n")
	invoke(t, "trust", "rank", "--trusted", "a", path).prints(0, "c   0.202")
	invoke(t, "trust", "rank", "--trusted", "a", "--reach", "1", path).prints(0, "c   0.000000")
	invoke(t, "trust", "rank", "--trusted", "a", "--reach", "101", path).fails(exitUsage, "--reach must be between 0 and 100")
}

func TestRankNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	path := ratingsFile(t, "1,2,5\n")
	invoke(t, "trust", "rank", path).fails(exitUsage, "--trusted")
	invoke(t, "trust", "rank", "--trusted", "3", path).fails(exitFailure, `"3" is not in`)
	invoke(t, "trust", "rank", "--trusted", "1", ratingsFile(t, "1,2,5\n2,3,50\n")).fails(exitFailure, "line 2")
}
