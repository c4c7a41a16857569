package policy

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/reputation/wot"
)

func barOf(t *testing.T, text string) (*Policy, anon.Bar, error) {
	t.Helper()
	p, err := Compile(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	bar, err := p.Bar()
	return p, bar, err
}

func TestAPolicyWithNoBarSaysWhereAndWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{
		"balance >= 1 || wot.member":       "line 1, column 14: an anonymous proof can't show one of several",
		"!(convicted && distrusted)":       "alternatives",
		"authenticated &&\n  solved >= 3":  "line 2, column 3: an anonymous proof can't show solved",
		"balance <= 5":                     "write balance >= instead",
		"balance == 5":                     "only lower bounds",
		"!(age > duration('1h'))":          "only lower bounds",
		"trust > 0":                        "write trust >= 0.001",
		"trust >= 0.0305":                  "write trust >= 0.031",
		"score.general >= 50.5":            "write score.general >= 51",
		"score.hiring > 50":                "write score.hiring >= 51",
		"score.commerce >= 101":            "more than score.commerce >= 100",
		"balance > 4294967295":             "more than balance >= 4294967295",
		"balance >= 1e300":                 "lower the bound",
		"balance >= solved":                "plain number",
		"balance * 2 >= 100":               "plain number",
		"present":                          "can't show present",
		"convicted":                        "can't show convicted",
		"wot.member == false":              "can't show !wot.member",
		"false":                            "join with &&",
		"balance in [1, 2]":                "join with &&",
		"wot.member ? true : balance >= 1": "alternatives",
	} {
		_, _, err := barOf(t, text)
		if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

// Bounds and facts are drawn from a few steps, so that most cases are near an edge.
func TestABarAdmitsExactlyWhomItsPolicyDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 1))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	clause := func() string {
		n, half := random.IntN(4), pick("", "", "", ".5")
		operator := pick(">=", ">=", ">=", ">=", ">", ">", "<", "<=", "==")
		name, bound := "balance", fmt.Sprint(100+n, half)
		switch random.IntN(5) {
		case 0:
			return pick("authenticated", "registered", "!revoked", "true", "wot.member", "!convicted", "distrusted == false", "convicted", "present")
		case 1:
			name, bound = "age", fmt.Sprintf(`duration("%d%ss")`, 60+n, half)
		case 2:
			name, bound = "trust", fmt.Sprintf("0.%03d%s", 28+n, strings.TrimPrefix(half, "."))
		case 3:
			name, bound = "score."+pick("general", "commerce", "hiring"), fmt.Sprint(56+n, half)
		}
		if operator == "==" && name != "age" {
			operator = ">="
		}
		return fmt.Sprintf(pick("%s %s %s", "%s %s %s", "%s %s %s", "!(%s %s %s)", "%[3]s %[2]s %[1]s"), name, operator, bound)
	}
	outcomes := map[bool]int{}
	for range 300 {
		text := clause()
		for range random.IntN(3) {
			text += pick(" && ", " && ", " && ", " || ") + clause()
		}
		p, bar, err := barOf(t, text)
		if err != nil {
			continue
		}
		if _, again, err := barOf(t, bar.String()); err != nil || again != bar {
			t.Fatalf("%s reads back as %v, %v", bar, again, err)
		}
		for range 30 {
			s, facts := nearTheEdges(random)
			allowed := p.Decide(s).Allowed
			if outcomes[allowed]++; facts.Meets(bar, s.Now.UnixMilli()) != allowed {
				t.Fatalf("%s allows %+v: %t, and its bar %s disagrees", text, facts, allowed, bar)
			}
		}
	}
	if outcomes[true] < 500 || outcomes[false] < 500 {
		t.Errorf("too few cases to judge by: %v", outcomes)
	}
}

func nearTheEdges(random *rand.Rand) (Subject, anon.Facts) {
	s := member()
	// near is a step, or one part above or below it.
	near := func(first, parts int64) int64 { return (first+random.Int64N(5))*parts + random.Int64N(3) - 1 }
	since := s.Now.Add(-time.Duration(near(60, 1)) * time.Second)
	s.Identity.Balance, s.Identity.RegisteredAt, s.trust.amount = near(100, 1), since.UnixMilli(), near(28, 1000)
	f := anon.Facts{
		Since: since.Unix(), Balance: uint32(s.Identity.Balance), Trust: uint16(s.trust.amount / 1000),
		Member: random.IntN(2) == 0, Convicted: random.IntN(2) == 0, Distrusted: random.IntN(2) == 0,
	}
	for _, c := range stored.Contexts {
		s.vouch.scores[c].Value = near(56, 10_000)
		f.Scores[c] = uint8(s.vouch.scores[c].Value / 10_000)
	}
	if s.trust.distrusted = f.Distrusted; f.Member {
		s.wot.Standing = wot.Member
	}
	if f.Convicted {
		s.jury.Convictions = 1
	}
	return s, f
}
