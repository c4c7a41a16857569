package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

// rotationReport is what became of a rotation.
type rotationReport struct {
	outcome
	DID string `json:"did"`
}

func rotateCommand() *cli.Command {
	return &cli.Command{
		Name: "rotate", Usage: "move the running node's identity to a new key, and freeze the old one",
		Flags:  actFlags(&cli.StringFlag{Name: "type", Usage: "the new key's `TYPE`: p256, ed25519 or ml-dsa-65", DefaultText: "as the old key's"}),
		Action: withNode(rotateKey),
	}
}

func keyHistoryCommand() *cli.Command {
	return &cli.Command{
		Name: "history", Usage: "list the changes of an identity's main key", ArgsUsage: "[IDENTITY]",
		Flags: nodeFlags(), Action: ask(askKeyLinks, printKeyLinks),
	}
}

func rotateKey(c *cli.Context, node *client.Client) error {
	sent, err := node.Rotate(c.Context, c.String("type"))
	if err != nil {
		return err
	}
	result, err := settle(c, node, sent.CID)
	if err != nil {
		return err
	}
	return show(c, rotationReport{outcome: result, DID: sent.DID}, func(w io.Writer) {
		if result.Height == nil {
			say(w, "Sent. The node changes to %s once a block holds it; `repute event %s` follows it.", shortenKeys(sent.DID), result.CID)
		} else {
			say(w, "The main key is now %s (block %d)", shortenKeys(sent.DID), *result.Height)
		}
		say(w, "Backups and revocation statements of the old key no longer count: run `repute key export` and `repute revocation prepare` again.")
		say(w, "Devices and guardians stay. If the old key was stolen, check `repute device list` and `repute recovery status`.")
	})
}

func askKeyLinks(c *cli.Context, node *client.Client) ([]wire.KeyLink, error) {
	subject, err := custodySubject(c)
	links := []wire.KeyLink{}
	for err == nil {
		var page []wire.KeyLink
		if page, err = node.KeyLinks(c.Context, subject, uint64(len(links))); len(page) == 0 {
			break
		}
		links = append(links, page...)
	}
	return links, err
}

func printKeyLinks(w io.Writer, links []wire.KeyLink) {
	if len(links) == 0 {
		say(w, "The identity still has its first key.")
	}
	for _, link := range links {
		say(w, "%d. By %s, in block %d", link.Number, link.How, link.Height)
		table(w, row{"   Old key", link.Old}, row{"   New key", link.New}, row{"   Event", link.Event})
	}
}
