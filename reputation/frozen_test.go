package reputation

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/chain/event"
)

// The tests beside each list check it against its chain, and replay that.
func TestEveryTypeOfEventIsInAFrozenChain(t *testing.T) {
	lists, err := filepath.Glob("../testnet/format*/testdata/expected.json")
	if err != nil {
		t.Fatal(err)
	}
	var frozen struct{ Events map[event.Type]int }
	for _, path := range lists {
		raw, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(raw, &frozen)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for name := range kinds {
		if frozen.Events[name] == 0 {
			t.Errorf("no frozen chain holds a %s; a new type needs a new rule version, and fixtures of its own", name)
		}
	}
}
