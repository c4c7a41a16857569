package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/tokens"
	"github.com/repute-net/repute/node/wire"
)

const maxTokenFileBytes = 64 << 10

// tokenFileReport says where a token or its key went.
type tokenFileReport struct {
	Key  string `json:"key"`
	File string `json:"file"`
}

func heldTokenCommands() []*cli.Command {
	out := &cli.StringFlag{Name: "out", Usage: "write to a new `FILE`"}
	file := &cli.StringFlag{Name: "file", Usage: "use the exported token in `FILE`, and no node"}
	return []*cli.Command{
		{
			Name: "get", Usage: "get tokens from an issuer, as this node's identity", ArgsUsage: "ISSUER OFFER",
			Flags: nodeFlags(
				&cli.IntFlag{Name: "count", Value: 1, Usage: "get `N` tokens"},
				&cli.StringFlag{Name: "key", Usage: "have the token bind `DID`, not a key that the wallet makes"},
				&cli.StringFlag{Name: "fingerprint", Usage: "refuse an issuer whose key is not `HEX`"},
			),
			Action: getTokens,
		},
		{
			Name: "list", Usage: "list the wallet's tokens",
			Flags:  nodeFlags(),
			Action: ask(func(c *cli.Context, node *client.Client) ([]wire.HeldToken, error) { return node.HeldTokens(c.Context) }, printHeldTokens),
		},
		{
			Name: "export", Usage: "write a token and its private key to a file, to redeem elsewhere", ArgsUsage: "ID",
			Flags: nodeFlags(out), Action: exportToken,
		},
		{
			Name: "redeem", Usage: "spend a token, and so bind its key", ArgsUsage: "[ID]",
			Flags:  nodeFlags(file, passphraseFlag(), &cli.StringFlag{Name: "key", Usage: "with --file, sign with the key in `KEYFILE`"}),
			Action: redeemToken,
		},
		{
			Name: "key", Usage: "write a token's private key to a file that `repute key import` reads", ArgsUsage: "[ID]",
			Flags: nodeFlags(file, out), Action: exportTokenKey,
		},
		{
			Name: "forget", Usage: "remove a token and its key from the wallet", ArgsUsage: "ID",
			Flags: nodeFlags(yesFlag()),
			Action: askAbout(func(c *cli.Context, node *client.Client, id string) (wire.HeldToken, error) {
				if err := confirm(c, "This removes token %s and its key, which only an export or a backup can bring back.", id); err != nil {
					return wire.HeldToken{}, err
				}
				return node.ForgetToken(c.Context, id)
			}, func(w io.Writer, token wire.HeldToken) { say(w, "Forgot %s and its key.", token.ID) }),
		},
	}
}

func getTokens(c *cli.Context) error {
	issuer, offer, err := tokenArguments(c)
	if err != nil {
		return err
	}
	if c.Int("count") == 0 {
		return usagef("--count takes at least 1")
	}
	order := wire.TokenOrder{Issuer: issuer, Offer: offer, Count: c.Int("count"), Key: c.String("key"), Fingerprint: c.String("fingerprint")}
	return ask(func(c *cli.Context, node *client.Client) (wire.TokenDelivery, error) {
		delivery, err := node.GetTokens(c.Context, order)
		if err == nil && delivery.Resumed {
			say(c.App.ErrWriter, "These tokens finish an earlier request that got no answer, so --count, --key and --fingerprint were not applied. Run the command again to place this order.")
		}
		return delivery, err
	}, func(w io.Writer, delivery wire.TokenDelivery) {
		printHeldTokens(w, delivery.Tokens)
		fmt.Fprintln(w)
		say(w, "%d left in this period. Others should see the same fingerprint: %s", delivery.Left, delivery.Tokens[0].Fingerprint)
		say(w, "Redeeming at once, or from this address, links a token to you; `repute token export` takes it elsewhere.")
	})(c)
}

func printHeldTokens(w io.Writer, held []wire.HeldToken) {
	list(w, held, "No tokens; `repute token get` asks an issuer.", row{"ID", "STATE", "ISSUER", "OFFER", "EXPIRES", "KEY"}, func(t wire.HeldToken) row {
		return row{t.ID, string(t.State), t.Issuer, t.Offer, localTime(t.ExpiresAt), t.Key}
	})
}

// chosenToken reads the token in --file, or else exports the one with the given ID.
func chosenToken(c *cli.Context) (file wire.TokenFile, err error) {
	if !c.IsSet("file") {
		id, err := argument(c)
		if err != nil {
			return file, err
		}
		err = withNode(func(c *cli.Context, node *client.Client) (err error) {
			file, err = node.ExportToken(c.Context, id)
			return err
		})(c)
		return file, err
	}
	if c.NArg() > 0 {
		return file, usagef("give a token's ID or --file, not both")
	}
	text, err := textfile.Read(c.String("file"), maxTokenFileBytes)
	if err != nil {
		return file, err
	}
	if err = json.Unmarshal(text, &file); err == nil && len(file.Token.Signature) == 0 {
		err = errors.New("it has no signature")
	}
	if err != nil {
		return file, fmt.Errorf("%s is not a token as `repute token export` writes it: %w", c.String("file"), err)
	}
	return file, nil
}

// writeTokenSecret puts what encode takes from the chosen token into --out.
func writeTokenSecret(c *cli.Context, encode func(wire.TokenFile) ([]byte, error), next string) error {
	out := c.String("out")
	if out == "" {
		return usagef("give --out FILE")
	}
	file, err := chosenToken(c)
	if err != nil {
		return err
	}
	secret, err := encode(file)
	if err != nil {
		return err
	}
	if err := textfile.Create(out, secret, 0o600); err != nil {
		return err
	}
	return show(c, tokenFileReport{Key: file.Token.Key, File: out}, func(w io.Writer) {
		say(w, "Wrote %s, which is not encrypted. Next: `%s %s`", out, next, shellWord(out))
	})
}

func exportToken(c *cli.Context) error {
	return writeTokenSecret(c, func(file wire.TokenFile) ([]byte, error) {
		text, err := json.MarshalIndent(file, "", "  ")
		return append(text, '\n'), err
	}, "repute token redeem --file")
}

func exportTokenKey(c *cli.Context) error {
	return writeTokenSecret(c, func(file wire.TokenFile) ([]byte, error) {
		if file.PrivateKey == "" {
			return nil, errors.New("you named this token's key, so the wallet never had its private half")
		}
		return []byte(file.PrivateKey), nil
	}, "repute key import --data NEW_FOLDER")
}

func redeemToken(c *cli.Context) error {
	if !c.IsSet("file") {
		if c.IsSet("key") {
			return usagef("--key goes with --file; `repute token export` writes one")
		}
		return askAbout(func(c *cli.Context, node *client.Client, id string) (wire.TokenBinding, error) {
			return node.RedeemToken(c.Context, id)
		}, printTokenBinding)(c)
	}
	file, err := chosenToken(c)
	if err != nil {
		return err
	}
	key, err := redeemingKey(c, file)
	if err != nil {
		return err
	}
	binding, err := tokens.Redeem(c.Context, file.Token, key)
	if err != nil {
		return err
	}
	return show(c, binding, func(w io.Writer) { printTokenBinding(w, binding) })
}

func redeemingKey(c *cli.Context, file wire.TokenFile) (*identity.PrivateKey, error) {
	switch {
	case c.IsSet("key"):
		return readKeyBackup(c, c.String("key"))
	case file.PrivateKey == "":
		return nil, usagef("you named this token's key, so give --key with its PEM file or backup")
	}
	return identity.ParsePEM([]byte(file.PrivateKey))
}
