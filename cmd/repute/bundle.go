package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func bundleCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "bundle", Usage: "save proofs of an identity's record and scores, or of its absence", ArgsUsage: "[IDENTITY]",
		Flags: nodeFlags(
			outFlag("write to the new file `FILE`, not to standard output"),
			&cli.Uint64Flag{Name: "committee", Usage: "leave out the trail up to committee `N`, which the verifier knows", DefaultText: "the whole trail"}),
		Action: saveBundle,
	}, proveCommand(), verifyFileCommand()}
}

// savedBundle is what --json prints when the bundle goes to a file.
type savedBundle struct {
	File  string `json:"file"`
	Bytes int    `json:"bytes"`
}

func saveBundle(c *cli.Context) error {
	id, err := scoreSubject(c)
	if err != nil {
		return err
	}
	return withNode(func(c *cli.Context, node *client.Client) (err error) {
		var bundle wire.Bundle
		if c.IsSet("committee") {
			bundle, err = node.BundleAfter(c.Context, id, c.Uint64("committee"))
		} else {
			bundle, err = node.Bundle(c.Context, id)
		}
		if err != nil {
			return err
		}
		return writeBundle(c, bundle)
	})(c)
}

func writeBundle(c *cli.Context, bundle wire.Bundle) error {
	out := outFile(c)
	if out == "" {
		return printJSON(c.App.Writer, bundle, "")
	}
	raw, err := json.Marshal(bundle)
	if err != nil {
		return err
	}
	raw = append(raw, '\n')
	if err := textfile.Create(out, raw, 0o644); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists; name a new file with --out", out)
	} else if err != nil {
		return err
	}
	return show(c, savedBundle{out, len(raw)}, func(w io.Writer) {
		say(w, "Wrote %d bytes. Anyone with the network's genesis can check them: repute verify %s --network genesis.json", len(raw), shellWord(out))
	})
}
