package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func credentialCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "credential", Usage: "hold, present, verify and issue verifiable credentials",
		Subcommands: append(walletCommands(), []*cli.Command{
			{
				Name: "anchors", Usage: "show an identity's credentials on the chain, and what they count for", ArgsUsage: "[IDENTITY]",
				Flags: nodeFlags(), Action: ask(askAnchors, printAnchors),
			},
			{
				Name: "withdraw", Usage: "take one of your anchors off the chain", ArgsUsage: "ANCHOR",
				Flags: actFlags(), Action: act(withdrawAnchor),
			},
			{
				Name: "issuers", Usage: "list the accredited issuers", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) ([]wire.IssuerStanding, error) {
					return node.Issuers(c.Context)
				}, printIssuers),
			},
			{
				Name: "issue", Usage: "sign a credential for a holder", ArgsUsage: "HOLDER",
				Flags: issueFlags(), Action: issueCredential,
			},
			{
				Name: "revoke", Usage: "revoke a credential that this node issued, for good", ArgsUsage: "ID",
				Flags: actFlags(yesFlag()), Action: askAbout(revokeCredential, printCredentialRevocation),
			},
			{
				Name: "issued", Usage: "list what this node has issued, and its standing as an issuer", ArgsUsage: "[HOLDER]", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.Issuing, error) {
					return node.Issuing(c.Context, strings.Join(c.Args().Slice(), " "))
				}, printIssuing),
			},
			{
				Name: "did", Usage: "print the did.json that lets this node issue as a did:web", ArgsUsage: "DID",
				Flags: nodeFlags(), Action: withNode(printDIDDocument),
			},
		}...),
	}}
}

func askAnchors(c *cli.Context, node *client.Client) ([]wire.CredentialAnchor, error) {
	return node.Anchors(c.Context, cmp.Or(strings.Join(c.Args().Slice(), " "), "me"))
}

func printAnchors(w io.Writer, anchors []wire.CredentialAnchor) {
	list(w, anchors, "No credentials on the chain.", row{"ANCHOR", "CLASS", "ISSUER", "EXPIRES", "WEIGHT", "WHY"}, func(a wire.CredentialAnchor) row {
		return row{a.CID, a.Class, a.Issuer, localTime(a.ExpiresAt), fmt.Sprintf("%.3f", a.Weight), a.Why}
	})
}

func withdrawAnchor(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	anchor, err := argument(c)
	if err == nil {
		sent, err = node.WithdrawAnchor(c.Context, anchor)
	}
	return sent, "The anchor is withdrawn.", err
}

func printDIDDocument(c *cli.Context, node *client.Client) error {
	did, err := argument(c)
	if err != nil {
		return err
	}
	document, err := node.DIDDocument(c.Context, did)
	if err != nil {
		return err
	}
	return printJSON(c.App.Writer, document, "  ")
}
