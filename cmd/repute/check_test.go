package main

import "testing"

func TestCheckAnswersOnALoneDevNodeAndExitsByTheVerdict(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--dev")
	ask := func(more ...string) *call {
		return invoke(t, append([]string{"check", node.DID, "--data", string(node.Dir)}, more...)...)
	}
	waitFor(t, "the node to be ready", func() bool { return ask().status() == 0 })
	ask().prints(0, "Allowed at height", "the identity is authenticated")
	ask("--policy", "authenticated && balance >= 150").prints(exitDenied, "Denied", "the policy needs at least 150", "solve about 5 more")
	ask("--policy", "solved > 0", "--json").prints(exitDenied, `"solved": 0`)
	ask("--policy", "balance >").fails(exitFailure, "line 1, column 10")
	for command, want := range map[string]string{"check": "Allowed", "identity": node.DID, "authenticate": "100"} {
		invoke(t, command, "me", "--data", string(node.Dir)).prints(0, want)
		invoke(t, command, "you", "--data", string(node.Dir)).fails(exitFailure, "not an identity", "four words")
	}
	invoke(t, "menu", "--data", string(node.Dir)).prints(0, "11. Exit")
	invoke(t, "menu", "--data", string(newFolder(t))).fails(exitFailure, "repute run")
}
