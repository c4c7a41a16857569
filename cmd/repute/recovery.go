package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
)

func recoveryCommand() *cli.Command {
	return &cli.Command{
		Name:  "recovery",
		Usage: "let guardians replace a lost key",
		Subcommands: []*cli.Command{
			{
				Name: "guardians", Usage: "name the identities that can replace this one's key", ArgsUsage: "IDENTITY...",
				Flags: actFlags(yesFlag(),
					&cli.IntFlag{Name: "threshold", Usage: "how many guardians must approve, `K`", DefaultText: "more than half"},
					&cli.BoolFlag{Name: "none", Usage: "have no guardians", DisableDefaultText: true},
				),
				Action: act(setGuardians),
			},
			{Name: "status", Usage: "show an identity's guardians, and any recovery under way", ArgsUsage: "[IDENTITY]", Flags: nodeFlags(), Action: ask(askCustody, printRecovery)},
			{Name: "request", Usage: "on a node with a fresh key: print a code for the guardians", ArgsUsage: "IDENTITY", Flags: nodeFlags(), Action: withNode(requestRecovery)},
			{
				Name: "approve", Usage: "as a guardian: approve the key in a code", ArgsUsage: custodyCodeUsage, Flags: actFlags(yesFlag()),
				Action: codeUse{custodyCode, custody.RecoveryCode, (*client.Client).ApproveRecovery, "Approved; `repute recovery status %s` follows the recovery."}.action(),
			},
			{Name: "withdraw", Usage: "as a guardian: take back an approval", ArgsUsage: "IDENTITY", Flags: actFlags(), Action: act(withdrawRecovery)},
			{Name: "object", Usage: "stop a recovery of this identity", Flags: actFlags(), Action: act(objectToRecovery)},
		},
	}
}

func setGuardians(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	guardians := c.Args().Slice()
	if c.Bool("none") == (len(guardians) > 0) {
		return sent, "", usagef("name each guardian by a key or by its words joined with hyphens, or give --none")
	}
	threshold := min(len(guardians), len(guardians)/2+1)
	if c.IsSet("threshold") {
		threshold = c.Int("threshold")
	}
	held, err := node.Custody(c.Context, "me")
	if err != nil {
		return sent, "", err
	}
	if len(guardians) > 0 {
		err = confirm(c, "Any %d of these %d guardians will be able to take this identity, unless you object in time.", threshold, len(guardians))
	}
	if err == nil {
		sent, err = node.SetGuardians(c.Context, threshold, guardians...)
	}
	if held.Guardians.Threshold > 0 {
		return sent, "Recorded. A change of guardians waits; `repute recovery status` says until when.", err
	}
	return sent, "The guardians are set.", err
}

func requestRecovery(c *cli.Context, node *client.Client) error {
	subject, err := custodyIdentity(c)
	if err != nil {
		return err
	}
	issued, err := node.RequestRecovery(c.Context, subject)
	if err != nil {
		return err
	}
	return showIssuedCode(c, issued, "Send the code to your guardians for `repute recovery approve`, and read them the fingerprint. Don't register this key meanwhile.")
}

func withdrawRecovery(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	subject, err := custodyIdentity(c)
	if err == nil {
		sent, err = node.WithdrawRecovery(c.Context, subject)
	}
	return sent, "The approval is withdrawn.", err
}

func objectToRecovery(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
	sent, err := node.ObjectToRecovery(c.Context)
	return sent, "The recovery is stopped, and its approvals are void. The guardians can start another, so talk to them or replace them.", err
}

func printRecovery(w io.Writer, held wire.Custody) {
	if r := held.Recovery; r != nil {
		say(w, "WARNING: A RECOVERY IS UNDER WAY. At %s, %s passes to the key with the fingerprint %s.", localTime(r.DueAt), held.Identity.Words, r.Fingerprint)
	} else if len(held.Votes) > 0 {
		say(w, "WARNING: A recovery of %s is gathering approvals.", held.Identity.Words)
	} else {
		say(w, "No recovery of %s is under way.", held.Identity.Words)
	}
	if len(held.Votes) > 0 {
		say(w, "If the owner did not ask for it, run `repute recovery object` at the main key now.")
		list(w, held.Votes, "", row{"APPROVED BY", "NEW KEY'S FINGERPRINT"}, func(v wire.RecoveryVote) row { return row{v.Guardian.Words, v.Fingerprint} })
	}
	say(w, "Guardians: %s", guardiansInWords(held.Guardians))
	if held.NextGuardians != nil {
		say(w, "From %s: %s", localTime(held.NextGuardiansAt), guardiansInWords(*held.NextGuardians))
		say(w, "Naming the present guardians again calls that change off.")
	}
}

func guardiansInWords(g wire.Guardians) string {
	if len(g.Members) == 0 {
		return "none"
	}
	words := make([]string, len(g.Members))
	for i, member := range g.Members {
		words[i] = member.Words
	}
	return fmt.Sprintf("any %d of %s", g.Threshold, strings.Join(words, ", "))
}
