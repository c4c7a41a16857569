package journeys

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/repute-net/repute/node/wire"
)

// checkBundlesOffline takes bundles from an unregistered node, ends every node,
// and checks them from the genesis, through the hand-over to committee 1.
func checkBundlesOffline(bystander, operator *peer) {
	w := bystander.w
	founder, dir := w.founders[0], w.TempDir()
	file := func(name string) string { return filepath.Join(dir, name) }
	// The bystander has no seat, so it computes the scores only because it is asked.
	bystander.awaits([]string{"bundle", founder.words, "--out", file("founder")}, "repute verify")
	bystander.awaits([]string{"bundle", founder.did, "--committee", "1", "--out", file("short")})
	bystander.awaits([]string{"bundle", operator.did, "--out", file("rotated")})
	bystander.awaits([]string{"bundle", "--out", file("absent")})
	for _, p := range []*peer{founder, operator, bystander} {
		p.Kill()
	}

	verify := func(name string, more ...string) result {
		return w.repute(append([]string{"verify", file(name), "--network", w.genesis}, more...)...)
	}
	proved := decode[wire.BundleVerdict](verify("founder", "--json", "--committee-file", file("committee")))
	if i := proved.Identity; !proved.Valid || i == nil || i.DID != founder.did || !i.Authenticated || i.Balance < 100 || i.Trust <= 0 || i.Scores[0].Factors.K != 1 {
		w.Errorf("got %+v about %+v", proved, i)
	}
	rotated := decode[wire.BundleVerdict](verify("rotated", "--json"))
	if i := rotated.Identity; rotated.Checkpoint.Committee != 1 || i == nil || i.DID != operator.did || !i.Authenticated {
		w.Errorf("got %+v about %+v", rotated.Checkpoint, i)
	}
	verify("short", "--committee-file", file("committee"), "--id", founder.did).succeeds("authenticated", "Score in hiring")
	verify("founder", "--max-age", "1d12h").succeeds("authenticated")
	verify("founder", "--max-age", "2 days").fails(2, "max-age", "such as 2d, 1d12h")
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
