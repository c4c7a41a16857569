package main

import (
	"context"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func committeeCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "committee", Usage: "follow the committee that makes blocks final, and serve on it",
		Subcommands: []*cli.Command{
			{Name: "show", Usage: "show the seats, the next draw and this node's part", Flags: nodeFlags(), Action: ask(askCommittee, describeCommittee)},
			{Name: "join", Usage: "publish this node's voting key, and enter the draws", Flags: actFlags(), Action: changeCommittee((*client.Client).JoinCommittee)},
			{Name: "leave", Usage: "stay out of later draws", Flags: actFlags(), Action: changeCommittee((*client.Client).LeaveCommittee)},
		},
	}}
}

type committeeReport struct {
	wire.Committee
	Duty wire.CommitteeDuty `json:"duty"`
}

func askCommittee(c *cli.Context, node *client.Client) (r committeeReport, err error) {
	if r.Committee, err = node.Committee(c.Context); err == nil {
		r.Duty, err = node.CommitteeDuty(c.Context)
	}
	return r, err
}

func changeCommittee(change func(*client.Client, context.Context) (wire.CommitteeChange, error)) cli.ActionFunc {
	return ask(func(c *cli.Context, node *client.Client) (wire.CommitteeChange, error) {
		changed, err := change(node, c.Context)
		if err != nil || changed.CID == "" {
			return changed, err
		}
		if _, err = settle(c, node, changed.CID); err == nil {
			changed.CommitteeDuty, err = node.CommitteeDuty(c.Context)
		}
		return changed, err
	}, func(w io.Writer, changed wire.CommitteeChange) { describeCommitteeDuty(w, changed.CommitteeDuty) })
}

func describeCommittee(w io.Writer, r committeeReport) {
	draw := "opens " + localTime(r.Draw.At)
	if r.Draw.Open {
		draw = fmt.Sprintf("open until %s at least; tickets: %d", localTime(r.Draw.At), r.Draw.Tickets)
	}
	table(w,
		row{"Committee", fmt.Sprintf("%d, named since block %d", r.Number, r.Since)},
		row{"Hash", r.Hash},
		row{"Quorum", fmt.Sprintf("%d of %d", r.Quorum, len(r.Seats))},
		row{"Volunteers", number(r.Draw.Volunteers)},
		row{"Draw", draw})
	say(w, "")
	list(w, r.Seats, "There are no seats.", row{"MEMBER", "FOUNDER", "BLS KEY"}, func(s wire.CommitteeSeat) row {
		if s.BLSKey == "" {
			return row{s.Words, yesNo(s.Founder), "none yet, so it can't vote"}
		}
		return row{s.Words, yesNo(s.Founder), fmt.Sprintf("%.16s...", s.BLSKey)}
	})
	say(w, "")
	describeCommitteeDuty(w, r.Duty)
}

func describeCommitteeDuty(w io.Writer, d wire.CommitteeDuty) {
	say(w, "Draws: %s.", d.Why)
	if d.Seated {
		say(w, "This node holds a seat. Keep it running: finality needs its votes until the next hand-over.")
	}
}
