package anon

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/repute-net/repute/reputation/stored"
)

// The units of facts. They are coarse so that a leaf seldom changes, and so
// that many identities share each value.
const (
	// TrustSteps is a trust of 1.
	TrustSteps = 1000
	// MaxScore is the highest score, in whole points.
	MaxScore = 100

	maxSince = 1<<40 - 1
)

// Widths gives the bits of each number that a leaf holds, from the lowest up:
// balance, seniority, trust, the three scores, and the three flags. Each is
// written so that more is better, and the circuit compares them all alike.
var Widths = [...]int{32, 40, 10, 7, 7, 7, 1, 1, 1}

type numbers [len(Widths)]uint64

func (n numbers) pack() (e Element) {
	packed := new(big.Int)
	for i := len(n) - 1; i >= 0; i-- {
		packed.Lsh(packed, uint(Widths[i])).Add(packed, new(big.Int).SetUint64(n[i]))
	}
	e.n.SetBigInt(packed)
	return e
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// Facts are what a leaf says of its identity, rounded down.
type Facts struct {
	// Since is when its age began, in Unix seconds.
	Since   int64
	Balance uint32
	// Trust is in TrustSteps.
	Trust uint16
	// Scores is indexed by stored.Context.
	Scores                        [len(stored.Contexts)]uint8
	Member, Convicted, Distrusted bool
}

// numbers cuts each fact to its range, so that none can spill into the next.
func (f Facts) numbers() numbers {
	score := func(c stored.Context) uint64 { return uint64(min(f.Scores[c], MaxScore)) }
	return numbers{
		uint64(f.Balance), uint64(maxSince - min(max(f.Since, 0), maxSince)), uint64(min(f.Trust, TrustSteps)),
		score(stored.General), score(stored.Commerce), score(stored.Hiring),
		bit(f.Member), bit(!f.Convicted), bit(!f.Distrusted),
	}
}

// Packed returns the facts as the circuit takes them.
func (f Facts) Packed() Element { return f.numbers().pack() }

// Bar is the least that a proof claims of a leaf. Every leaf meets the zero
// value, which therefore claims only an authenticated identity.
type Bar struct {
	Balance uint32 `json:"balance,omitempty"`
	// AgeSeconds is reckoned at the root's time.
	AgeSeconds uint32 `json:"age_seconds,omitempty"`
	// Trust is in TrustSteps.
	Trust         uint16 `json:"trust_thousandths,omitempty"`
	General       uint8  `json:"score_general,omitempty"`
	Commerce      uint8  `json:"score_commerce,omitempty"`
	Hiring        uint8  `json:"score_hiring,omitempty"`
	Member        bool   `json:"member,omitempty"`
	NotConvicted  bool   `json:"not_convicted,omitempty"`
	NotDistrusted bool   `json:"not_distrusted,omitempty"`
}

// Score points to the threshold of one context.
func (b *Bar) Score(c stored.Context) *uint8 {
	return [...]*uint8{stored.General: &b.General, stored.Commerce: &b.Commerce, stored.Hiring: &b.Hiring}[c]
}

// Check fails for a bar that no proof can state at a time in Unix milliseconds.
func (b Bar) Check(at int64) error {
	_, err := b.numbers(at)
	return err
}

// numbers returns the thresholds at a root's time, in Unix milliseconds. It
// fails for one beyond its fact's range, which would spill into the next.
func (b Bar) numbers(at int64) (numbers, error) {
	latest := at/1000 - int64(b.AgeSeconds)
	switch {
	case b.Trust > TrustSteps:
		return numbers{}, fmt.Errorf("a bar's trust is at most %d thousandths", TrustSteps)
	case max(b.General, b.Commerce, b.Hiring) > MaxScore:
		return numbers{}, fmt.Errorf("a bar's score is at most %d", MaxScore)
	case latest < 0 || latest > maxSince:
		return numbers{}, fmt.Errorf("no identity can be %d seconds old at the root's time", b.AgeSeconds)
	}
	return b.with(uint64(maxSince - latest)), nil
}

func (b Bar) with(seniority uint64) numbers {
	return numbers{
		uint64(b.Balance), seniority, uint64(b.Trust), uint64(b.General), uint64(b.Commerce), uint64(b.Hiring),
		bit(b.Member), bit(b.NotConvicted), bit(b.NotDistrusted),
	}
}

func (n numbers) atLeast(least numbers) bool {
	for i := range n {
		if n[i] < least[i] {
			return false
		}
	}
	return true
}

// Meets reports whether the facts meet a bar at a root's time, in Unix milliseconds.
func (f Facts) Meets(b Bar, at int64) bool {
	least, err := b.numbers(at)
	return err == nil && f.numbers().atLeast(least)
}

// Shortfalls says in words which parts of a bar the facts miss at a root's time.
func (f Facts) Shortfalls(bar Bar, at int64) (reasons []string) {
	check := func(part Bar, reason string) {
		if !f.Meets(part, at) {
			reasons = append(reasons, reason)
		}
	}
	check(Bar{Balance: bar.Balance}, fmt.Sprintf("its balance is %d, and %d is needed", f.Balance, bar.Balance))
	check(Bar{AgeSeconds: bar.AgeSeconds}, fmt.Sprintf("its age is %s, and %s is needed",
		time.Duration(at/1000-f.Since)*time.Second, time.Duration(bar.AgeSeconds)*time.Second))
	check(Bar{Trust: bar.Trust}, fmt.Sprintf("its trust is %s, and %s is needed", thousandths(f.Trust), thousandths(bar.Trust)))
	for _, c := range stored.Contexts {
		var part Bar
		*part.Score(c) = *bar.Score(c)
		check(part, fmt.Sprintf("its score in %s is %d, and %d is needed", c, f.Scores[c], *bar.Score(c)))
	}
	check(Bar{Member: bar.Member}, "it is not a member of the web of trust")
	check(Bar{NotConvicted: bar.NotConvicted}, "a jury has convicted it")
	check(Bar{NotDistrusted: bar.NotDistrusted}, "it is distrusted")
	return reasons
}

func thousandths(trust uint16) string {
	return fmt.Sprintf("%d.%03d", trust/TrustSteps, trust%TrustSteps)
}

// Covers reports whether whoever meets b meets other too.
func (b Bar) Covers(other Bar) bool {
	return b.with(uint64(b.AgeSeconds)).atLeast(other.with(uint64(other.AgeSeconds)))
}

// String returns the bar as a policy.
func (b Bar) String() string {
	clauses := []string{"authenticated"}
	add := func(set bool, clause string) {
		if set {
			clauses = append(clauses, clause)
		}
	}
	add(b.Balance > 0, fmt.Sprintf("balance >= %d", b.Balance))
	add(b.AgeSeconds > 0, fmt.Sprintf("age >= duration(%q)", (time.Duration(b.AgeSeconds)*time.Second).String()))
	add(b.Trust > 0, "trust >= "+thousandths(b.Trust))
	for _, c := range stored.Contexts {
		add(*b.Score(c) > 0, fmt.Sprintf("score.%s >= %d", c, *b.Score(c)))
	}
	add(b.Member, "wot.member")
	add(b.NotConvicted, "!convicted")
	add(b.NotDistrusted, "!distrusted")
	return strings.Join(clauses, " && ")
}
