package params_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
)

// credence is the example in Credence's design, without what the chain records.
const credence = `{
  "id": "v1.3",
  "weights": {"alpha":0.4,"beta":0.2,"gamma":0.25,"delta":0.1,"tau":0.05},
  "caps": {"K":1.0,"A":0.8,"V":0.9,"R":0.9,"T":0.2},
  "vouch": {"budget_base": 2, "budget_lambda": 1.2, "agg": "sqrt", "per_epoch": "monthly",
    "bond": {"type":"reputation","decay_on_abuse":0.05}},
  "decay": {"half_life_days":{"V":120,"R":180,"T":90}},
  "diversity": {"community_overlap_penalty":0.15,"min_clusters":3},
  "adjudication": {"pool_size":9,"quorum":6,"appeal_window_days":14},
  "timeLockDays": 7
}`

func TestTheStandardRulesetIsCredencesAndKeepsItsHash(t *testing.T) {
	r, err := params.ParseRuleset([]byte(credence))
	if err != nil {
		t.Fatal(err)
	}
	standard := params.StandardRuleset()
	if found := standard.Differences(r); len(found) != 0 || r.Weights.Alpha != 400_000 {
		t.Errorf("it differs in %v", found)
	}
	// A new field that is not optional would change this, and with it every network's ID.
	if got := fmt.Sprintf("%x", r.Hash()); got != "67ee3918371b5f5266fa84501dcb947dbd6adbde12abb8b5011ae724ea8f2482" {
		t.Errorf("the hash is %s, of %s", got, r.Canonical())
	}
}

func TestDecimalsAreExact(t *testing.T) {
	for text, want := range map[string]params.Decimal{"0.29": 290_000, "1e-06": 1, "4.0E-1": 400_000, "100": 100_000_000, "0.000": 0, "-0.5": -500_000} {
		got, err := params.ParseDecimal(text)
		again, _ := params.ParseDecimal(got.String())
		if err != nil || got != want || again != want {
			t.Errorf("%s is %d, written %s: %v", text, int64(got), got, err)
		}
	}
	for _, text := range []string{"", "0,4", "0.0000001", "1e99", "1e999999999", "1/3", "0x10", "NaN"} {
		if got, err := params.ParseDecimal(text); err == nil {
			t.Errorf("%q was read as %s", text, got)
		}
	}
}

func TestABadRulesetIsToldWhatIsWrong(t *testing.T) {
	key := identity.FromSeed(identity.P256, [32]byte{1}).Public().DID()
	issuer := func(fields string) string { return `"issuers":[{` + fields + `}]` }
	for fields, want := range map[string]string{
		`"weights":{"alpha":400000}`:             "weights.alpha must be between 0 and 1",
		`"weights":{"alpha":0.500001}`:           "the sum of the weights",
		`"weights":{"alpha":"0.4"}`:              "weights.alpha: ",
		`"weights":{"Alpha":0.4}`:                "no field weights.Alpha",
		`"weights.alpha":0.1`:                    "no field",
		`"caps":{"K":0.5,"K":0.6}`:               "not a ruleset",
		`"caps":null`:                            "caps is null",
		`"decay":{"half_life_days":{"V":0}}`:     "half_life_days.V",
		`"timeLockDays":0`:                       "timeLockDays must be between 1",
		`"timeLockDays":1.5`:                     "whole",
		`"adjudication":{"quorum":4}`:            "between 5 and 9",
		`"adjudication":{"appeal_pool_size":52}`: "between 9 and 51",
		`"vouch":{"agg":"sum"}`:                  "sqrt",
		`"validFrom":"2025-09-01T00:00:00Z"`:     "remove validFrom",
		`"pools":[{"name":"Club","weight":1}]`:   "not a pool's name",
		`"pools":[{"name":"club"}]`:              "between 0.2 and 1",
		"\n\"caps\":{},":                         "line 2",
		`"x":[[[[[[[[1]]]]]]]]`:                  "nested",
		issuer(`"did":"did:web:a.example","classes":["kyc"],"weight":1`):   "needs the field key",
		issuer(`"did":"` + key + `","classes":["kyc"],"weight":0.199999`):  "between 0.2 and 1",
		issuer(`"did":"` + key + `","classes":["age"],"weight":1`):         "unknown or repeated",
		issuer(`"did":"` + key + `","classes":["kyc"],"weight":1,"url":1`): "no field issuers.0.url",
	} {
		if _, err := params.ParseRuleset([]byte(`{"id":"v2",` + fields + `}`)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fields, err, want)
		}
	}
	for _, text := range []string{"", " ", "[]", "null", "{}", `{"id":"active"}`} {
		if _, err := params.ParseRuleset([]byte(text)); err == nil {
			t.Errorf("%q was read", text)
		}
	}
}

func TestAGenesisCarriesItsIssuers(t *testing.T) {
	long := identity.FromSeed(identity.MLDSA65, [32]byte{1}).Public()
	pinned := identity.FromSeed(identity.P256, [32]byte{2}).Public()
	r := params.StandardRuleset()
	r.Issuers = []params.Issuer{params.KeyIssuer(long, 200_000), {DID: "did:web:a.example", Key: pinned, Classes: []string{"kyc"}, Weight: 1_000_000}}
	g, err := params.Open().WithRuleset(r)
	if err != nil {
		t.Fatal(err)
	}
	if g.ID() == params.Open().ID() || !bytes.Equal(g.Ruleset.Canonical(), r.Canonical()) || g.Ruleset.Issuers[0].Key != long || g.Ruleset.Issuers[1].Key != pinned {
		t.Errorf("the genesis holds %s", g.Ruleset.Encode())
	}
	fewer := r
	fewer.Issuers = r.Issuers[1:]
	if got := r.Differences(&fewer); !slices.Equal(got, []params.Difference{{Field: "issuer " + long.DID(), From: "weight 0.2 for education, employment, kyc, other, personhood"}}) {
		t.Errorf("removing an issuer shows as %v", got)
	}
}
