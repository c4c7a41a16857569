package trust

import (
	"encoding/binary"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
)

// A cell is a big-endian int32: trust in millionths, or distrusted. An identity
// with neither has no row, so a crowd that nobody trusts takes no room.
const (
	columnName = "trust"
	cellBytes  = 4
	distrusted = -1
)

func appendCell(column *period.Column, a identity.Account, amount int32) {
	var cell [cellBytes]byte
	binary.BigEndian.PutUint32(cell[:], uint32(amount))
	column.Append(a, cell[:])
}

// FirstColumns returns the table of genesis, in which only the founders have trust.
func FirstColumns(v *rule.View) (period.Columns, error) {
	column := period.NewColumn(cellBytes)
	return period.Columns{columnName: column}, EachFounder(v, func(a identity.Account) { appendCell(column, a, rule.One) })
}

// Table reads the trust in a period's table.
type Table struct{ *period.Table }

func (t Table) cell(a identity.Account) int64 {
	cell := t.Column(columnName).Cell(a)
	if len(cell) != cellBytes {
		return 0
	}
	return int64(int32(binary.BigEndian.Uint32(cell)))
}

// Trust implements rule.Table.
func (t Table) Trust(a identity.Account) int64 { return max(t.cell(a), 0) }

// Distrusted implements rule.Table.
func (t Table) Distrusted(a identity.Account) bool { return t.cell(a) == distrusted }
