package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
)

const custodyCodeUsage = "CODE|@FILE|-"

func custodyCommands() []*cli.Command {
	return []*cli.Command{deviceCommand(), recoveryCommand(), revocationCommand()}
}

// custodyCode returns the code that the argument is, or names as @FILE or as "-".
func custodyCode(c *cli.Context) (string, error) {
	text, err := argument(c)
	if path, isFile := strings.CutPrefix(text, "@"); err == nil && (isFile || text == "-") {
		return readCustodyCode(c, path)
	}
	return text, err
}

func readCustodyCode(c *cli.Context, path string) (string, error) {
	if path == "-" {
		text, err := textfile.ReadFrom(c.App.Reader, "standard input", custody.MaxCodeBytes)
		return string(text), err
	}
	text, err := textfile.Read(path, custody.MaxCodeBytes)
	return string(text), err
}

// codeUse is a command that shows what a code does, asks, and then uses it.
type codeUse struct {
	read func(*cli.Context) (string, error)
	kind custody.CodeKind
	// send takes the code, and done the words of its identity.
	send func(*client.Client, context.Context, string) (wire.Submission, error)
	done string
}

func (u codeUse) action() cli.ActionFunc {
	return act(func(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
		code, err := u.read(c)
		if err != nil {
			return sent, "", err
		}
		if _, err := u.kind.Find(code); err != nil {
			return sent, "", err
		}
		preview, err := node.PreviewCustodyCode(c.Context, code)
		if err != nil {
			return sent, "", err
		}
		if err := confirm(c, "%s", preview.Summary); err != nil {
			return sent, "", err
		}
		sent, err = u.send(node, c.Context, code)
		return sent, fmt.Sprintf(u.done, preview.Identity.Words), err
	})
}

// showIssuedCode prints the code alone on standard output, so that it can go to a file.
func showIssuedCode(c *cli.Context, issued wire.IssuedCode, next string) error {
	if !c.Bool("json") {
		defer say(c.App.ErrWriter, "This key's fingerprint is %s. %s", issued.Fingerprint, next)
	}
	return show(c, issued, func(w io.Writer) { say(w, "%s", issued.Code) })
}

// custodySubject returns the identity that the optional argument names.
func custodySubject(c *cli.Context) (string, error) {
	if c.NArg() == 0 {
		return "me", nil
	}
	return custodyIdentity(c)
}

// custodyIdentity takes four words whether or not they are quoted.
func custodyIdentity(c *cli.Context) (string, error) {
	if c.NArg() == 4 {
		return strings.Join(c.Args().Slice(), " "), nil
	}
	return argument(c)
}

func askCustody(c *cli.Context, node *client.Client) (wire.Custody, error) {
	subject, err := custodySubject(c)
	if err != nil {
		return wire.Custody{}, err
	}
	return node.Custody(c.Context, subject)
}
