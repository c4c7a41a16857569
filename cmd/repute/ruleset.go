package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/ruleset"
)

func rulesetCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "rules", Usage: "read, propose and sign the rulesets behind scores and juries",
		Subcommands: []*cli.Command{
			{
				Name: "show", Usage: "show the ruleset in force, or another", ArgsUsage: "[ID]",
				Flags: nodeFlags(), Action: ask(askRuleset, describeRuleset),
			},
			{
				Name: "list", Usage: "list the proposed and adopted rulesets", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.Rulesets, error) { return node.Rulesets(c.Context) }, describeRulesets),
			},
			{
				Name: "template", Usage: "print the last adopted ruleset under a new id, to edit",
				Flags:  nodeFlags(&cli.BoolFlag{Name: "standard", Usage: "print the standard ruleset, which needs no node", DisableDefaultText: true}),
				Action: printRulesetTemplate,
			},
			{
				Name: "propose", Usage: "propose a ruleset, as its first signer", ArgsUsage: "FILE",
				Flags: actFlags(yesFlag()), Action: proposeRuleset,
			},
			{
				Name: "sign", Usage: "see what a proposal changes, and sign it", ArgsUsage: "ID",
				Flags:  actFlags(yesFlag(), &cli.StringFlag{Name: "hash", Usage: "sign only if the proposal has this `HASH`"}),
				Action: signRuleset,
			},
		},
	}}
}

func askRuleset(c *cli.Context, node *client.Client) (wire.Ruleset, error) {
	if c.NArg() > 1 {
		return wire.Ruleset{}, usagef("`%s` takes at most one argument, the ruleset's id", c.Command.HelpName)
	}
	return node.Ruleset(c.Context, cmp.Or(c.Args().First(), "active"))
}

func printRulesetTemplate(c *cli.Context) error {
	if c.Bool("standard") {
		standard := params.StandardRuleset()
		_, err := c.App.Writer.Write(standard.Encode())
		return err
	}
	return withNode(func(c *cli.Context, node *client.Client) error {
		all, err := node.Rulesets(c.Context)
		if err != nil {
			return err
		}
		return printJSON(c.App.Writer, json.RawMessage(all.Template), "  ")
	})(c)
}

func proposeRuleset(c *cli.Context) error {
	file, err := argument(c)
	if err != nil {
		return err
	}
	r, err := params.LoadRuleset(file)
	if err != nil {
		return err
	}
	return act(func(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
		preview, err := node.PreviewRuleset(c.Context, r.Canonical())
		if err != nil {
			return sent, "", err
		}
		describeRulesetEffect(c.App.ErrWriter, preview.RulesetEffect)
		if preview.Withdraws != "" {
			say(c.App.ErrWriter, "It replaces your proposal %s, whose signatures are lost.", preview.Withdraws)
		}
		if err := confirm(c, "Proposing %s (%s) also signs it.", r.ID, preview.Hash); err != nil {
			return sent, "", err
		}
		sent, err = node.ProposeRuleset(c.Context, r.Canonical())
		return sent, fmt.Sprintf("You have proposed and signed %s; `repute rules show %[1]s` follows it.", r.ID), err
	})(c)
}

func signRuleset(c *cli.Context) error {
	id, err := argument(c)
	if err != nil {
		return err
	}
	return act(func(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
		r, err := node.Ruleset(c.Context, id)
		if err != nil {
			return sent, "", err
		}
		if r.Status != string(ruleset.Proposed) {
			return sent, "", fmt.Errorf("ruleset %s is %s, and takes no more signatures", r.ID, r.Status)
		}
		describeRulesetEffect(c.App.ErrWriter, r.RulesetEffect)
		if err := confirm(c, "%s (%s) has %d of the %d signatures that adopt it. Yours can't be taken back.", r.ID, r.Hash, r.Signed, r.Needed); err != nil {
			return sent, "", err
		}
		sent, err = node.SignRuleset(c.Context, r.ID, cmp.Or(c.String("hash"), r.Hash))
		return sent, fmt.Sprintf("You have signed %s; `repute rules show %[1]s` follows it.", r.ID), err
	})(c)
}

func describeRulesetEffect(w io.Writer, effect wire.RulesetEffect) {
	list(w, effect.Changes, "Nothing changes.", row{"FIELD", "IN FORCE", "NEW"}, func(change wire.RulesetChange) row {
		return row{change.Field, cmp.Or(change.From, "(none)"), cmp.Or(change.To, "(removed)")}
	})
	if effect.Cancels != "" {
		say(w, "Adopting it cancels %s, which is waiting out its time lock.", effect.Cancels)
	}
}

// rulesetTerm gives the date that matters for a version's status.
func rulesetTerm(r wire.RulesetVersion) string {
	if from, err := time.Parse(time.RFC3339, r.ValidFrom); err == nil {
		return "valid from " + localTime(from.Unix())
	}
	if r.ExpiresAt != 0 {
		return "open until " + localTime(r.ExpiresAt)
	}
	return "never in force"
}

func describeRuleset(w io.Writer, r wire.Ruleset) {
	rows := []row{{"Ruleset", r.ID}, {"Hash", r.Hash}, {"Status", r.Status + ", " + rulesetTerm(r.RulesetVersion)}}
	if len(r.Signatures) == 0 {
		rows = append(rows, row{"Signatures", "none: it is part of the genesis"})
	} else if r.Status == string(ruleset.Proposed) {
		rows = append(rows, row{"Signatures", fmt.Sprintf("%d of %d", r.Signed, r.Needed)})
	}
	for _, s := range r.Signatures {
		rows = append(rows, row{"Signed by", s.Signer.Words + "  " + s.CID})
	}
	table(w, rows...)
	if len(r.Changes) > 0 {
		fmt.Fprintln(w)
		describeRulesetEffect(w, r.RulesetEffect)
	}
	var document bytes.Buffer
	if json.Indent(&document, r.Document, "", "  ") == nil {
		fmt.Fprintln(w)
		for line := range bytes.SplitSeq(document.Bytes(), []byte("\n")) {
			say(w, "%s", line)
		}
	}
}

func describeRulesets(w io.Writer, all wire.Rulesets) {
	list(w, all.Versions, "No rulesets.", row{"ID", "STATUS", "SIGNATURES", "TERM"}, func(r wire.RulesetVersion) row {
		return row{r.ID, r.Status, number(r.Signed), rulesetTerm(r)}
	})
	fmt.Fprintln(w)
	if all.Signers == 0 {
		say(w, "This network has no signers, so its ruleset can't change.")
	} else {
		say(w, "A proposal needs %d of the %d signers.", all.Needed, all.Signers)
	}
}
