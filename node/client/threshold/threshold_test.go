package threshold_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
)

func TestImportsNeitherLibp2pNorBadger(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(out), "consensys/gnark") {
		t.Fatalf("go list: %v\n%s", err, out)
	}
	for dependency := range strings.FieldsSeq(string(out)) {
		if strings.Contains(dependency, "libp2p") || strings.Contains(dependency, "badger") {
			t.Errorf("it depends on %s", dependency)
		}
	}
}

func TestParseTakesOneProofAndNothingElse(t *testing.T) {
	wrapped := `{"nullifier":"` + strings.Repeat("f", 64) + `"}`
	for _, text := range []string{"", "[]", `{"did":"x"}`, `{"bar":{"score_general":256}}`, wrapped, `{} {}`, "{}" + strings.Repeat(" ", threshold.MaxFileBytes)} {
		if _, err := threshold.Parse([]byte(text)); refusal.CodeOf(err) != threshold.Malformed {
			t.Errorf("%.20q gave %v", text, err)
		}
	}
}
