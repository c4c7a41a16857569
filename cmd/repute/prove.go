package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
)

const (
	defaultLeafWait = 3 * time.Minute
	leafPoll        = 500 * time.Millisecond
)

// thresholdFlags state a request, to its prover and to its verifier alike.
func thresholdFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "audience", Usage: "the proof is for the application at `ORIGIN`"},
		&cli.StringFlag{Name: "nonce", Usage: "the proof answers the application's nonce `X`"},
		&cli.StringFlag{Name: "ctx", Usage: "the threshold is of the score in `CONTEXT`: general, commerce or hiring", DefaultText: "general"},
		&cli.Float64Flag{Name: "threshold", Usage: "the score is at least `N`, a whole number from 0 to 100", DefaultText: "none"},
		&cli.StringFlag{Name: "policy", Usage: "the identity meets `POLICY` too"},
		&cli.StringFlag{Name: "keys", Usage: "use the setup with this `CID`", DefaultText: "the network's"},
	}
}

func thresholdRequest(c *cli.Context) (in wire.ThresholdRequest, parsed threshold.Want, err error) {
	if !c.IsSet("audience") || !c.IsSet("nonce") {
		return in, parsed, usagef("a threshold proof needs --audience ORIGIN and --nonce X, which the application gives")
	}
	in.Audience, in.Nonce = c.String("audience"), c.String("nonce")
	in.Ctx, in.Policy, in.Keys = c.String("ctx"), c.String("policy"), c.String("keys")
	if c.IsSet("threshold") {
		in.Threshold = new(c.Float64("threshold"))
	}
	if parsed, err = anonymous.ParseRequest(in); err != nil {
		return in, parsed, usagef("--%v", err)
	}
	return in, parsed, nil
}

func proveCommand() *cli.Command {
	return &cli.Command{
		Name: "prove", Usage: "prove that your identity meets a bar, without naming it",
		Flags: nodeFlags(append(thresholdFlags(),
			&cli.StringFlag{Name: "out", Usage: "write the proof to `FILE`, which must be new or an earlier proof"},
			durationFlag("wait", "wait up to `DURATION` for the identity to be in a final tree", defaultLeafWait))...),
		Action: prove,
	}
}

// savedProof is what `repute prove` reports.
type savedProof struct {
	File      string     `json:"file"`
	Bytes     int        `json:"bytes"`
	Audience  string     `json:"audience"`
	Nullifier string     `json:"nullifier"`
	Crowd     wire.Crowd `json:"crowd"`
}

func prove(c *cli.Context) error {
	request, _, err := thresholdRequest(c)
	switch {
	case err != nil:
		return err
	case request.Threshold == nil && request.Policy == "":
		return usagef("`repute prove` needs --threshold N or --policy POLICY; --threshold 0 proves only an authenticated identity")
	case c.String("out") == "":
		return usagef("`repute prove` needs --out FILE, the proof to write")
	}
	if err := mayHoldProof(c.String("out")); err != nil {
		return err
	}
	return withNode(func(c *cli.Context, node *client.Client) error {
		proof, err := awaitThresholdProof(c, node, request)
		if err != nil {
			return err
		}
		crowd, err := node.Crowd(c.Context, request.ThresholdTerms)
		if err != nil {
			return err
		}
		return saveProof(c, proof, crowd)
	})(c)
}

// mayHoldProof lets a script replace its last proof, and nothing else.
func mayHoldProof(path string) error {
	old, err := textfile.Read(path, threshold.MaxFileBytes)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(old) == 0 {
		return nil
	} else if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	if proof, err := threshold.Parse(old); err != nil || proof.Kind != wire.ThresholdProofKind {
		return fmt.Errorf("%s exists, and is not a proof; name a new file with --out", path)
	}
	return nil
}

func awaitThresholdProof(c *cli.Context, node *client.Client, request wire.ThresholdRequest) (wire.ThresholdProof, error) {
	waiting, stop := context.WithTimeout(c.Context, durationOf(c, "wait"))
	defer stop()
	for told := ""; ; {
		proof, err := node.ProveThreshold(c.Context, request)
		refused, ok := errors.AsType[*client.Error](err)
		if !ok || refused.Code != string(anonymous.NotYet) && refused.Code != wire.CodeNotReady {
			return proof, err
		}
		select {
		case <-waiting.Done():
			return proof, fmt.Errorf("no proof after %s: %w; try again later, or with a longer --wait", durationOf(c, "wait"), err)
		case <-time.After(leafPoll):
		}
		if told != refused.Message {
			told = refused.Message
			say(c.App.ErrWriter, "Waiting: %s.", told)
		}
	}
}

func saveProof(c *cli.Context, proof wire.ThresholdProof, crowd wire.Crowd) error {
	raw, err := json.Marshal(proof)
	if err != nil {
		return err
	}
	raw = append(raw, '\n')
	saved := savedProof{File: c.String("out"), Bytes: len(raw), Audience: proof.Audience, Nullifier: proof.Nullifier.String(), Crowd: crowd}
	if err := textfile.WriteAtomic(saved.File, raw, 0o600); err != nil {
		return err
	}
	return show(c, saved, func(w io.Writer) {
		table(w, row{"Proved", crowd.Bar}, row{"Audience", saved.Audience}, row{"Nullifier", saved.Nullifier},
			row{"Crowd", fmt.Sprintf("%d at block %d, you among them", crowd.Size, crowd.Height)})
		for _, warning := range crowd.Warnings {
			say(w, "Warning: %s.", warning)
		}
		say(w, "Wrote %d bytes to %s. Nothing was sent; the application checks them with `repute verify`.", saved.Bytes, saved.File)
	})
}
