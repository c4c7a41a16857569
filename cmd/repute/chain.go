package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func mineCommand() *cli.Command {
	return &cli.Command{
		Name: "mine", Usage: "mine at full speed until the next block",
		Flags: nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) (wire.Started, error) { return node.Mine(c.Context) },
			func(w io.Writer, _ wire.Started) { say(w, "Mining at full speed until the next block.") }),
	}
}

func mempoolCommand() *cli.Command {
	return &cli.Command{
		Name: "mempool", Usage: "list the events that wait for a block",
		Flags: nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) ([]wire.PendingEvent, error) { return node.Mempool(c.Context) },
			func(w io.Writer, pending []wire.PendingEvent) {
				list(w, pending, "No pending events.", row{"CID", "TYPE", "FROM", "ISSUED"}, func(e wire.PendingEvent) row {
					return row{e.UID, e.TypeName, asDID(e.Requester), localTime(e.Timestamp)}
				})
			}),
	}
}

func blockCommand() *cli.Command {
	return &cli.Command{
		Name: "block", Usage: "show a block and list its events", ArgsUsage: "HEIGHT|CID|HASH",
		Flags: nodeFlags(),
		Action: askAbout(func(c *cli.Context, node *client.Client, ref string) (wire.Block, error) {
			return node.Block(c.Context, ref)
		}, describeBlock),
	}
}

func describeBlock(w io.Writer, b wire.Block) {
	table(w,
		row{"Height", number(b.Height)},
		row{"Hash", b.Hash},
		row{"CID", b.CID},
		row{"Main chain", yesNo(b.MainChain)},
		row{"Time", localTime(b.Time / 1000)},
		row{"Parent", b.Parent},
		row{"State root", b.StateRoot},
		row{"Difficulty", number(b.Difficulty)},
		row{"Miner", b.Miner},
	)
	fmt.Fprintln(w)
	var events []row
	for i := range min(len(b.Events), len(b.EventCIDs)) {
		e := summarize(b.Events[i])
		events = append(events, row{b.EventCIDs[i], e.Type, e.From})
	}
	list(w, events, "No events.", row{"CID", "TYPE", "FROM"}, func(r row) row { return r })
}

// eventSummary holds the fields of an event that people read.
type eventSummary struct {
	Type     string          `json:"type"`
	From     string          `json:"from"`
	To       string          `json:"to"`
	IssuedAt string          `json:"issuedAt"`
	Body     json.RawMessage `json:"body"`
}

func summarize(raw json.RawMessage) eventSummary {
	var e eventSummary
	if json.Unmarshal(raw, &e) != nil {
		return eventSummary{Type: "(unreadable)"}
	}
	return e
}

func eventCommand() *cli.Command {
	return &cli.Command{
		Name: "event", Usage: "show an event, and whether it is pending, confirmed, final or dropped", ArgsUsage: "CID",
		Flags: nodeFlags(),
		Action: askAbout(func(c *cli.Context, node *client.Client, cid string) (wire.EventStatus, error) {
			return node.Event(c.Context, cid)
		}, describeEvent),
	}
}

func describeEvent(w io.Writer, s wire.EventStatus) {
	rows := []row{{"Status", string(s.Status)}}
	if s.Height != nil {
		rows = append(rows, row{"Height", number(*s.Height)})
	}
	if s.Reason != nil {
		rows = append(rows, row{"Reason", *s.Reason})
	}
	e := summarize(s.Event)
	for _, field := range []row{{"Type", e.Type}, {"From", e.From}, {"To", e.To}, {"Issued", e.IssuedAt}, {"Body", string(e.Body)}} {
		if field[1] != "" {
			rows = append(rows, field)
		}
	}
	table(w, rows...)
}
