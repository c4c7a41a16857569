package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/daemon"
	"github.com/repute-net/repute/node/wire"
)

func verifyThreshold(c *cli.Context, file []byte) error {
	if err := refuseFlags(c, "a threshold proof", "id", "max-age", "committee-file"); err != nil {
		return err
	}
	request, want, err := thresholdRequest(c)
	if err != nil {
		return err
	}
	proof, err := threshold.Parse(file)
	if err != nil {
		return err
	}
	verdict, err := judgeThreshold(c, proof, request, want)
	if err != nil {
		return err
	}
	if err := show(c, verdict, func(w io.Writer) { describeThreshold(w, verdict) }); err != nil || verdict.Valid {
		return err
	}
	return errDenied
}

// judgeThreshold asks the verifier's own node only what the genesis can't settle.
func judgeThreshold(c *cli.Context, proof wire.ThresholdProof, request wire.ThresholdRequest, want threshold.Want) (verdict wire.ThresholdVerdict, err error) {
	ask := withNode(func(c *cli.Context, node *client.Client) (err error) {
		verdict, err = node.VerifyThreshold(c.Context, proof, request)
		return err
	})
	// Unless it is named, the genesis is a guess, and the node's may be another.
	guessed := !c.IsSet("network") && !c.IsSet("data")
	g, err := verifierGenesis(c)
	if guessed && (err != nil || c.IsSet("api")) {
		if err := ask(c); err != nil {
			return verdict, fmt.Errorf("%w; or name the network's genesis file with --network", err)
		}
		return verdict, nil
	} else if err != nil {
		return verdict, err
	}
	proved, cause := threshold.Verify(g, proof, want, time.Now())
	if refusal.CodeOf(cause) == threshold.NewerRules {
		return verdict, cause
	}
	if code := refusal.CodeOf(cause); code == threshold.NoCommittee || code == threshold.NoKeys || code == threshold.OtherNetwork && guessed {
		switch err := ask(c); {
		case err == nil:
			return verdict, nil
		case code == threshold.NoCommittee:
			return verdict, fmt.Errorf("%w: %w", cause, err)
		case !errors.Is(err, client.ErrNoNode) && !errors.Is(err, daemon.ErrNotRunning):
			return verdict, err
		}
	}
	return threshold.Verdict(proved, cause)
}

func describeThreshold(w io.Writer, v wire.ThresholdVerdict) {
	if !v.Valid {
		say(w, "Not valid: %s.", v.Reason)
		if v.Code == string(threshold.NoKeys) {
			say(w, "Name them with --keys CID. For a --dev node's own keys, have that node running, and name it with --data.")
		}
		return
	}
	say(w, "Valid as of block %d, until %s.", v.Height, localTime(v.ExpiresAt))
	table(w, row{"Proved", v.Bar}, row{"Audience", v.Audience}, row{"Nullifier", v.Nullifier}, row{"Keys", v.Keys})
	if v.Unsafe {
		say(w, "Warning: these keys are unsafe. One party made them and can forge proofs, so they are for trials only.")
	}
}
