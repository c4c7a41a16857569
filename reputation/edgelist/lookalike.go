package edgelist

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// placeholders are what exports write for a missing value.
var placeholders = []string{"NaN", "nan", "NA", "N/A", "n/a", "NULL", "null", "None", "inf"}

// spreadsheetErrors would otherwise pass for comments at the start of a row.
var spreadsheetErrors = []string{"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}

func isSpreadsheetError(text string) bool {
	return text != "" && text[0] == '#' &&
		slices.ContainsFunc(spreadsheetErrors, func(e string) bool { return strings.HasPrefix(text, e) })
}

// plain undoes what spreadsheets and typists do to an ID: 6.0 for 6, another
// case, another kind of space.
func plain(id string) string {
	if number, ok := parseNumber(id); ok && number == math.Trunc(number) && math.Abs(number) < 1e15 {
		return strconv.FormatInt(int64(number), 10)
	}
	return strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(id))), " ")
}

// doubts points out IDs that are probably slips. They are not merged or
// dropped, because an ID is whatever the file says.
func (l *List) doubts(path string) (notices []string) {
	for _, id := range placeholders {
		if _, ok := l.places[id]; ok {
			notices = append(notices, fmt.Sprintf("%s: %q was read as an ID, not as a missing value", path, id))
		}
	}
	respelled := map[string]string{}
	for _, id := range l.IDs {
		key := plain(id)
		if key == id {
			continue
		}
		twin, ok := respelled[key]
		if _, listed := l.places[key]; listed {
			twin, ok = key, true
		}
		if ok {
			return append(notices, fmt.Sprintf("%s: %+.60q and %+.60q look alike, but count as two identities", path, twin, id))
		}
		respelled[key] = id
	}
	return notices
}
