package anonymous_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
)

// Each process has keys of its own, so an input is an edit of that process's file.
func FuzzProofFile(f *testing.F) {
	w := newWorld(f, 1)
	w.publish()
	proof := w.prove(forum)
	file, err := json.Marshal(proof)
	must(f, err)
	now := time.UnixMilli(proof.Root.Time)
	original, err := threshold.Verify(w.genesis, proof, forum, now)
	must(f, err)

	f.Add(uint16(0), uint16(0), []byte(" "))
	f.Add(uint16(0), uint16(1<<16-1), []byte(`{"checkpoint":"AAAA","root":null}`))
	for _, field := range []string{`"balance":`, `"height":`, `"time":`, `"nullifier":"`, `"proof":"`, `"checkpoint":"`, `"keys_blob":"`, `"ruleset":"`} {
		f.Add(uint16(bytes.Index(file, []byte(field))+len(field)), uint16(1), []byte("2"))
	}
	f.Fuzz(func(t *testing.T, at, cut uint16, text []byte) {
		start := min(int(at), len(file))
		edited, err := threshold.Parse(slices.Concat(file[:start], text, file[min(start+int(cut), len(file)):]))
		var proved *threshold.Proved
		if err == nil {
			proved, err = threshold.Verify(w.genesis, edited, forum, now)
		}
		if err == nil && *proved != *original {
			t.Errorf("an edited file proves %+v", proved)
		} else if err != nil && refusal.CodeOf(err) == "" {
			t.Errorf("a refusal has no code: %v", err)
		}
	})
}
