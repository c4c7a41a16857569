package edgelist

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"
)

// blanks, as a separator, stands for any run of white space.
const blanks = ' '

var (
	errOpenQuote  = errors.New(`a quote is not closed; write a " inside quotes as ""`)
	errAfterQuote = errors.New("there is text after a closing quote; use one kind of separator throughout")
	errLongRow    = fmt.Errorf("the row is longer than the limit of %d bytes", maxRowBytes)
)

// row is a line that is not blank, or several if a quoted cell spans them.
type row struct {
	line int
	text string
	// cells has no empty ones at its end. The next row reuses it.
	cells   []string
	comment bool
	err     error
}

// cell returns "" for a column that the row lacks.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// rows splits text. encoding/csv can't take runs of blanks as a separator,
// nor spaces after a closing quote.
func rows(text string, separator byte) iter.Seq[row] {
	return func(yield func(row) bool) {
		var cells []string
		for rest, line := text, 1; rest != ""; line++ {
			r, end := row{line: line}, lineEnd(rest, 0)
			r.text, r.comment = uncomment(trim(rest[:end]))
			if r.comment {
				cells, r.err = split(cells[:0], r.text, separator)
			} else {
				cells, r.err = split(cells[:0], rest[:end], separator)
				for errors.Is(r.err, errOpenQuote) && end < len(rest) && line-r.line < maxRowLines {
					end, line = lineEnd(rest, end), line+1
					cells, r.err = split(cells[:0], rest[:end], separator)
				}
			}
			r.cells, rest = cells, rest[end:]
			if (len(cells) > 0 || r.err != nil) && !yield(r) {
				return
			}
		}
	}
}

func lineEnd(text string, from int) int {
	if at := strings.IndexByte(text[from:], '\n'); at >= 0 {
		return from + at + 1
	}
	return len(text)
}

func uncomment(line string) (text string, isComment bool) {
	for _, mark := range [...]string{"#", "%", "//", "```"} {
		if strings.HasPrefix(line, mark) && !isSpreadsheetError(line) {
			return trim(strings.TrimLeft(line, mark)), true
		}
	}
	return line, false
}

// invisible includes the marks that joining files or old editors leave behind.
func invisible(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
}

func trim(text string) string { return strings.TrimFunc(text, invisible) }

// split appends a row's cells, unquoted and trimmed, up to a " # " comment.
func split(cells []string, text string, separator byte) ([]string, error) {
	if len(text) > maxRowBytes {
		return cells, errLongRow
	}
	padding := func(r rune) bool { return invisible(r) && (separator != '\t' || r != '\t') }
	if at := strings.Index(text, " # "); at >= 0 && strings.Count(text[:at], `"`)%2 == 0 &&
		(separator == blanks || strings.Contains(text[:at], string(separator)) && !strings.Contains(text[at:], string(separator))) {
		text = text[:at]
	}
	for text = strings.TrimLeftFunc(text, padding); text != ""; text = strings.TrimLeftFunc(text, padding) {
		var cell string
		var err error
		if text[0] == '"' {
			if cell, text, err = cutQuoted(text[1:]); err != nil {
				return cells, err
			}
			var stray string
			if stray, text = cut(text, separator); trim(stray) != "" {
				return cells, errAfterQuote
			}
		} else if cell, text = cut(text, separator); len(cell) > 2 && cell[0] == '\'' {
			if inner, ok := strings.CutSuffix(trim(cell)[1:], "'"); ok {
				cell = inner
			}
		}
		cells = append(cells, trim(cell))
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

func cut(text string, separator byte) (cell, rest string) {
	if separator == blanks {
		if at := strings.IndexFunc(text, unicode.IsSpace); at >= 0 {
			return text[:at], text[at:]
		}
	} else if at := strings.IndexByte(text, separator); at >= 0 {
		return text[:at], text[at+1:]
	}
	return text, ""
}

// cutQuoted takes text that follows an opening quote.
func cutQuoted(text string) (cell, rest string, err error) {
	for at := 0; ; at += 2 {
		next := strings.IndexByte(text[at:], '"')
		if next < 0 {
			return "", "", errOpenQuote
		}
		if at += next; !strings.HasPrefix(text[at:], `""`) {
			return strings.ReplaceAll(text[:at], `""`, `"`), text[at+1:], nil
		}
	}
}
