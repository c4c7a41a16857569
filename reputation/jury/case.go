package jury

import (
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Stage is how far a case has come.
type Stage string

// The stages, in order. An appeal goes through the first four again.
const (
	Seeding    Stage = "seeding"    // waits for the block that seeds the draw
	Drawing    Stage = "drawing"    // takes tickets
	Committing Stage = "committing" // takes sealed votes
	Revealing  Stage = "revealing"  // takes the votes behind them
	Appealable Stage = "appealable" // the verdict is in force, and the loser may appeal
	Closed     Stage = "closed"
)

// Outcome is what a juror votes for, and what a round comes to.
type Outcome string

// The outcomes: three of a report, two of a plea, and one that is never a vote.
const (
	Guilty    Outcome = "guilty"
	NotGuilty Outcome = "not_guilty"
	Malicious Outcome = "malicious"
	Reinstate Outcome = "reinstate"
	Uphold    Outcome = "uphold"
	NoQuorum  Outcome = "no_quorum"
)

// MaxSeverity is the gravest degree of guilt. The lightest is 1.
const MaxSeverity = 5

// Vote is a juror's choice or a round's verdict. Only Guilty has a Severity.
type Vote struct {
	Outcome  Outcome `cbor:"1,keyasint,omitzero"`
	Severity int64   `cbor:"2,keyasint,omitzero"`
}

// Case is a report, or a Plea: a revoked identity's appeal of its revocation.
// Times are Unix milliseconds.
type Case struct {
	// ID is that of the event that opened it.
	ID   event.ID `cbor:"1,keyasint"`
	Plea bool     `cbor:"2,keyasint,omitzero"`
	// In a plea, Reporter and Target are both the revoked identity.
	Reporter identity.Account `cbor:"3,keyasint"`
	Target   identity.Account `cbor:"4,keyasint"`
	Context  rule.Context     `cbor:"5,keyasint,omitzero"`
	Reason   string           `cbor:"6,keyasint,omitzero"`
	Stage    Stage            `cbor:"7,keyasint"`
	// The stage ends in the first block that has reached both Until and
	// UntilHeight, or as soon as everyone has acted.
	Until       int64  `cbor:"8,keyasint,omitzero"`
	UntilHeight uint64 `cbor:"9,keyasint,omitzero"`
	// Rounds holds the first hearing and, after an appeal, the second. A round's
	// number is its index.
	Rounds []Round `cbor:"10,keyasint"`
	// Verdict is the one in force, and empty until the first round ends.
	Verdict Vote `cbor:"11,keyasint,omitzero"`
	// Fine is the balance that the verdict took from the reporter.
	Fine int64 `cbor:"12,keyasint,omitzero"`
	// Alarm is its place in the queue of deadlines.
	Alarm int64 `cbor:"13,keyasint,omitzero"`
}

// Round is one hearing by one jury.
type Round struct {
	OpenedAt int64  `cbor:"1,keyasint"`
	Height   uint64 `cbor:"2,keyasint"`
	// Evidence is the CID of a blob, or empty.
	Evidence string `cbor:"3,keyasint,omitzero"`
	// Size, Quorum and MinScore are the ruleset's when the round opened, and
	// Volunteers is how many identities had a juror key then.
	Size       int64      `cbor:"4,keyasint"`
	Quorum     int64      `cbor:"5,keyasint"`
	MinScore   int64      `cbor:"6,keyasint,omitzero"`
	Volunteers int64      `cbor:"7,keyasint,omitzero"`
	Seed       rule.Hex32 `cbor:"8,keyasint,omitzero"`
	// Seats has the lowest ticket first. While the draw lasts, a seat can be lost.
	Seats     []Seat `cbor:"9,keyasint,omitempty"`
	Verdict   Vote   `cbor:"10,keyasint,omitzero"`
	DecidedAt int64  `cbor:"11,keyasint,omitzero"`
}

// Seat is one juror's part in a round.
type Seat struct {
	Juror identity.Account `cbor:"1,keyasint"`
	// Filled says that a founder took a seat that no ticket had.
	Filled     bool       `cbor:"2,keyasint,omitzero"`
	Ticket     rule.Hex32 `cbor:"3,keyasint,omitzero"`
	Commitment rule.Hex32 `cbor:"4,keyasint,omitzero"`
	Vote       Vote       `cbor:"5,keyasint,omitzero"`
	// Paid is the balance that the juror gained, or lost if below 0.
	Paid int64 `cbor:"6,keyasint,omitzero"`
}

// Committed reports whether the juror has sent a sealed vote.
func (s Seat) Committed() bool { return s.Commitment != rule.Hex32{} }

// revealed reports whether Vote is known.
func (s Seat) revealed() bool { return s.Vote.Outcome != "" }

// Number returns the number of the latest round: 0, or 1 after an appeal.
func (k *Case) Number() int { return len(k.Rounds) - 1 }

// Round returns the latest round.
func (k *Case) Round() *Round { return &k.Rounds[k.Number()] }

// Choices lists what a juror may vote for.
func (k *Case) Choices() []Outcome {
	if k.Plea {
		return []Outcome{Reinstate, Uphold}
	}
	return []Outcome{Guilty, NotGuilty, Malicious}
}

// Loser returns the party that may appeal while the case is Appealable.
func (k *Case) Loser() identity.Account {
	if k.Rounds[0].Verdict.Outcome == Guilty {
		return k.Target
	}
	return k.Reporter
}

func (k *Case) parties() []identity.Account {
	return slices.Compact([]identity.Account{k.Reporter, k.Target})
}

// Seat returns an identity's seat, or nil.
func (r *Round) Seat(a identity.Account) *Seat {
	if i := slices.IndexFunc(r.Seats, func(s Seat) bool { return s.Juror == a }); i >= 0 {
		return &r.Seats[i]
	}
	return nil
}

// tally counts the revealed votes for an outcome.
func (r *Round) tally(o Outcome) int64 {
	return r.count(func(s Seat) bool { return s.Vote.Outcome == o })
}

func (r *Round) count(which func(Seat) bool) (n int64) {
	for _, s := range r.Seats {
		if which(s) {
			n++
		}
	}
	return n
}
