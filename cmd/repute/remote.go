package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/node/daemon"
	"github.com/repute-net/repute/node/datadir"
)

// ask makes the action of a command that calls the node once and shows the answer.
func ask[T any](call func(*cli.Context, *client.Client) (T, error), text func(io.Writer, T)) cli.ActionFunc {
	return withNode(func(c *cli.Context, node *client.Client) error {
		answer, err := call(c, node)
		if err != nil {
			return err
		}
		return show(c, answer, func(w io.Writer) { text(w, answer) })
	})
}

// askAbout is ask for a command with one argument.
func askAbout[T any](call func(c *cli.Context, node *client.Client, subject string) (T, error), text func(io.Writer, T)) cli.ActionFunc {
	return func(c *cli.Context) error {
		subject, err := argument(c)
		if err != nil {
			return err
		}
		return ask(func(c *cli.Context, node *client.Client) (T, error) { return call(c, node, subject) }, text)(c)
	}
}

// askAboutIdentity is askAbout for a route that has no "me", since sites pass it what visitors typed.
func askAboutIdentity[T any](call func(c *cli.Context, node *client.Client, id string) (T, error), text func(io.Writer, T)) cli.ActionFunc {
	return askAbout(func(c *cli.Context, node *client.Client, id string) (none T, err error) {
		if strings.EqualFold(strings.TrimSpace(id), "me") {
			own, err := node.MyIdentity(c.Context)
			if err != nil {
				return none, err
			}
			id = own.DID
		}
		return call(c, node, id)
	}, text)
}

// withNode hands an action a client for the node that the flags name.
func withNode(action func(*cli.Context, *client.Client) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		found, err := locate(c.String("data"), c.String("api"))
		if err != nil {
			return err
		}
		var token string
		if file := cmp.Or(c.String("token-file"), found.tokenFile); file != "" {
			if token, err = daemon.ReadToken(file); err != nil {
				return err
			}
		}
		node := client.New(found.address, token)
		defer node.Close()
		err = action(c, node)
		if errors.Is(err, client.ErrNoNode) {
			return fmt.Errorf("%w; start one with `repute run`, or name a running one with --data or --api", err)
		}
		return err
	}
}

// target is a node to call.
type target struct {
	address string
	// tokenFile is set only if the node at address is the one that wrote it.
	tokenFile string
}

// locate finds the node that --data and --api name. With neither, it is the
// node of the default folder, or of --dev, or else at the default address.
func locate(data, api string) (target, error) {
	if strings.HasSuffix(api, ":0") {
		api = "" // REPUTE_API let the node pick a port, which its folder records
	}
	for _, dir := range candidateDirs(data) {
		address, err := daemon.Find(dir)
		switch {
		case err == nil && (api == "" || sameListener(api, address)):
			return target{address, dir.TokenFile()}, nil
		case err == nil || api != "":
		case !errors.Is(err, daemon.ErrNotRunning):
			return target{}, fmt.Errorf("can't look for a node in %s: %w", dir, err)
		case data != "":
			return target{}, fmt.Errorf("%w in %s; start one with `repute run --data %s`", err, dir, shellWord(data))
		}
	}
	return target{address: daemon.Reachable(cmp.Or(api, config.DefaultAPI))}, nil
}

func candidateDirs(data string) []datadir.Dir {
	if data != "" {
		return []datadir.Dir{datadir.Dir(data)}
	}
	usual, err := datadir.Default()
	dev, devErr := config.DevDir()
	if err != nil || devErr != nil {
		return nil // a user with no home folder can still name a node with --api
	}
	return []datadir.Dir{datadir.Dir(usual), dev}
}

// sameListener reports whether what the user typed is the address that a node
// recorded. The caller then dials the recorded one, so no name lookup can lead
// the token elsewhere.
func sameListener(typed, recorded string) bool {
	typed = strings.TrimSuffix(strings.TrimPrefix(typed, "http://"), "/")
	if port, ok := strings.CutPrefix(typed, "localhost:"); ok {
		typed = "127.0.0.1:" + port
	}
	return daemon.Reachable(typed) == recorded
}
