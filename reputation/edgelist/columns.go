package edgelist

import (
	"slices"
	"strings"
	"unicode"
)

// column lists the names that a header may give one column, the usual one first.
type column []string

// format is the columns of one kind of file, in the order that they have
// without a header. The first two are required.
type format struct {
	columns []column
	// ids is how many of the first columns hold IDs.
	ids int
}

var (
	sourceColumn = column{"source", "issuer", "from", "src", "rater", "truster", "trustor", "certifier", "sender", "giver", "reviewer", "voter"}
	targetColumn = column{"target", "receiver", "to", "dst", "dest", "destination", "tgt", "ratee", "rated", "trustee", "certified", "recipient", "reviewee"}
	ratingColumn = column{"rating", "weight", "score", "value", "trust", "sign", "vote"}
	timeColumn   = column{"time", "timestamp", "date", "datetime", "when", "ts", "epoch", "unixtime", "created", "createdat", "ratedat"}

	ratingsFormat = format{ids: 2, columns: []column{sourceColumn, targetColumn, ratingColumn, timeColumn}}
	linksFormat   = format{ids: 2, columns: []column{sourceColumn.usually("issuer"), targetColumn.usually("receiver")}}
	membersFormat = format{ids: 1, columns: []column{
		{"id", "identity", "did", "node", "nodeid", "user", "userid", "memberid", "uid", "key", "pubkey"},
		{"member", "ismember", "membership", "enabled"},
	}}
)

// absent is the place of a column that a file lacks.
const absent = -1

// usually returns c with another usual name.
func (c column) usually(name string) column { return append(column{name}, c...) }

// named tells whether a header's cell names c, as in "Source ID" or "time (s)".
func (c column) named(cell string) bool {
	if at := strings.IndexAny(cell, "([（"); at > 0 {
		cell = cell[:at]
	}
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
	for _, suffix := range [...]string{"", "did", "id", "nodeid", "userid", "node", "user", "name", "key"} {
		if stem, ok := strings.CutSuffix(name, suffix); ok && slices.Contains(c, stem) {
			return true
		}
	}
	return false
}

// place finds each column among cells, and counts those that it found. Of two
// candidates, the one with the usual name wins. A cell holds one column, though
// "member_id" could name two.
func (f format) place(cells []string) (places []int, found int) {
	cells = slices.Clone(cells)
	for _, c := range f.columns {
		at := slices.IndexFunc(cells, c[:1].named)
		if at == absent {
			at = slices.IndexFunc(cells, c.named)
		}
		if at != absent {
			found, cells[at] = found+1, ""
		}
		places = append(places, at)
	}
	return places, found
}

// isHeader tells whether a row names two columns. No header has a number for
// a name, so "from,to,5" is a rating.
func (f format) isHeader(r row) bool {
	if r.err != nil || slices.ContainsFunc(r.cells, isNumber) {
		return false
	}
	_, found := f.place(r.cells)
	return found >= 2 && (!r.comment || found == len(r.cells))
}

// startsWithName is a quick test that spares most rows the cost of isHeader.
func (f format) startsWithName(cell string) bool {
	if cell[0] <= '9' {
		return false
	}
	begins := func(name string) bool { return len(cell) >= len(name) && strings.EqualFold(cell[:len(name)], name) }
	return slices.ContainsFunc(f.columns[0], begins) || slices.ContainsFunc(f.columns[1], begins)
}
