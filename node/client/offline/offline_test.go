package offline_test

import (
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/client/offline"
)

// Bundles are made, tampered with and verified in the tests of node/bundle.

func TestImportsNeitherLibp2pNorBadger(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(out), "cosmos/ics23") {
		t.Fatalf("go list: %v\n%s", err, out)
	}
	for dependency := range strings.FieldsSeq(string(out)) {
		if strings.Contains(dependency, "libp2p") || strings.Contains(dependency, "badger") {
			t.Errorf("it depends on %s", dependency)
		}
	}
}

func TestParseTakesOneBundleAndNothingElse(t *testing.T) {
	for _, text := range []string{"", "[]", `{"kind":"k"`, `{"balance":1000}`, `{"trail":"*"}`, `{} {}`, "{}" + strings.Repeat(" ", offline.MaxBundleBytes)} {
		if _, err := offline.Parse([]byte(text)); !errors.Is(err, offline.ErrMalformed) {
			t.Errorf("%.20q gave %v", text, err)
		}
	}
}
