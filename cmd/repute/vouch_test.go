package main

import (
	"os"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
)

func TestAVouchFromTheCommandLineBecomesAScore(t *testing.T) {
	t.Parallel()
	home, other := newFolder(t), forge.Key(2).Public()
	founder := invokeJSON[keyReport](t, "key", "new", "--data", string(home), "--json")
	genesis := fastGenesis(t, "--founder", founder.DID, "--founder", other.DID(), "--set", "scoring_period_blocks=2", "--set", "scoring_lag_blocks=1",
		"--set", "initial_difficulty=1024")
	n := startNode(t, home, "--network", genesis, "--public", "127.0.0.1:0")
	words := other.Account().Words().String()
	invoke(t, on(n, "score")...).prints(0, "of 100 in general", "membership of the web of trust")
	invoke(t, on(n, "score", forge.Key(3).Public().DID())...).fails(exitFailure, "not registered")
	invoke(t, on(n, "vouch", words, "--ctx", "dating")...).fails(exitUsage, "commerce")
	vouched := invoke(t, on(n, "vouch", words, "--ctx", "hiring", "--yes")...)
	vouched.prints(0, "Vouched for "+words+" in hiring")
	if warning := vouched.stderr.String(); !strings.Contains(warning, ". The bond: ") {
		t.Errorf("the warning does not go on to the bond: %s", warning)
	}
	waitFor(t, "the vouch counts", func() bool {
		record, err := n.Client.Score(t.Context(), words, "hiring")
		return err == nil && record.Factors.V > 0
	})
	invoke(t, on(n, "score", words, "--ctx", "hiring")...).prints(0, "a vouch by ", "bagaaiera")
	invoke(t, on(n, "vouches")...).prints(0, "VOUCHES FOR", words, "Nobody vouches for it.")

	demo := begin(t, nil, on(n, "demo", "--listen", "127.0.0.1:0", "--score", "50")...)
	demo.await("Ctrl-C")
	check(t, demo.cmd.Process.Signal(os.Interrupt))
	demo.prints(0, "authenticated && score.general >= 50")
}
