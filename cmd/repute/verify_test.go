package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
)

func writeJSON(t *testing.T, value any) (path string) {
	t.Helper()
	text, err := json.Marshal(value)
	check(t, err)
	path = filepath.Join(t.TempDir(), "file.json")
	check(t, os.WriteFile(path, text, 0o600))
	return path
}

// Nobody signed these files, so under known rules they are false.
func TestVerifyGivesNoVerdictUnderRulesThatItLacks(t *testing.T) {
	const start = 40
	scheduled := nodetest.Genesis(t, 1)
	scheduled.Rules = append(scheduled.Rules, params.Activation{Version: params.KnownVersion + 1, Height: start})
	network := writeJSON(t, scheduled)
	g, err := params.Load(network)
	check(t, err)
	for _, height := range []uint64{start - 1, start} {
		trail, err := finality.Trail{Final: finality.Final{Checkpoint: finality.Checkpoint{Height: height}}}.MarshalBinary()
		check(t, err)
		bundle := wire.Bundle{Kind: wire.BundleKind, Network: g.HexID(), Subject: forge.Key(1).Public().DID(), Trail: trail}
		proof := wire.ThresholdProof{
			Kind: wire.ThresholdProofKind, Network: g.HexID(), Audience: "https://forum.example", Nonce: "n",
			Root: anon.Root{Height: height, Time: time.Now().UnixMilli()},
		}
		for _, args := range [][]string{{writeJSON(t, bundle)}, {writeJSON(t, proof), "--audience", proof.Audience, "--nonce", proof.Nonce}} {
			verify := invoke(t, append([]string{"verify", "--network", network, "--data", t.TempDir()}, args...)...)
			if height < start {
				verify.prints(exitDenied, "Not valid", "checkpoint")
			} else {
				verify.fails(exitFailure, fmt.Sprintf("block %d follows rule version %d", start, params.KnownVersion+1), "upgrade repute")
			}
		}
	}
}
