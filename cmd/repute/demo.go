package main

import (
	"fmt"
	"io"
	"log/slog"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/demo"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
)

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:  "demo",
		Usage: "serve a small site that only identities who meet a policy may enter",
		Flags: nodeFlags(
			&cli.StringFlag{Name: "policy", Usage: "let in whoever meets `POLICY`", Value: policy.Default},
			&cli.Uint64Flag{Name: "score", Usage: "also ask for a general score of at least `N`, from 1 to 100", DefaultText: "none"},
			&cli.BoolFlag{Name: "anonymous", Usage: "take proofs of the policy, and never learn who signs in"},
			&cli.StringFlag{Name: "listen", Usage: "serve the site at the loopback address `HOST:PORT`", Value: demo.DefaultListen},
		),
		Action: withNode(serveDemo),
	}
}

// demoPolicy joins --score to --policy.
func demoPolicy(c *cli.Context) (string, error) {
	text, least := c.String("policy"), c.Uint64("score")
	switch {
	case !c.IsSet("score"):
		return text, nil
	case least < 1 || least > 100:
		return "", usagef("--score takes a number from 1 to 100, not %d", least)
	case text != policy.Default:
		text = "(" + text + ")"
	}
	return fmt.Sprintf("%s && score.general >= %d", text, least), nil
}

func serveDemo(c *cli.Context, node *client.Client) error {
	house, err := demoPolicy(c)
	if err != nil {
		return err
	}
	stop, _, release := watchSignals(c.Context)
	defer release()
	config := demo.Config{
		Owner: node, Listen: c.String("listen"), Policy: house, Anonymous: c.Bool("anonymous"),
		Log: slog.New(slog.NewTextHandler(c.App.ErrWriter, nil)),
	}
	return demo.Run(stop, config, func(app wire.App) error {
		return show(c, app, func(w io.Writer) {
			say(w, "The demo site is at %s", app.Origins[0])
			say(w, "It lets in whoever meets: %s", app.Policy)
			if app.Anonymous {
				say(w, "Sign-in is anonymous, so it needs a node and `repute login`.")
			}
			if app.Warning != "" {
				say(w, "Warning: %s.", app.Warning)
			}
			if !c.IsSet("score") && !c.IsSet("policy") {
				say(w, "For the gate \"score >= 50?\", run it with --score 50.")
			}
			say(w, "Open it in a browser. Ctrl-C stops it and removes it from the node.")
		})
	})
}
