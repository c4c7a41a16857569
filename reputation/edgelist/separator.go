package edgelist

import (
	"regexp"
	"slices"
	"strings"
)

// sampleRows is how many rows the layout is judged by.
const sampleRows = 200

var (
	// sepLine is how Excel is told the separator.
	sepLine = regexp.MustCompile(`^\x{feff}*"?(?i:sep)=([ -~\t])"?[ ,;\t]*(?:\n|$)`)
	// decimalCommaRow is separated by spaces, though it holds a comma.
	decimalCommaRow = regexp.MustCompile(`^[^\s,]+ +[^\s,]+ +(?:\S+ +)?[-+−]?\d+,\d+(?: +[\d,]+)?$`)
)

// sample returns the first rows of text, with cells of their own.
func sample(text string, separator byte) (first []row) {
	data := 0
	for r := range rows(text, separator) {
		if !r.comment {
			data++
		} else if len(first) >= sampleRows {
			continue
		}
		r.cells = slices.Clone(r.cells)
		if first = append(first, r); data == sampleRows {
			break
		}
	}
	return first
}

// findSeparator prefers what a header shows, and then the rarest character
// that splits the rows: a file with semicolons may well hold commas and spaces.
func (f format) findSeparator(text string) byte {
	candidates := []byte{'\t', ';', ',', '|'}
	var samples [][]row
	for _, separator := range candidates {
		first := slices.DeleteFunc(sample(text, separator), func(r row) bool { return r.comment })
		if slices.ContainsFunc(first, f.isHeader) {
			return separator
		}
		samples = append(samples, first)
	}
	best, most := byte(blanks), 0
	for i, first := range samples {
		count := 0
		for _, r := range first {
			if splitWell(r) {
				count++
			}
		}
		if 2*count > len(first) {
			return candidates[i]
		}
		// In a short file, the lines of a title can outnumber the rows.
		if count > most && !slices.ContainsFunc(first, isSpacedRow) && (splitWell(first[len(first)-1]) || !strings.Contains(first[len(first)-1].text, " ")) {
			best, most = candidates[i], count
		}
	}
	return best
}

func splitWell(r row) bool {
	if r.err != nil || len(r.cells) < 2 || decimalCommaRow.MatchString(r.text) {
		return false
	}
	first := r.cells[0]
	return r.text[0] == '"' || strings.Count(first, ",") < 2 && !strings.HasSuffix(first, ",") && !strings.HasSuffix(first, ";")
}

// isSpacedRow tells whether a row that was not split is a rating between spaces.
func isSpacedRow(r row) bool {
	words := strings.Fields(r.text)
	return len(r.cells) == 1 && len(words) > 2 && isNumber(words[2]) && isValue(words[0])
}
