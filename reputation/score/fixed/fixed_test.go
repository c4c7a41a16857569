package fixed_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/repute-net/repute/reputation/score/fixed"
)

func TestEachFunctionIsRightToItsLastDigit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	anySize := func(bits int) int64 { return random.Int64N(1 << (1 + random.IntN(bits))) }
	for range 50_000 {
		value, halfLife := anySize(32), 1+anySize(50)
		age := random.Int64N(70 * halfLife)
		if got, want := fixed.Decay(value, age, halfLife), float64(value)*math.Exp2(-float64(age)/float64(halfLife)); math.Abs(float64(got)-want) > 0.501 {
			t.Fatalf("Decay(%d, %d, %d) = %d, want %f", value, age, halfLife, got, want)
		}
		x := fixed.One + anySize(62)
		if got, want := float64(fixed.TimesLn(fixed.One, x)), math.Log(float64(x)/1e6)*1e6; got > want+1e-6 || got < want-1.000001 {
			t.Fatalf("TimesLn(One, %d) = %f, want %f", x, got, want)
		}
		n := anySize(62)
		if got, want := fixed.Root(n), new(big.Int).Sqrt(big.NewInt(n)).Int64(); got != want {
			t.Fatalf("Root(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestEdges(t *testing.T) {
	for name, c := range map[string]struct{ got, want int64 }{
		"one half-life":     {fixed.Decay(900_000, 120, 120), 450_000},
		"the future":        {fixed.Decay(7, -5, 120), 7},
		"no half-life":      {fixed.Decay(7, 5, 0), 7},
		"for ever":          {fixed.Decay(math.MaxInt64, math.MaxInt64, 1), 0},
		"2^-0.5":            {fixed.Decay(fixed.One, 1, 2), 707_107},
		"ln 1":              {fixed.TimesLn(fixed.One, fixed.One), 0},
		"largest ln":        {fixed.TimesLn(fixed.One, math.MaxInt64), 29_852_761},
		"sqrt 0.25":         {fixed.Root(250_000 * fixed.One), 500_000},
		"largest root":      {fixed.Root(math.MaxInt64), 3_037_000_499},
		"negative root":     {fixed.Root(-4), 0},
		"a wide share":      {fixed.Share(fixed.One, 1<<60, 1<<62), 250_000},
		"more than a whole": {fixed.Share(9, 5, 2), 9},
		"a negative part":   {fixed.Share(9, -5, 2), 0},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", name, c.got, c.want)
		}
	}
}
