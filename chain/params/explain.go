package params

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// explain puts a JSON decoder's error in the terms of the file.
func explain(raw []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(raw[:min(int(offset), len(raw))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d of this genesis is not JSON: %w", line(syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return fmt.Errorf("line %d: %s can't be the %s; numbers are whole and have no quotes", line(wrong.Offset), wrong.Field, wrong.Value)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("this genesis is empty or cut short")
	}
	if name, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return fmt.Errorf("this is not a genesis that this program can read, as it has the unknown field %.80s; if a newer release wrote it, %w", name, ErrNewerFormat)
	}
	return fmt.Errorf("this is not a genesis: %s", strings.TrimPrefix(err.Error(), "json: "))
}

// missingField names a parameter that a canonical genesis lacks.
func missingField(canonical []byte) string {
	for _, s := range settings {
		key := strconv.Quote(s.name) + ":"
		if !bytes.Contains(canonical, []byte(key)) || bytes.Contains(canonical, []byte(key+"null")) {
			return s.name
		}
	}
	return "a field"
}
