package jury

import (
	"encoding/binary"
	"math"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	cases    rule.Shelf[Case]             = "jc" // by ID
	listed   rule.Shelf[event.ID]         = "jl" // by place
	hearing  rule.Shelf[event.ID]         = "jo" // the open cases, by place
	drawing  rule.Shelf[event.ID]         = "jd" // those that take tickets, by place
	involved rule.Shelf[event.ID]         = "ji" // by party or juror, and place
	awaited  rule.Shelf[event.ID]         = "jw" // by who may vote or appeal, and place
	circles  rule.Shelf[[]identity.Words] = "jn" // the parties' neighbours, by case, until it closes
	dockets  rule.Shelf[docket]           = "ja" // by account
	filings  rule.Shelf[filing]           = "jf" // by reporter and target
	keys     rule.Shelf[Enrolment]        = "jk" // by account
	marks    rule.Shelf[Mark]             = "jm" // by account and case
	counts   rule.Shelf[totals]           = "jt" // one record

	deadlines rule.Queue = "jq" // case

	second = 1000
)

// docket is an identity's part in reports that await their first verdict, and
// the number of its marks, which one proof can then show.
type docket struct {
	By      int64 `cbor:"1,keyasint,omitzero"`
	Against int64 `cbor:"2,keyasint,omitzero"`
	// Recent holds the times of its reports of the last day, oldest first.
	Recent []int64 `cbor:"3,keyasint,omitempty"`

	Convictions      int64 `cbor:"4,keyasint,omitzero"`
	MaliciousReports int64 `cbor:"5,keyasint,omitzero"`
}

// filing is the history of one identity's cases about another, or about itself.
type filing struct {
	// Count is part of the puzzle, so that no work serves twice.
	Count int64 `cbor:"1,keyasint"`
	At    int64 `cbor:"2,keyasint"`
	Open  bool  `cbor:"3,keyasint,omitzero"`
}

type totals struct {
	Volunteers int64 `cbor:"1,keyasint,omitzero"`
	OpenPleas  int64 `cbor:"2,keyasint,omitzero"`
}

func update[V any](c *rule.Change, shelf rule.Shelf[V], edit func(*V), key ...[]byte) error {
	value, _, err := shelf.Get(c.View, key...)
	if err == nil {
		edit(&value)
		shelf.Put(c, value, key...)
	}
	return err
}

// place is a case's key in the lists, which have the newest first.
func (k *Case) place() []byte {
	return append(binary.BigEndian.AppendUint64(nil, math.MaxUint64-k.Rounds[0].Height), k.ID[:]...)
}

func (k *Case) save(c *rule.Change) { cases.Put(c, *k, k.ID[:]) }

// Get returns a case, or the refusal NoSuchCase.
func Get(v *rule.View, id event.ID) (*Case, error) {
	k, found, err := cases.Get(v, id[:])
	switch {
	case err != nil:
		return nil, err
	case !found:
		return nil, refusal.New(NoSuchCase, "there is no case %s; a case is named by the event that opened it, once that is in a block", id)
	case len(k.Rounds) == 0:
		return nil, rule.ErrDamaged
	}
	return &k, nil
}

// ref names the round that a juror's event is for.
type ref struct {
	Case  event.ID `json:"case"`
	Round int      `json:"round"`
}

func (k *Case) ref() ref { return ref{k.ID, k.Number()} }

// in returns the case if the round is its latest, and at a stage.
func (r ref) in(v *rule.View, stage Stage) (*Case, error) {
	k, err := Get(v, r.Case)
	if err == nil && (k.Number() != r.Round || k.Stage != stage) {
		return nil, refusal.New(WrongStage, "case %s is %s in round %d, and this is for %s in round %d", k.ID, k.Stage, k.Number(), stage, r.Round)
	}
	return k, err
}
