package edgelist

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/repute-net/repute/chain/textfile"
)

// load returns a file as UTF-8 with \n for each line end. guessed is true if
// some of it was in a code page that the file does not name.
func load(path string) (text string, guessed bool, err error) {
	raw, err := readRaw(path)
	if err != nil {
		return "", false, err
	}
	// Decoding copies, and a list can be hundreds of megabytes.
	if utf8.ValidString(raw) && !strings.ContainsRune(raw, 0) && !strings.ContainsRune(raw, '\r') {
		return raw, false, nil
	}
	if strings.HasPrefix(raw, "PK\x03\x04") || strings.HasPrefix(raw, "\x1f\x8b") {
		return "", false, fmt.Errorf("%s is a workbook or an archive; save it as CSV, or unpack it", path)
	}
	data := []byte(raw)
	if strings.HasPrefix(raw, "\xff\xfe\x00\x00") || strings.HasPrefix(raw, "\x00\x00\xfe\xff") {
		if data, err = utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM).NewDecoder().Bytes(data); err != nil {
			return "", false, fmt.Errorf("can't read %s: %w", path, err)
		}
	}
	decoded, err := textfile.Decode(data)
	if err != nil && bytes.IndexByte(data, 0) < 0 {
		guessed = true
		decoded, err = textfile.Decode(fromWindows1252(data))
	}
	if err != nil {
		return "", false, fmt.Errorf("can't read %s: %w", path, err)
	}
	return string(decoded), guessed, nil
}

func readRaw(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	if info.IsDir() {
		return "", fmt.Errorf("%s is a folder, not a file", path)
	}
	var raw strings.Builder
	size := info.Size()
	if size <= maxBytes {
		raw.Grow(int(size))
		// A pipe has no size to go by.
		if size, err = io.Copy(&raw, io.LimitReader(file, maxBytes+1)); err != nil {
			return "", fmt.Errorf("can't read %s: %w", path, err)
		}
	}
	if size > maxBytes {
		return "", fmt.Errorf("%s is larger than the limit of %d bytes", path, maxBytes)
	}
	return raw.String(), nil
}

// fromWindows1252 reads each byte that is not UTF-8 as Windows-1252. If the
// guess is wrong, IDs are misspelled but stay apart, so the graph is the same.
func fromWindows1252(data []byte) []byte {
	text := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(data[0]); r == utf8.RuneError {
				r = rune(data[0])
			}
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}
