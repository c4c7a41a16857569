package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/repute-net/repute/chain/identity"
)

// show prints value as JSON under --json, and otherwise lets text describe it.
func show[T any](c *cli.Context, value T, text func(w io.Writer)) error {
	if c.Bool("json") {
		return printJSON(c.App.Writer, value, "  ")
	}
	out := bufio.NewWriter(c.App.Writer)
	text(out)
	return out.Flush()
}

// printJSON writes value on one line if indent is empty. JSON allows some
// control characters in a string that a terminal would obey, so it escapes
// those too.
func printJSON[T any](w io.Writer, value T, indent string) error {
	var encoded, out strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetIndent("", indent)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	for _, r := range encoded.String() {
		if r == '\n' || unicode.IsGraphic(r) {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// escape spells out every character that could move the cursor, begin a line,
// or reorder or hide text.
func escape(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// say prints one escaped line.
func say(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, escape(fmt.Sprintf(format, args...)))
}

// row is one line of a table.
type row []string

// table prints rows in aligned columns, with every cell escaped and every long
// key shortened.
func table(w io.Writer, rows ...row) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, cells := range rows {
		escaped := make([]string, len(cells))
		for i, cell := range cells {
			escaped[i] = escape(shortenKeys(cell))
		}
		fmt.Fprintln(columns, strings.Join(escaped, "\t"))
	}
	columns.Flush()
}

// shortenKeys replaces each word that is a key too long for a line, as a DID or
// in hex, with the key's short name.
func shortenKeys(text string) string {
	const longWord = 200
	if len(text) < longWord {
		return text
	}
	words := strings.Split(text, " ")
	for i, word := range words {
		if key, ok := identity.DecodePlain([]byte(word)); ok && len(word) >= longWord {
			words[i] = key.String()
		}
	}
	return strings.Join(words, " ")
}

// list prints a table with a row for each item, or a sentence if there is none.
func list[T any](w io.Writer, items []T, none string, header row, describe func(T) row) {
	if len(items) == 0 {
		say(w, "%s", none)
		return
	}
	rows := []row{header}
	for _, item := range items {
		rows = append(rows, describe(item))
	}
	table(w, rows...)
}

func number[T int | int64 | uint64](n T) string { return fmt.Sprint(n) }

func yesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

// localTime writes Unix seconds in the user's time zone.
func localTime(unix int64) string { return time.Unix(unix, 0).Format(time.DateTime) }

// terminalRows is the height of the terminal that w writes to, or 0 if w is
// something that can't redraw a line.
func terminalRows(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return 0
	}
	_, rows, err := term.GetSize(int(file.Fd()))
	if err != nil {
		return 0
	}
	return rows
}

// shellWord quotes a path for a command that the user is told to type.
func shellWord(word string) string {
	plain := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("/._-+:@", r)
	}
	if !strings.ContainsFunc(word, func(r rune) bool { return !plain(r) }) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
