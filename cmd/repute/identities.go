package main

import (
	"errors"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

// errDenied ends a command whose answer, already printed, is no.
var errDenied = errors.New("not authenticated")

func meCommand() *cli.Command {
	return &cli.Command{
		Name: "me", Usage: "show this node's identity",
		Flags: nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) (wire.MyIdentity, error) { return node.MyIdentity(c.Context) },
			func(w io.Writer, me wire.MyIdentity) {
				if me.Standing == nil {
					table(w, row{"Identity", me.DID}, row{"Words", me.Words}, row{"Public key", me.Pubkey}, row{"Registered", "no; `repute register` starts that"})
					return
				}
				table(w, identityRows(wire.Identity{DID: me.DID, Pubkey: me.Pubkey, Words: me.Words, Standing: *me.Standing}, me.KeyRole)...)
				if me.Revoked {
					say(w, "`repute check %s` says what can be done.", me.Words)
				}
			}),
	}
}

// keyRoles says in words what each role but the main one allows.
var keyRoles = map[string]string{
	"active":   "an active device",
	"headless": "a headless device, which only keeps presence and answers challenges",
	"frozen":   "FROZEN: it was replaced or removed, and can do nothing",
}

func identityRows(id wire.Identity, key *wire.KeyRole) []row {
	rows := []row{{"Identity", id.DID}, {"Words", id.Words}, {"Public key", id.Pubkey}}
	if key != nil && keyRoles[key.Role] != "" {
		rows = append(rows, row{"This key is", keyRoles[key.Role]}, row{"Main key", key.MainKey})
	}
	return append(rows, []row{
		{"Registered", localTime(id.RegisteredAt)},
		{"Standing", standing(id.Standing)},
		{"Balance", number(id.Balance)},
		{"Present", yesNo(id.Present)},
		{"Solved", number(id.Solved)},
		{"Ignored", number(id.Ignored)},
	}...)
}

func standing(s wire.Standing) string {
	switch {
	case s.Revoked:
		return "revoked"
	case s.Authenticated:
		return "authenticated"
	}
	return "not authenticated"
}

func registerCommand() *cli.Command {
	return &cli.Command{
		Name: "register", Usage: "register this node's identity by proof of work",
		Flags: nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) (wire.Registration, error) { return node.Register(c.Context) },
			func(w io.Writer, r wire.Registration) {
				if r.AlreadyRegistered && r.Balance != nil {
					say(w, "Already registered, with a balance of %d.", *r.Balance)
					return
				}
				say(w, "Registration has started; `repute me` shows when it is in a block.")
			}),
	}
}

func identitiesCommand() *cli.Command {
	return &cli.Command{
		Name: "identities", Usage: "list the registered identities",
		Flags: nodeFlags(
			&cli.IntFlag{Name: "limit", Usage: "list at most `N`", DefaultText: "all", Base: 10},
			&cli.StringFlag{Name: "after", Usage: "begin after `IDENTITY`"}),
		Action: ask(func(c *cli.Context, node *client.Client) ([]wire.Identity, error) {
			return node.Identities(c.Context, c.String("after"), c.Int("limit"))
		}, func(w io.Writer, ids []wire.Identity) {
			list(w, ids, "No identities.", row{"IDENTITY", "WORDS", "BALANCE", "SOLVED", "IGNORED", "PRESENT", "STANDING"}, func(id wire.Identity) row {
				return row{id.DID, id.Words, number(id.Balance), number(id.Solved), number(id.Ignored), yesNo(id.Present), standing(id.Standing)}
			})
		}),
	}
}

func identityCommand() *cli.Command {
	return &cli.Command{
		Name: "identity", Usage: "show one identity, named by its four words, by did:key or in hex", ArgsUsage: "IDENTITY",
		Flags: nodeFlags(),
		Action: askAboutIdentity(func(c *cli.Context, node *client.Client, id string) (wire.IdentityDetail, error) {
			return node.Identity(c.Context, id)
		}, func(w io.Writer, id wire.IdentityDetail) {
			open := "none"
			if id.Challenge != nil {
				open = id.Challenge.CID + " from " + id.Challenge.Issuer
			}
			table(w, append(identityRows(id.Identity, &id.KeyRole), row{"Open challenge", open})...)
		}),
	}
}

func authenticateCommand() *cli.Command {
	return &cli.Command{
		Name: "authenticate", Usage: "say whether an identity is in good standing; exit status 3 if not", ArgsUsage: "IDENTITY",
		Flags: nodeFlags(),
		Action: func(c *cli.Context) error {
			var answer wire.Authentication
			err := askAboutIdentity(func(c *cli.Context, node *client.Client, id string) (_ wire.Authentication, err error) {
				answer, err = node.Authenticate(c.Context, id)
				return answer, err
			}, describeAuthentication)(c)
			if err == nil && !answer.Authenticated {
				return errDenied
			}
			return err
		},
	}
}

func describeAuthentication(w io.Writer, a wire.Authentication) {
	switch {
	case a.Balance == nil:
		say(w, "Not authenticated: this key is not registered.")
	case a.Authenticated:
		say(w, "Authenticated, with a balance of %d.", *a.Balance)
	case a.Revoked != nil && *a.Revoked:
		say(w, "Not authenticated: this identity is revoked, with a balance of %d.", *a.Balance)
	case keyRoles[a.Role] != "":
		say(w, "Not authenticated: this key is %s.", keyRoles[a.Role])
	default:
		say(w, "Not authenticated, with a balance of %d.", *a.Balance)
	}
}
