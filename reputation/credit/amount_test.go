package credit_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/repute-net/repute/reputation/credit"
)

func TestAnAmountHasOneExactSpelling(t *testing.T) {
	for text, amount := range map[string]credit.Amount{
		"0": 0, "0.000001": 1, "0.25": 250_000, "10": 10 * credit.One, "100.01": 100_010_000,
		"9007199254.740993": 1<<53 + 1, "9223372036854.775807": credit.Max,
	} {
		raw, err := json.Marshal(amount)
		if err != nil || string(raw) != `"`+text+`"` {
			t.Errorf("%d is written %s, %v; want %q", int64(amount), raw, err, text)
		}
		var read credit.Amount
		if err := json.Unmarshal(raw, &read); err != nil || read != amount {
			t.Errorf("%s is read as %d, %v", raw, int64(read), err)
		}
	}
	for _, loose := range []string{" 1.5", "01.5", "1.50000000"} {
		if amount, err := credit.Parse(loose); err != nil || amount != 1_500_000 {
			t.Errorf("Parse(%q) = %s, %v", loose, amount, err)
		}
		if err := new(credit.Amount).UnmarshalText([]byte(loose)); err == nil {
			t.Errorf("%q passes as a second spelling", loose)
		}
	}
}

func TestParseSaysWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"": "not an amount", "-1": "not an amount", "1e3": "not an amount", "1,5": "not an amount", "1.": "not an amount",
		"NaN": "not an amount", "0.0000001": "6 decimals", "9223372036854.775808": "too large",
	} {
		if _, err := credit.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q): %v; want %q", text, err, want)
		}
	}
}

func TestArithmeticStaysInRange(t *testing.T) {
	if sum, err := (credit.Max - 1).Add(1); err != nil || sum != credit.Max {
		t.Errorf("the largest sum is %s, %v", sum, err)
	}
	if rest, err := credit.One.Sub(credit.One); err != nil || rest != 0 {
		t.Errorf("1 - 1 is %s, %v", rest, err)
	}
	for name, do := range map[string]func() (credit.Amount, error){
		"overflow":        func() (credit.Amount, error) { return credit.Max.Add(1) },
		"overdraft":       func() (credit.Amount, error) { return credit.One.Sub(credit.One + 1) },
		"adding a debt":   func() (credit.Amount, error) { return credit.One.Add(-1) },
		"removing a debt": func() (credit.Amount, error) { return credit.One.Sub(-1) },
	} {
		if _, err := do(); !errors.Is(err, credit.ErrRange) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
