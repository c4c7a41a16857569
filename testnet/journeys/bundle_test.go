package journeys

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestABundleFromAnyNodeIsCheckedWithNoNodeRunning(t *testing.T) {
	t.Parallel()
	w := found(t, 1, "checkpoint_blocks=3")
	founder, bystander := w.founders[0], w.join("bystander", "ed25519")
	dir := t.TempDir()
	file := func(name string) string { return filepath.Join(dir, name) }
	// The bystander has no seat, so it computes the scores only because it is asked.
	bystander.awaits([]string{"bundle", founder.words, "--out", file("founder")}, "repute verify")
	bystander.awaits([]string{"bundle", founder.did, "--committee", "0", "--out", file("short")})
	bystander.awaits([]string{"bundle", "--out", file("absent")})
	founder.Kill()
	bystander.Kill()

	verify := func(name string, more ...string) result {
		return w.repute(append([]string{"verify", file(name), "--network", w.genesis}, more...)...)
	}
	proved := decode[wire.BundleVerdict](verify("founder", "--json", "--committee-file", file("committee")))
	if i := proved.Identity; !proved.Valid || i == nil || i.DID != founder.did || !i.Authenticated || i.Balance < 100 || i.Trust <= 0 || i.Scores[0].Factors.K != 1 {
		t.Errorf("got %+v about %+v", proved, i)
	}
	verify("short", "--committee-file", file("committee"), "--id", founder.did).succeeds("authenticated", "Score in hiring")
	verify("short").fails(exitDenied, "Not valid")
	w.repute("verify", file("absent"), "--data", string(bystander.dir)).succeeds(bystander.did, "not registered")
	verify("absent", "--id", founder.did).fails(exitDenied, "another identity")
	w.eventually("the clock to pass the checkpoint", func() error { return verify("founder", "--max-age", "1ns").differs(exitDenied, "too old") })

	var forged wire.Bundle
	raw, err := os.ReadFile(file("absent"))
	w.must(err)
	w.must(json.Unmarshal(raw, &forged))
	forged.Subject = founder.did
	raw, err = json.Marshal(forged)
	w.must(err)
	w.must(os.WriteFile(file("forged"), raw, 0o600))
	verify("forged").fails(exitDenied, "a proof does not hold")
	w.repute("verify", w.genesis, "--network", w.genesis).fails(exitFailure, "has the kind")
}
