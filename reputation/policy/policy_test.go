package policy

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// member is present, 21 hours old, and has a balance of 110.
func member() Subject {
	now := time.Unix(1_800_000_000, 0)
	return Subject{Registered: true, Now: now, Params: params.Open().Params, Identity: reputation.Identity{
		Holder: rule.Holder{Balance: 110, RegisteredAt: now.Add(-21 * time.Hour).UnixMilli()},
		Solved: 4, Ignored: 2, Present: true,
	}}
}

func decide(t *testing.T, text string, s Subject) Decision {
	t.Helper()
	p, err := Compile(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return p.Decide(s)
}

// expect takes lists joined by " | ". A decision with no help is one that allows.
func expect(t *testing.T, text string, s Subject, reasons, help string) {
	t.Helper()
	d := decide(t, text, s)
	gotReasons, gotHelp := strings.Join(d.Reasons, " | "), strings.Join(d.Help, " | ")
	if d.Allowed != (help == "") || gotReasons != reasons || gotHelp != help {
		t.Errorf("%s: allowed %t\n got %s\nwant %s\n got %s\nwant %s", text, d.Allowed, gotReasons, reasons, gotHelp, help)
	}
}

func TestDecisionsSayWhyAndWhatWouldHelp(t *testing.T) {
	const (
		poor, earn  = "balance is 110; the policy needs at least 150", "solve about 4 more challenges"
		young, wait = "age is 21 h; the policy needs at least 24 h", "wait 3 h"
		careless    = "ignored is 2; the policy needs exactly 0"
	)
	for _, c := range []struct{ policy, reasons, help string }{
		{Default, "the identity is authenticated", ""},
		{`!revoked && balance > 100`, "the identity is not revoked | balance is 110, which is more than 100", ""},
		{`balance >= 150 || present`, "the identity is present", ""},
		{`balance >= 150`, poor, earn},
		{`150 <= balance`, poor, earn},
		{`!(balance < 100 + 50)`, poor, earn},
		{`(balance >= 150) == true`, poor, earn},
		{`balance > 150`, "balance is 110; the policy needs more than 150", "solve about 5 more challenges"},
		{`solved >= 4.5`, "solved is 4; the policy needs at least 4.5", "solve 1 more challenge"},
		{`age > duration("24h")`, "age is 21 h; the policy needs more than 24 h", "wait 3 h 1 min"},
		{`age >= duration("720h")`, "age is 21 h; the policy needs at least 30 days", "wait 29 days 3 h"},
		{`authenticated && balance >= 150 && age >= duration("24h")`, poor + " | " + young, earn + " | " + wait},
		{`balance >= 150 || age >= duration("24h")`, poor + " | " + young, "either " + earn + ", or " + wait},
		{`!(balance < 150 && age < duration("24h"))`, poor + " | " + young, "either " + earn + ", or " + wait},
		{`balance >= 150 && ignored == 0`, poor + " | " + careless, helpNone},
		{`balance >= 150 && ignored == 0 || age >= duration("24h")`, poor + " | " + careless + " | " + young, wait},
		{`present == false`, "the identity is present; the policy needs it not to be", helpNone},
		{`present ? balance >= 150 : true`, "the identity is present | " + poor, earn},
		{`solved > 5 * ignored`, "`solved > 5 * ignored` is false, as solved is 4 and ignored is 2; the policy needs it to be true", "make `solved > 5 * ignored` true"},
		{`ignored in [1, 2]`, "`ignored in [1, 2]` is true, as ignored is 2", ""},
		{`false`, "`false` is false; the policy needs it to be true", helpNone},
		{`!(1 / (ignored - 2) > 0)`, "the policy can't be evaluated for this identity: division by zero", "ask whoever set the policy to correct it"},
		{`ignored == 2 || 1 / (ignored - 2) > 0`, "ignored is 2, which is exactly 2", ""},
		{`ignored == 2 ? true : 1 / (ignored - 2) > 0`, "ignored is 2, which is exactly 2 | `true` is true", ""},
	} {
		expect(t, c.policy, member(), c.reasons, c.help)
	}
}

func TestNoPolicyAllowsAnUnregisteredOrRevokedKey(t *testing.T) {
	unknown, revoked := Subject{Params: member().Params, Now: member().Now}, member()
	revoked.Identity.Revoked = true
	for _, text := range []string{"ignored == 0", "true", "!revoked"} {
		expect(t, text, unknown, "the key is not registered | the policy alone would let it in, but an unregistered key is never allowed", helpRegister)
	}
	expect(t, `authenticated && balance >= 150 && age >= duration("3h")`, unknown, "the key is not registered",
		helpRegister+" | solve about 5 more challenges by keeping a node running with this key | wait 3 h")
	expect(t, "solved > 0", revoked, "the identity is revoked | the policy alone would let it in, but a revoked identity is never allowed", helpRevoked)
	expect(t, Default, revoked, "the identity is revoked", helpRevoked)
	revoked.noJuries = true
	expect(t, Default, revoked, "the identity is revoked", helpNoJuries)
	revoked.Identity.Retired = true
	expect(t, Default, revoked, "the identity is revoked", helpRetired)
}

func TestFactsAreThoseThatThePolicyReads(t *testing.T) {
	got, err := json.Marshal(decide(t, `present || balance > 1 && age > duration("1s")`, member()).Facts)
	if want := `{"age":75600,"balance":110,"present":true}`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestMistakesAreRefusedWithTheirPosition(t *testing.T) {
	for _, c := range []struct {
		policy       string
		line, column int
		says         string
	}{
		{" ", 1, 1, "empty"},
		{"balance >= ", 1, 12, "ends before"},
		{"balance = 1", 1, 9, "compare with =="},
		{"present and true", 1, 9, "join clauses with &&"},
		{"present &&\n  karma > 1", 2, 3, `no fact or function "karma"; the facts are registered,`},
		{"balance", 1, 1, "must be true or false"},
		{"age > 24", 1, 5, `> does not apply to (duration, int); write a length of time as duration("24h")`},
		{`age > duration("2d")`, 1, 16, "no unit for days"},
		{`[1].all(x, x > 0)`, 1, 8, "no fact or function"},
		{`"a".matches("a")`, 1, 12, "no fact or function"},
		{"true\n" + strings.Repeat(" ", maxBytes), 2, maxBytes - 4, "at most 1024 bytes"},
		{strings.Repeat("(", 400) + "true" + strings.Repeat(")", 400), 1, 1, "nested more than 16 deep"},
		{strings.Repeat("1 in[1]||", 100) + "true", 1, 1, "more than 500 steps"},
	} {
		_, err := Compile(c.policy)
		if got, ok := errors.AsType[*Error](err); !ok || got.Line != c.line || got.Column != c.column || !strings.Contains(got.Message, c.says) {
			t.Errorf("%.40q: got %v, want %d:%d %s", c.policy, err, c.line, c.column, c.says)
		}
	}
}

func TestCacheKeepsOnlyRecentPolicies(t *testing.T) {
	first, _ := Compile("solved > 0")
	if again, _ := Compile("solved > 0"); again != first {
		t.Error("a recent policy was compiled again")
	}
	for i := range maxCached {
		decide(t, fmt.Sprint("solved > ", i+1), member())
	}
	if again, _ := Compile("solved > 0"); again == first {
		t.Error("the cache outgrew its bound")
	}
}

// randomPolicy returns a policy over member, and its value as Go works it out.
func randomPolicy(r *rand.Rand, depth int) (string, bool) {
	if depth == 0 {
		n := 109 + r.IntN(3)
		i := r.IntN(6)
		operator := []string{"<", "<=", ">", ">=", "==", "!="}[i]
		if r.IntN(2) == 0 {
			return fmt.Sprint(n, " ", operator, " balance"), []bool{n < 110, n <= 110, n > 110, n >= 110, n == 110, n != 110}[i]
		}
		return fmt.Sprint("balance ", operator, " ", n), []bool{n > 110, n >= 110, n < 110, n <= 110, n == 110, n != 110}[i]
	}
	a, x := randomPolicy(r, depth-1)
	b, y := randomPolicy(r, r.IntN(depth))
	switch r.IntN(3) {
	case 0:
		return "(" + a + " && " + b + ")", x && y
	case 1:
		return "(" + a + " || " + b + ")", x || y
	}
	return "!(" + a + ")", !x
}

func TestReasonsAgreeWithTheAnswerForAnyMixOfOperators(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		text, want := randomPolicy(r, 4)
		d := decide(t, text, member())
		if d.Allowed != want || len(d.Reasons) == 0 || (len(d.Help) == 0) != want {
			t.Fatalf("%s: got %+v, want %t", text, d, want)
		}
		for _, reason := range d.Reasons {
			if !strings.HasPrefix(reason, "balance is 110") || strings.Contains(reason, "the policy needs") == want {
				t.Fatalf("%s is %t, yet %q is a reason", text, want, reason)
			}
		}
	}
}
