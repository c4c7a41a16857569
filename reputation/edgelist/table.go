package edgelist

import (
	"fmt"
	"slices"
	"strings"
)

// table is a file whose layout has been worked out.
type table struct {
	format
	path, text string
	separator  byte
	// start is the line of the first row of data.
	start  int
	header []string
	// places says which cell holds each of the format's columns.
	places  []int
	notices []string
}

func open(path string, f format) (*table, error) {
	text, guessed, err := load(path)
	if err != nil {
		return nil, err
	}
	t := &table{format: f, path: path, text: text}
	if guessed {
		t.notices = append(t.notices, path+" is not UTF-8, and was read as Windows-1252; if IDs look wrong, save it as UTF-8")
	}
	if match := sepLine.FindStringSubmatch(text[:lineEnd(text, 0)]); match != nil {
		// The line end stays, so that lines keep their numbers.
		t.separator, t.text = match[1][0], text[len(strings.TrimSuffix(match[0], "\n")):]
	} else {
		t.separator = f.findSeparator(text)
	}
	return t, t.findStart(sample(t.text, t.separator))
}

func (t *table) errorAt(line int, err error) error {
	return fmt.Errorf("%s, line %d: %w", t.path, line, err)
}

func (t *table) noteAt(line int, format string, args ...any) {
	t.notices = append(t.notices, t.errorAt(line, fmt.Errorf(format, args...)).Error())
}

// each calls take with every row of data, as one value for each column.
func (t *table) each(take func(line int, values []string) error) error {
	values, count, warned := make([]string, len(t.columns)), 0, false
	for r := range rows(t.text, t.separator) {
		// Joining two exports repeats the header.
		if r.line < t.start || r.comment || r.err == nil && slices.Equal(r.cells, t.header) {
			continue
		}
		if count++; count > maxRows {
			return fmt.Errorf("%s has more than the limit of %d rows", t.path, maxRows)
		}
		err := t.pick(r, values)
		if err == nil {
			err = take(r.line, values)
		}
		if err != nil {
			return t.errorAt(r.line, err)
		}
		if t.header == nil && len(r.cells) > len(t.columns) && t.separator != blanks && !warned {
			warned = true
			t.noteAt(r.line, "only the first %d cells of a row are read; add a header to choose others", len(t.columns))
		}
	}
	if count == 0 {
		return fmt.Errorf("%s has no rows; each should be like %s", t.path, t.example())
	}
	return nil
}

func (t *table) pick(r row, values []string) error {
	if r.err != nil {
		return r.err
	}
	// Between blanks, a date and its hour are two cells.
	if t.header != nil && len(r.cells) > len(t.header) && t.separator != blanks {
		return fmt.Errorf("the row has %d cells, but the header has %d; put quotes around a value that holds %q", len(r.cells), len(t.header), t.separator)
	}
	for i, at := range t.places {
		values[i] = r.cell(at)
		if t.separator == blanks && at == slices.Max(t.places) && i >= t.ids && strings.Contains(r.cell(at+1), ":") && len(r.cells) > len(t.header) {
			values[i] = strings.Join(r.cells[at:], " ")
		}
		switch name := t.columns[i][0]; {
		case i < 2 && values[i] == "":
			return fmt.Errorf("%.60q has no %s; a row should be like %s", r.text, name, t.example())
		case i < t.ids && len(values[i]) > maxIDBytes:
			return fmt.Errorf("the %s is longer than the limit of %d bytes", name, maxIDBytes)
		case i < t.ids && strings.Contains(values[i], "\n"):
			return fmt.Errorf("the %s has a line break in it; look for a quote that is not closed", name)
		case i < t.ids && isSpreadsheetError(values[i]):
			return fmt.Errorf("the %s is the spreadsheet error %.20q", name, values[i])
		}
	}
	if t.startsWithName(values[0]) && t.isHeader(r) {
		return fmt.Errorf("%.60q is a header below rows of data; keep one header, at the top", r.text)
	}
	return nil
}

func (t *table) example() string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c[0]
	}
	return fmt.Sprintf("%q", strings.Join(names, string(t.separator)))
}
