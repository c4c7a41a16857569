package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func appCommand() *cli.Command {
	return &cli.Command{
		Name: "app", Usage: "manage the applications that sign people in through this node",
		Subcommands: []*cli.Command{
			{
				Name: "add", Usage: "register an application", ArgsUsage: "NAME",
				Flags: nodeFlags(
					&cli.GenericFlag{Name: "redirect", Value: new(uris), Usage: "for OpenID Connect, send people back to exactly `URI`; repeatable"},
					&cli.StringSliceFlag{Name: "origin", Usage: "for forward auth, guard the site at `ORIGIN`"},
					&cli.StringFlag{Name: "policy", Value: "authenticated", Usage: "admit those who meet `POLICY`"},
					&cli.BoolFlag{Name: "public", Usage: "give the client no secret, and make it use PKCE"},
					&cli.BoolFlag{Name: "anonymous", Usage: "take proofs of the policy, and never learn who signs in"},
					&cli.StringFlag{Name: "keys", Usage: "with --anonymous, take proofs under the setup `CID`", DefaultText: "the network's"},
				),
				Action: addApp,
			},
			{
				Name: "list", Usage: "list the applications",
				Flags:  nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) ([]wire.App, error) { return node.Apps(c.Context) }, printApps),
			},
			{
				Name: "remove", Usage: "remove an application, and so end its tokens", ArgsUsage: "NAME|CLIENT_ID",
				Flags: nodeFlags(),
				Action: askAbout(func(c *cli.Context, node *client.Client, app string) (wire.App, error) {
					return node.RemoveApp(c.Context, app)
				}, func(w io.Writer, app wire.App) {
					say(w, "Removed %s. If you add it again under that name, its users keep their accounts.", app.Name)
				}),
			},
		},
	}
}

// uris is a repeatable flag that, unlike the library's, does not split at commas.
type uris []string

func (u *uris) Set(uri string) error { *u = append(*u, uri); return nil }
func (u *uris) String() string       { return strings.Join(*u, " ") }

func addApp(c *cli.Context) error {
	request := wire.AppRequest{
		Policy: c.String("policy"), RedirectURIs: *c.Generic("redirect").(*uris), Origins: c.StringSlice("origin"), Public: c.Bool("public"),
		Anonymous: c.Bool("anonymous"), Keys: c.String("keys"),
	}
	if len(request.RedirectURIs)+len(request.Origins) == 0 {
		return usagef("give --redirect URI for OpenID Connect, or --origin ORIGIN for forward auth")
	}
	return askAbout(func(c *cli.Context, node *client.Client, name string) (wire.App, error) {
		request.Name = name
		return node.AddApp(c.Context, request)
	}, printNewApp)(c)
}

func printNewApp(w io.Writer, app wire.App) {
	rows := []row{{"Name", app.Name}, {"Policy", app.Policy}}
	if app.Anonymous {
		rows = append(rows, row{"Sign-in", "anonymous"}, row{"Keys", cmp.Or(app.Keys, "the network's")})
	}
	for _, origin := range app.Origins {
		rows = append(rows, row{"Guards", origin})
	}
	for _, uri := range app.RedirectURIs {
		rows = append(rows, row{"Redirect URI", uri})
	}
	openID := len(app.RedirectURIs) > 0
	if openID && app.Issuer != "" {
		rows = append(rows, row{"Issuer", app.Issuer}, row{"Discovery", app.Issuer + "/.well-known/openid-configuration"})
	}
	rows = append(rows, row{"Client ID", app.ClientID})
	if app.ClientSecret != "" {
		rows = append(rows, row{"Client secret", app.ClientSecret})
	}
	table(w, rows...)
	if app.ClientSecret != "" {
		fmt.Fprintln(w)
		say(w, "Copy the secret now: the node keeps only its hash.")
	}
	if app.Warning != "" {
		say(w, "Warning: %s.", app.Warning)
	}
	if openID && app.Issuer == "" {
		say(w, "This node has no issuer yet. Restart it with --public 127.0.0.1:PORT, and with --public-url URL behind a TLS proxy.")
	}
}

func printApps(w io.Writer, apps []wire.App) {
	list(w, apps, "No applications; `repute app add` registers one.", row{"NAME", "CLIENT ID", "PUBLIC", "ANONYMOUS", "POLICY", "ADDRESSES"},
		func(app wire.App) row {
			return row{app.Name, app.ClientID, yesNo(app.Public), yesNo(app.Anonymous), app.Policy, strings.Join(slices.Concat(app.RedirectURIs, app.Origins), " ")}
		})
}
