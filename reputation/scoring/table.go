package scoring

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
)

// A number in a cell takes three bytes, big-endian.
const (
	numberBytes = 3
	maxNumber   = 1<<(8*numberBytes) - 1

	// The full cell is K, A, T and the forfeited bond, then for each context the
	// score, V, R and a byte of flags.
	fullColumn   = "score"
	sharedBytes  = 4 * numberBytes
	contextBytes = 3*numberBytes + 1
	fullBytes    = sharedBytes + len(rule.Contexts)*contextBytes

	// An identity with nothing but T has only T and the score, in this column.
	timeColumn = "score.time"
	timeBytes  = 2 * numberBytes

	// A vouch has a row only if it gives other than its age alone would say:
	// what it gives, and a byte of reasons.
	vouchColumn = "score.vouch"
	vouchBytes  = numberBytes + 1

	// The convicted have a row here, with an empty cell.
	convictedColumn = "score.convicted"

	// The one row of this column is the ruleset's hash and the table's time.
	basisColumn = "score.basis"
	basisBytes  = sha256.Size + 8
)

type scores = [len(rule.Contexts)]rule.Score

func appendNumbers(cell []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		n = min(n, maxNumber)
		cell = append(cell, byte(n>>16), byte(n>>8), byte(n))
	}
	return cell
}

func numberAt(cell []byte, i int) int64 {
	cell = cell[i*numberBytes:]
	return int64(cell[0])<<16 | int64(cell[1])<<8 | int64(cell[2])
}

// basis is what a table's scores were computed under.
type basis struct {
	Ruleset rule.Hex32 `cbor:"1,keyasint"`
	Time    int64      `cbor:"2,keyasint"`
}

// writer fills the columns of identities, which must come in order.
type writer struct{ full, time *period.Column }

func newWriter(columns period.Columns, b basis) writer {
	w := writer{full: period.NewColumn(uint8(fullBytes)), time: period.NewColumn(timeBytes)}
	columns[fullColumn], columns[timeColumn], columns[basisColumn] = w.full, w.time, period.NewColumn(basisBytes)
	columns[basisColumn].Append(identity.Account{}, binary.BigEndian.AppendUint64(b.Ruleset[:], uint64(b.Time)))
	return w
}

func (w writer) add(a identity.Account, all *scores, bond int64) {
	var space [fullBytes]byte
	first := all[0]
	if bare := (rule.Score{Value: first.Value, T: first.T}); bond == 0 && *all == (scores{bare, bare, bare}) {
		if bare.T > 0 {
			w.time.Append(a, appendNumbers(space[:0], bare.T, bare.Value))
		}
		return
	}
	cell := appendNumbers(space[:0], first.K, first.A, first.T, bond)
	for _, s := range all {
		cell = append(appendNumbers(cell, s.Value, s.V, s.R), byte(s.Flags))
	}
	w.full.Append(a, cell)
}

// vouchKey files a vouch where a column expects an account.
func vouchKey(from, to identity.Account, ctx rule.Context) identity.Account {
	var id [2*len(from) + 1]byte
	copy(id[copy(id[:], from[:]):], to[:])
	id[len(id)-1] = byte(ctx)
	sum := sha256.Sum256(id[:])
	return identity.Account(sum[:len(from)])
}

// Table reads the scores in a period's table.
type Table struct{ Period *period.Table }

// Score implements rule.Table.
func (t Table) Score(a identity.Account, ctx rule.Context) rule.Score {
	if cell := t.Period.Column(fullColumn).Cell(a); len(cell) == fullBytes {
		own := cell[sharedBytes+int(ctx)*contextBytes:]
		return rule.Score{
			K: numberAt(cell, 0), A: numberAt(cell, 1), T: numberAt(cell, 2),
			Value: numberAt(own, 0), V: numberAt(own, 1), R: numberAt(own, 2), Flags: rule.Flags(own[contextBytes-1]),
		}
	}
	if cell := t.Period.Column(timeColumn).Cell(a); len(cell) == timeBytes {
		return rule.Score{T: numberAt(cell, 0), Value: numberAt(cell, 1)}
	}
	return rule.Score{}
}

// Convicted implements rule.Table.
func (t Table) Convicted(a identity.Account) bool {
	return t.Period.Column(convictedColumn).Cell(a) != nil
}

func (t Table) bond(a identity.Account) int64 {
	if cell := t.Period.Column(fullColumn).Cell(a); len(cell) == fullBytes {
		return numberAt(cell, 3)
	}
	return 0
}

// lowered returns what a vouch gives and why, if its age doesn't say it all.
func (t Table) lowered(from, to identity.Account, ctx rule.Context) (gives int64, why score.Reasons, found bool) {
	cell := t.Period.Column(vouchColumn).Cell(vouchKey(from, to, ctx))
	if len(cell) != vouchBytes {
		return 0, 0, false
	}
	return numberAt(cell, 0), score.Reasons(cell[numberBytes]), true
}

func (t Table) basis() (basis, error) {
	cell := t.Period.Column(basisColumn).Cell(identity.Account{})
	if len(cell) != basisBytes {
		return basis{}, rule.ErrDamaged
	}
	return basis{Ruleset: rule.Hex32(cell), Time: int64(binary.BigEndian.Uint64(cell[sha256.Size:]))}, nil
}
