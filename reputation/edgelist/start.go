package edgelist

import (
	"fmt"
	"slices"
	"strings"
)

// maxTitleRows bounds the rows that are weighed as a title, each of which may
// cost a pass over the file.
const maxTitleRows = 20

// findStart tells titles and the header from the first row of data. A row
// that is skipped on any evidence but known column names gets a notice.
func (t *table) findStart(first []row) error {
	for i := range t.columns {
		t.places = append(t.places, i)
	}
	data := slices.DeleteFunc(slices.Clone(first), func(r row) bool { return r.comment })
	if at := slices.IndexFunc(data, t.isHeader); at >= 0 && at <= maxTitleRows && !slices.ContainsFunc(data[:at], t.isData) {
		return t.useHeader(data[at], data[at+1:])
	}
	for i, r := range data {
		t.start = r.line
		if i == maxTitleRows || i == len(data)-1 || !t.isTitle(r, data[i+1:]) {
			break
		}
		t.noteAt(r.line, "%.60q was skipped as a title or header", r.text)
	}
	// Published data sets put their header in a comment.
	for _, r := range first {
		if r.line < t.start && r.comment && t.isHeader(r) {
			if places, _ := t.place(r.cells); places[0] != absent && places[1] != absent {
				t.places = t.fill(places, r, nil)
			}
		}
	}
	return nil
}

func (t *table) useHeader(header row, below []row) error {
	places, _ := t.place(header.cells)
	t.start, t.header, t.places = header.line+1, header.cells, t.fill(places, header, below)
	for i, at := range t.places[:2] {
		if at == absent {
			return t.errorAt(header.line, fmt.Errorf("the header has no %s column; it should be like %s", t.columns[i][0], t.example()))
		}
	}
	return nil
}

// fill gives a column that the header does not name its usual place, if that
// is free and the named ones are all in theirs.
func (t *table) fill(places []int, header row, below []row) []int {
	usual := true
	for i, at := range places {
		usual = usual && (at == absent || at == i)
	}
	for i, at := range places {
		numeric := slices.ContainsFunc(below, func(r row) bool { return isNumber(r.cell(i)) })
		switch {
		case at != absent:
		case usual && header.cell(i) != "" && (i < 2 || numeric):
			places[i] = i
			t.noteAt(header.line, "the column %.60q was read as the %s", header.cells[i], t.columns[i][0])
		case i == 2 && !header.comment && len(header.cells) > 2:
			t.noteAt(header.line, "no column is named %q, so each %[1]s is 1", t.columns[i][0])
		}
	}
	return places
}

// isData tells whether a row near the top is certainly data, sound or not: it
// begins with two numbers, or with an ID that another row has too.
func (t *table) isData(r row) bool {
	words := r.cells
	if len(words) < 2 {
		words = strings.FieldsFunc(r.text, func(c rune) bool { return strings.ContainsRune(" \t,;|\"", c) })
	}
	switch {
	case len(words) == 0:
		return false
	case strings.HasPrefix(words[0], "did:") || isSpreadsheetError(words[0]):
		return true
	case isNumber(words[0]):
		return len(words) == 1 || isNumber(words[1]) || len(r.cells) > 1 && t.separator != blanks || t.recurs(r, words[0]) && len(words) <= len(t.columns)
	}
	return len(words) <= len(t.columns) && (t.recurs(r, words[0]) || len(r.cells) > 1 && t.ids > 1 && !isNumber(words[1]) && t.recurs(r, words[1]))
}

func (t *table) recurs(r row, id string) bool {
	if strings.Count(t.text, id) < 2 {
		return false
	}
	for other := range rows(t.text, t.separator) {
		if other.line > r.line && !other.comment && other.text != r.text && len(other.cells) > 1 &&
			(other.cell(0) == id || other.cell(t.ids-1) == id) && !t.isHeader(other) {
			return true
		}
	}
	return false
}

// isTitle tells whether a row above any data is a title, or a header in words
// that are not known. It must differ in kind from the rows below it.
func (t *table) isTitle(r row, below []row) bool {
	if t.isData(r) {
		return false
	}
	// The lower half is clear of further titles.
	below = below[len(below)/2:]
	all := func(test func(row) bool) bool {
		return !slices.ContainsFunc(below, func(other row) bool { return !test(other) })
	}
	if len(r.cells) < 2 || r.err != nil || strings.HasSuffix(r.cells[0], ":") {
		return true
	}
	unlike := 0
	for i, cell := range r.cells[:min(len(r.cells), len(t.columns))] {
		if !isValue(cell) && cell != "" && all(func(other row) bool { return isValue(other.cell(i)) }) {
			if unlike++; i >= t.ids {
				return t.separator == blanks || !slices.ContainsFunc(r.cells, isNumber)
			}
		}
	}
	if unlike == t.ids && t.ids > 1 {
		return true
	}
	// Between blanks, any sentence splits into cells.
	return t.separator == blanks && !isNumber(r.cell(2)) && all(func(other row) bool { return len(other.cells) != len(r.cells) })
}

// isValue tells whether a cell holds what no title or header is made of.
func isValue(cell string) bool {
	_, err := parseMember(cell)
	return err == nil || isNumber(cell) || strings.HasPrefix(cell, "did:")
}
