//go:build unix

package guides

import (
	"path/filepath"
)

func rulesets(g *guide) {
	ann, ben, cat, _ := g.founders()
	g.let("$ANN", ann.did)
	g.let("$BEN", ben.did)
	g.let("$REGISTRY", cat.did)
	ann.runs("repute network new", "repute rules template", "repute rules propose")
	ben.runsTheRest()
}

func operations(g *guide) {
	_, _, owner, _ := g.founders()
	g.let("DIR", "restored")
	g.leave("go test ./testnet/crash", "testnet/crash", "TestEveryRestartAfterAKillOpensAndVerifies")
	g.leave("REPUTE_CRASH_KILLS=200 go test ./testnet/crash", "testnet/crash", "TestEveryRestartAfterAKillOpensAndVerifies")
	owner.runsTheRest()
}

func seedNode(g *guide) {
	_, seed, _, _ := g.founders()
	g.excuse(
		"make build",
		"sudo useradd --system --home-dir /var/lib/repute --shell /usr/sbin/nologin repute",
		"sudo install -d -o repute -m 700 /var/lib/repute",
		"sudo systemctl enable --now repute",
	)
	g.permit("sudo")
	g.checkout()
	g.let("sudo install", "install")
	g.let("/usr/local/bin/", g.TempDir())
	g.let("/etc/systemd/system/", g.TempDir())
	seed.runs("sudo install repute", "sudo install -m")

	g.let("sudo -u repute repute", "repute")
	g.let("/var/lib/repute", filepath.Join(seed.home, ".repute"))
	seed.runs("sudo -u repute repute doctor")
	g.let("repute:5f1c…@/dns/seed1.example.org/tcp/6000/p2p/12D3KooW…", find(g.T, `(repute:\w+@\S+)`, seed.runs("sudo -u repute repute status")))
	joiner := g.resident()
	joiner.starts("repute run")
	joiner.awaitRegistration()
}

// The real circuit takes minutes, so `make ceremony` has it.
func ceremony(g *guide) {
	g.newPerson(".repute").runs("repute ceremony new")
	g.leave("repute ceremony publish", "cmd/repute", "TestCeremonyPublishesUnsafeKeysWithAWarning")
	for len(g.left) > 0 {
		g.leave("repute ceremony", "cmd/repute", "TestTheCeremonysGuideRunsOnASmallCircuit")
	}
}
