package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
)

// revocationLineBytes lets the statement survive printing and mail.
const revocationLineBytes = 72

// revocationReport names a statement's file, and holds nothing secret.
type revocationReport struct {
	Identity wire.Name `json:"identity"`
	File     string    `json:"file"`
}

func revocationCommand() *cli.Command {
	return &cli.Command{
		Name:  "revocation",
		Usage: "end an identity by a statement signed in advance",
		Subcommands: []*cli.Command{
			{
				Name: "prepare", Usage: "sign the statement, and send nothing",
				Flags:  nodeFlags(&cli.StringFlag{Name: "out", Usage: "write the statement to a new `FILE`"}),
				Action: withNode(prepareRevocation),
			},
			{
				Name: "publish", Usage: "revoke the statement's identity for good, from any node", ArgsUsage: "FILE", Flags: actFlags(yesFlag()),
				Action: codeUse{readRevocation, custody.RevocationCode, (*client.Client).PublishRevocation, "%s is revoked."}.action(),
			},
		},
	}
}

func prepareRevocation(c *cli.Context, node *client.Client) error {
	out := c.String("out")
	if out == "" {
		return usagef("name the file for the statement with --out")
	}
	issued, err := node.PrepareRevocation(c.Context)
	if err != nil {
		return err
	}
	text := fmt.Appendf(nil, "Whoever has this text can revoke the Repute identity %s for good,\nwith: repute revocation publish FILE\n\n", issued.Identity.Words)
	for line := range slices.Chunk([]byte(issued.Code), revocationLineBytes) {
		text = fmt.Appendf(text, "%s\n", line)
	}
	if err := textfile.Create(out, text, 0o600); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already, and a statement never replaces a file; give --out another name", out)
	} else if err != nil {
		return err
	}
	return show(c, revocationReport{Identity: issued.Identity, File: out}, func(w io.Writer) {
		say(w, "Wrote the statement of %s to %s. Nothing was sent.", issued.Identity.Words, out)
		say(w, "Keep it secret and away from this computer. Prepare another after each change of key.")
	})
}

func readRevocation(c *cli.Context) (string, error) {
	path, err := argument(c)
	if err != nil {
		return "", err
	}
	return readCustodyCode(c, strings.TrimPrefix(path, "@"))
}
