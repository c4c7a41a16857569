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

func directoryCommands() []*cli.Command {
	return []*cli.Command{
		{
			Name: "lookup", Usage: "find an identity, free or registered", ArgsUsage: "WORDS|DID",
			Flags: nodeFlags(), Action: lookUp,
		},
		{
			Name: "directory", Usage: "publish this node's identity, at no cost, for others to look up",
			Subcommands: []*cli.Command{
				{
					Name: "publish", Usage: "publish or change the record, and keep it published",
					Flags: nodeFlags(
						&cli.StringFlag{Name: "name", Usage: "show `TEXT` as the name; \"\" removes it"},
						&cli.StringSliceFlag{Name: "device", Usage: "list the key `DID` as an active device; \"\" lists none"},
						&cli.StringSliceFlag{Name: "headless", Usage: "list the key `DID` as a headless device"},
					),
					Action: ask(publishRecord, describeOwnRecord),
				},
				{
					Name: "show", Usage: "show the record", Flags: nodeFlags(),
					Action: ask(func(c *cli.Context, node *client.Client) (wire.OwnRecord, error) { return node.OwnRecord(c.Context) }, describeOwnRecord),
				},
				{
					Name: "withdraw", Usage: "take the record out of the directory", Flags: nodeFlags(),
					Action: ask(func(c *cli.Context, node *client.Client) (wire.OwnRecord, error) {
						return node.WithdrawRecord(c.Context)
					},
						func(w io.Writer, _ wire.OwnRecord) {
							say(w, "Withdrawn. Whoever has read the record may have kept it.")
						}),
				},
			},
		},
	}
}

// lookUp takes the four words as one argument or as four.
func lookUp(c *cli.Context) error {
	id := strings.TrimSpace(strings.Join(c.Args().Slice(), " "))
	if strings.Trim(id, "./") == "" {
		return usagef("`%s` takes four words or a DID", c.Command.HelpName)
	}
	return ask(func(c *cli.Context, node *client.Client) (wire.DirectoryEntry, error) {
		return node.LookUp(c.Context, id)
	}, describeEntry)(c)
}

func publishRecord(c *cli.Context, node *client.Client) (wire.OwnRecord, error) {
	var request wire.PublishRequest
	if c.IsSet("name") {
		request.Name = new(c.String("name"))
	}
	if c.IsSet("device") || c.IsSet("headless") {
		devices := []wire.DirectoryDevice{}
		for _, flag := range []string{"device", "headless"} {
			for _, did := range c.StringSlice(flag) {
				if did != "" {
					devices = append(devices, wire.DirectoryDevice{DID: did, Headless: flag == "headless"})
				}
			}
		}
		request.Devices = &devices
	}
	return node.PublishRecord(c.Context, request)
}

func describeEntry(w io.Writer, e wire.DirectoryEntry) {
	onChain := "yes"
	if !e.OnChain {
		onChain = "no: a free identity, which anyone can make"
	} else if e.Revoked {
		onChain = "yes, and revoked"
	}
	table(w, append([]row{
		{"Words", e.Words}, {"Identity", e.DID}, {"On the chain", onChain},
		{"Authenticated", yesNo(e.Authenticated)}, {"Trust", fmt.Sprintf("%.6g", e.Trust)},
	}, recordRows(e.Record, e.Devices)...)...)
	if e.Contested {
		say(w, "Several keys claim these words. Ask the owner for the DID, and look that up.")
	}
}

func describeOwnRecord(w io.Writer, own wire.OwnRecord) {
	if !own.Published {
		say(w, "Nothing is published; `repute directory publish` lets others look this identity up.")
		return
	}
	holders := "this node only; peers get it when they connect"
	if own.Holders > 0 {
		holders = fmt.Sprintf("this node and %d more", own.Holders)
	}
	rows := append([]row{{"Words", own.Words}, {"Identity", own.DID}}, recordRows(own.Record, own.Devices)...)
	table(w, append(rows, row{"Held by", holders})...)
	if own.Problem != "" {
		say(w, "It can't be republished: %s.", own.Problem)
	} else {
		say(w, "Others find it with `repute lookup %s`.", own.Words)
	}
}

func recordRows(r *wire.DirectoryRecord, devices []wire.DirectoryDevice) []row {
	rows := []row{{"Record", "none found"}}
	if r != nil {
		rows = []row{{"Calls itself", cmp.Or(r.Name, "-")}, {"Version", number(r.Sequence)}, {"Expires", localTime(r.ExpiresAt)}}
	}
	for _, d := range devices {
		label := "Active device"
		if d.Headless {
			label = "Headless device"
		}
		rows = append(rows, row{label, d.DID})
	}
	return rows
}
