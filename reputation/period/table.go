// Package period fixes, once per scoring period, a table of what takes the whole
// state to compute. The table is a pure function of the chain. Memory, the disk
// and the background only make it ready sooner.
package period

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"sort"

	"github.com/repute-net/repute/chain/identity"
)

const (
	accountSize = len(identity.Account{})
	heightSize  = 8
	// A column's header is the length of its name, the name, the width of a
	// cell and the number of rows.
	widthSize, countSize = 1, 4
)

var errEncoding = errors.New("the bytes are not a table's encoding")

// Column gives some identities a cell of fixed width each.
type Column struct {
	width int
	// rows is accounts in ascending order, each followed by its cell.
	rows []byte
}

// NewColumn returns an empty column whose cells have width bytes.
func NewColumn(width uint8) *Column { return &Column{width: int(width)} }

// Append adds the cell of an account that sorts after all so far.
func (c *Column) Append(a identity.Account, cell []byte) {
	c.rows = append(append(c.rows, a[:]...), cell[:c.width]...)
}

func (c *Column) size() int { return len(c.rows) / (accountSize + c.width) }

func (c *Column) row(i int) (account, cell []byte) {
	row := c.rows[i*(accountSize+c.width):]
	return row[:accountSize], row[accountSize : accountSize+c.width]
}

// Cell returns nil if the account has none, or the column is nil.
func (c *Column) Cell(a identity.Account) []byte {
	if c == nil {
		return nil
	}
	i, found := sort.Find(c.size(), func(i int) int {
		account, _ := c.row(i)
		return bytes.Compare(a[:], account)
	})
	if !found {
		return nil
	}
	_, cell := c.row(i)
	return cell
}

// Columns holds columns by their names, which have at most 255 bytes.
type Columns map[string]*Column

// Table is the columns computed from one state. It never changes. Its columns
// share the memory of its encoding, so loading one is a read and a hash.
type Table struct {
	height   uint64
	columns  Columns
	encoding []byte
	digest   [sha256.Size]byte
}

// Height is that of the block whose state the table was computed from.
func (t *Table) Height() uint64 { return t.height }

// Column returns nil if the table has none of that name.
func (t *Table) Column(name string) *Column { return t.columns[name] }

// newTable encodes the height, then each column in the order of their names.
func newTable(height uint64, columns Columns) (*Table, error) {
	out := binary.BigEndian.AppendUint64(nil, height)
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		c := columns[name]
		out = append(append(append(out, byte(len(name))), name...), byte(c.width))
		out = append(binary.BigEndian.AppendUint32(out, uint32(c.size())), c.rows...)
	}
	return decode(out)
}

// decode accepts only what newTable makes, and keeps raw.
func decode(raw []byte) (*Table, error) {
	if len(raw) < heightSize {
		return nil, errEncoding
	}
	t := &Table{height: binary.BigEndian.Uint64(raw), columns: Columns{}, encoding: raw, digest: sha256.Sum256(raw)}
	for rest, last := raw[heightSize:], ""; len(rest) > 0; {
		nameEnd := 1 + int(rest[0])
		if len(rest) < nameEnd+widthSize+countSize {
			return nil, errEncoding
		}
		name, c := string(rest[1:nameEnd]), NewColumn(rest[nameEnd])
		size := uint64(binary.BigEndian.Uint32(rest[nameEnd+widthSize:])) * uint64(accountSize+c.width)
		if rest = rest[nameEnd+widthSize+countSize:]; name <= last || size > uint64(len(rest)) {
			return nil, errEncoding
		}
		if c.rows, rest = rest[:size:size], rest[size:]; !c.ascending() {
			return nil, errEncoding
		}
		t.columns[name], last = c, name
	}
	return t, nil
}

func (c *Column) ascending() bool {
	var last []byte
	for i := range c.size() {
		account, _ := c.row(i)
		if bytes.Compare(last, account) >= 0 {
			return false
		}
		last = account
	}
	return true
}
