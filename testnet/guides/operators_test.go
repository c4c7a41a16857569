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

func operations(g *guide) {
	_, _, owner, _ := g.founders()
	g.let("DIR", "restored")
	g.leave("go test ./testnet/crash", "testnet/crash", "TestEveryRestartAfterAKillOpensAndVerifies")
	g.leave("REPUTE_CRASH_KILLS=200 go test ./testnet/crash", "testnet/crash", "TestEveryRestartAfterAKillOpensAndVerifies")
	owner.runsTheRest()
}

// The real circuit takes minutes, so `make ceremony` has it.
func ceremony(g *guide) {
	g.newPerson(".repute").runs("repute ceremony new")
	g.leave("repute ceremony publish", "cmd/repute", "TestCeremonyPublishesUnsafeKeysWithAWarning")
	for len(g.left) > 0 {
		g.leave("repute ceremony", "cmd/repute", "TestTheCeremonysGuideRunsOnASmallCircuit")
	}
}
