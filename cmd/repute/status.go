package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/join"
	"github.com/repute-net/repute/node/wire"
)

const followInterval = 500 * time.Millisecond

func statusCommand() *cli.Command {
	return &cli.Command{
		Name: "status", Usage: "show the node, its identity and its chain",
		Flags:  nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) (wire.Status, error) { return node.Status(c.Context) }, describeStatus),
	}
}

func describeStatus(w io.Writer, s wire.Status) {
	if s.Light != nil {
		describeLightStatus(w, s)
		return
	}
	balance := "none: not registered"
	if s.Balance != nil {
		balance = number(*s.Balance)
	}
	integrity := "ok"
	if !s.Integrity {
		integrity = "FAILED: the stored state does not match the head block"
	}
	rows := []row{
		{"State", nodeState(s)},
		{"Identity", s.DID},
		{"Words", s.Words},
	}
	if role := keyRoles[s.Role]; role != "" {
		rows = append(rows, row{"This key is", role})
	}
	rows = append(rows, []row{
		{"Balance", balance},
		{"Authenticated", yesNo(s.Authenticated)},
		{"Present", yesNo(s.Present)},
		{"Network", s.Network},
		{"Height", number(s.Height)},
		{"Final", describeFinality(s.Finality)},
		{"Head", s.Head},
		{"State root", s.StateRoot},
		{"Integrity", integrity},
		{"Identities", fmt.Sprintf("%d (%d authenticated, %d revoked)", s.Identities, s.AuthCount, s.RevCount)},
		{"Pending events", number(s.Mempool)},
		{"Peers", number(s.Peers)},
	}...)
	rows = append(rows, addressRows(s.Addresses)...)
	if ticket := join.Offer(s.Network, s.Addresses, s.Bootstrap...); ticket != "" {
		rows = append(rows, row{"Join string", ticket})
	}
	table(w, rows...)
}

func nodeState(s wire.Status) string {
	switch {
	case s.Ready:
		return "ready"
	case s.Snapshot != nil:
		return fmt.Sprintf("joining by snapshot (%s, %d of %d)", s.Snapshot.Stage, s.Snapshot.Done, s.Snapshot.Total)
	case s.Behind:
		return "catching up"
	}
	return "not ready"
}

func addressRows(addresses []string) []row {
	var rows []row
	label := "Address"
	for _, address := range addresses {
		rows, label = append(rows, row{label, address}), ""
	}
	return rows
}

func sinceFlag() cli.Flag {
	return &cli.Uint64Flag{Name: "since", Usage: "begin at `CURSOR`, the next of an earlier answer in JSON"}
}

func logsCommand() *cli.Command {
	once := ask(func(c *cli.Context, node *client.Client) (wire.Logs, error) {
		return node.Logs(c.Context, c.Uint64("since"))
	}, describeLogs)
	return &cli.Command{
		Name: "logs", Usage: "show the node's recent log",
		Flags: nodeFlags(sinceFlag(),
			&cli.BoolFlag{Name: "follow", Aliases: []string{"f"}, Usage: "keep printing new lines until Ctrl-C", DisableDefaultText: true}),
		Action: func(c *cli.Context) error {
			if c.Bool("follow") {
				return withNode(followLogs)(c)
			}
			return once(c)
		},
	}
}

func describeLogs(w io.Writer, logs wire.Logs) {
	for _, entry := range logs.Entries {
		say(w, "%s %-5s %s", entry.TS, strings.ToUpper(entry.Level), entry.Message)
	}
}

// followLogs prints each entry once. Under --json that is an object a line.
func followLogs(c *cli.Context, node *client.Client) error {
	stop, _, release := watchSignals(c.Context)
	defer release()
	for cursor := c.Uint64("since"); stop.Err() == nil; pause(stop, followInterval) {
		logs, err := node.Logs(stop, cursor)
		if err != nil {
			return unlessStopped(stop, err)
		}
		cursor = logs.Next
		if !c.Bool("json") {
			describeLogs(c.App.Writer, logs)
			continue
		}
		for _, entry := range logs.Entries {
			if err := printJSON(c.App.Writer, entry, ""); err != nil {
				return err
			}
		}
	}
	return nil
}
