//go:build unix

package guides

func rulesets(g *guide) {
	ann, ben, cat, _ := g.founders()
	g.let("$ANN", ann.did)
	g.let("$BEN", ben.did)
	g.let("$REGISTRY", cat.did)
	ann.runs("repute network new", "repute rules template", "repute rules propose")
	ben.runsTheRest()
}

// The tests that are named here read their lines from the page.
func installing(g *guide) {
	for _, prefix := range []string{
		"sha256sum", "tar", "sudo install", "repute version", "sudo dpkg --install", "sudo systemctl enable", "sudo dpkg --purge",
		"go install", "git config", "export GOPRIVATE", "git tag", "make dist",
	} {
		g.leave(prefix, "testnet/dist", "TestARelease")
	}
	g.leave(`eval "$(repute completion bash)"`, "cmd/repute", "TestBashCompletesCommandsAndFlagsAndRunsNothing")
	g.leave("source <(repute completion zsh)", "cmd/repute", "TestZshAndFishCompleteCommandsFlagsAndElseFiles")
	g.leave("repute completion fish", "cmd/repute", "TestZshAndFishCompleteCommandsFlagsAndElseFiles")
	g.cannot("repute completion powershell", "PowerShell's has not been run")
	g.cannot("kubectl apply", "no test runs `kubectl`")
	g.cannot("kubectl exec", "no test runs `kubectl`")
	buildImage(g)
}

func operations(g *guide) {
	_, _, owner, _ := g.founders()
	g.let("DIR", "restored")
	g.leave("go test ./testnet/crash", "testnet/crash", "TestEveryRestartAfterAKillOpensAndVerifies")
	g.leave("REPUTE_CRASH_KILLS=200 go test ./testnet/crash", "testnet/crash", "TestEveryRestartAfterAKillOpensAndVerifies")
	owner.runsTheRest()
}

// The real circuit takes minutes, so `make ceremony` has it.
func ceremony(g *guide) {
	host := g.newPerson(".repute")
	host.runs("repute ceremony new")
	host.runsInline("repute ceremony status")
	g.leave(g.inline("repute ceremony unsafe"), "cmd/repute", "TestCeremonyPublishesUnsafeKeysWithAWarning")
	g.leave("repute ceremony publish", "cmd/repute", "TestCeremonyPublishesUnsafeKeysWithAWarning")
	for len(g.left) > 0 {
		g.leave("repute ceremony", "cmd/repute", "TestTheCeremonysGuideRunsOnASmallCircuit")
	}
}
