package main

import (
	"errors"
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/logkeeper"
	"github.com/repute-net/repute/node/wire"
)

func translogCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "log", Usage: "audit the transparency log of confirmed events",
		Subcommands: []*cli.Command{
			{Name: "show", Usage: "show the log's size, root and final part", Flags: nodeFlags(), Action: ask(askTranslog, describeTranslog)},
			{
				Name: "key", Usage: "print the key that verifies this node's signed notes", Flags: nodeFlags(),
				Action: ask(askTranslog, func(w io.Writer, log wire.TransparencyLog) { say(w, "%s", log.VerifierKey) }),
			},
			{
				Name: "inclusion", Usage: "prove that an event is in the log", ArgsUsage: "CID", Action: askAbout(askInclusion, describeInclusion),
				Flags: nodeFlags(&cli.Uint64Flag{Name: "size", Usage: "prove it in the tree of the first `N` leaves", DefaultText: "all"}),
			},
			{
				Name: "consistency", Usage: "prove that the log of one size begins that of another", ArgsUsage: "FROM TO",
				Flags: nodeFlags(), Action: ask(askConsistency, describeConsistency),
			},
		},
	}}
}

// askTranslog checks the signed note, and that the final part begins the log.
func askTranslog(c *cli.Context, node *client.Client) (wire.TransparencyLog, error) {
	log, err := node.TransparencyLog(c.Context)
	if err == nil {
		err = logkeeper.VerifyNote([]byte(log.Checkpoint), log.VerifierKey, log.FinalSize, log.FinalRoot)
	}
	if err != nil || log.FinalSize == 0 {
		return log, err
	}
	proof, err := node.Consistency(c.Context, log.FinalSize, log.TreeSize)
	if err == nil && (proof.FromRoot != log.FinalRoot || proof.ToRoot != log.Root) {
		err = errors.New("the node's proof is for other roots than it named; try again, in case its chain has just been reorganized")
	}
	return log, err
}

func describeTranslog(w io.Writer, log wire.TransparencyLog) {
	rows := []row{
		{"Leaves", number(log.TreeSize) + ", at block " + number(log.Height)},
		{"Root", log.Root.String()},
		{"Final leaves", number(log.FinalSize) + ", at block " + number(log.FinalHeight)},
		{"Final root", log.FinalRoot.String()},
		{"Origin", log.Origin},
		{"Verifier key", log.VerifierKey},
	}
	if log.Missing > 0 {
		rows = append(rows, row{"Still to fetch", "the first " + number(log.Missing) + " leaves"})
	}
	table(w, rows...)
	say(w, "Verified: the node's key signed the final part, and the log begins with it.")
	if log.FinalBy == wire.LogFinalByDepth {
		say(w, "No committee has finalized a block here. Final means only deeply buried, and enough work could undo it.")
	}
}

func askInclusion(c *cli.Context, node *client.Client, cid string) (wire.LogInclusion, error) {
	id, err := event.ParseID(cid)
	if err != nil {
		return wire.LogInclusion{}, usagef("%v", err)
	}
	return node.Inclusion(c.Context, id, c.Uint64("size"))
}

func describeInclusion(w io.Writer, p wire.LogInclusion) {
	final := "not yet"
	if p.Final {
		final = "yes, by the node's account"
	}
	table(w, append([]row{
		{"Event", p.CID}, {"Leaf index", number(p.LeafIndex)}, {"Leaf hash", p.LeafHash.String()},
		{"Tree size", number(p.TreeSize)}, {"Root", p.Root.String()}, {"Final", final},
	}, logPathRows(p.Path)...)...)
	say(w, "Verified: the path leads from the event to this root.")
}

func askConsistency(c *cli.Context, node *client.Client) (translog.Consistency, error) {
	from, fromErr := strconv.ParseUint(c.Args().Get(0), 10, 64)
	to, toErr := strconv.ParseUint(c.Args().Get(1), 10, 64)
	if c.NArg() != 2 || fromErr != nil || toErr != nil || from == 0 || from > to {
		return translog.Consistency{}, usagef("`%s` takes two tree sizes, FROM and TO, with 1 <= FROM <= TO", c.Command.HelpName)
	}
	return node.Consistency(c.Context, from, to)
}

func describeConsistency(w io.Writer, p translog.Consistency) {
	table(w, append([]row{
		{"Root of " + number(p.From), p.FromRoot.String()}, {"Root of " + number(p.To), p.ToRoot.String()},
	}, logPathRows(p.Path)...)...)
	say(w, "Verified: the log of %d leaves begins with that of %d.", p.To, p.From)
}

func logPathRows(path []translog.Hash) (rows []row) {
	for i, hash := range path {
		rows = append(rows, row{"Path " + number(i+1), hash.String()})
	}
	return rows
}
