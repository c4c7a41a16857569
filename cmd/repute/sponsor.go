package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/sponsor"
)

const sponsorCodeUsage = "CODE|@FILE|-"

func sponsorCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "sponsor", Usage: "bring a newcomer onto the chain with no work, or come in that way",
		Subcommands: []*cli.Command{
			{
				Name: "invite", Usage: "make an invitation code for one newcomer",
				Flags: actFlags(), Action: withNode(inviteNewcomer),
			},
			{
				Name: "redeem", Usage: "register this node's key with an invitation code", ArgsUsage: sponsorCodeUsage,
				Flags: actFlags(), Action: admitByCode(redeemInvitation),
			},
			{
				Name: "cancel", Usage: "withdraw an invitation", ArgsUsage: "ID|CODE",
				Flags: actFlags(), Action: act(cancelInvitation),
			},
			{
				Name: "consent", Usage: "print a code that lets a sponsor bring this node's key in", ArgsUsage: "SPONSOR",
				Flags: nodeFlags(), Action: askAbout(consentToSponsor, func(w io.Writer, consent wire.Consent) { say(w, "%s", consent.Code) }),
			},
			{
				Name: "add", Usage: "bring in the newcomer who made a consent code", ArgsUsage: sponsorCodeUsage,
				Flags: actFlags(), Action: admitByCode(sponsorNewcomer),
			},
			{
				Name: "list", Usage: "show a sponsor's budget, invitations and newcomers, and what they cost", ArgsUsage: "[IDENTITY]",
				Flags: nodeFlags(), Action: ask(askSponsoring, describeSponsoring),
			},
		},
	}}
}

// sponsorCode reads a code from the arguments, which spaces in it may have
// split, or from @FILE, or for "-" from standard input.
func sponsorCode(c *cli.Context) (string, error) {
	code := strings.TrimSpace(strings.Join(c.Args().Slice(), " "))
	// UTF-16 takes two bytes for each character.
	const maxFileBytes = 2 * sponsor.MaxCodeBytes
	var text []byte
	var err error
	switch {
	case code == "":
		return "", usagef("`%s` takes one argument, %s", c.Command.HelpName, c.Command.ArgsUsage)
	case code == "-":
		text, err = textfile.ReadFrom(c.App.Reader, "standard input", maxFileBytes)
	case strings.HasPrefix(code, "@"):
		text, err = textfile.Read(code[1:], maxFileBytes)
	default:
		return code, nil
	}
	return string(text), err
}

func admitByCode(send func(*cli.Context, *client.Client, string) (wire.Submission, string, error)) cli.ActionFunc {
	return func(c *cli.Context) error {
		code, err := sponsorCode(c)
		if err != nil {
			return err
		}
		return act(func(c *cli.Context, node *client.Client) (wire.Submission, string, error) { return send(c, node, code) })(c)
	}
}

func redeemInvitation(c *cli.Context, node *client.Client, code string) (wire.Submission, string, error) {
	sent, err := node.Redeem(c.Context, code)
	return sent.Submission, "This identity is registered as " + sent.Newcomer.Words + ".", err
}

func sponsorNewcomer(c *cli.Context, node *client.Client, code string) (wire.Submission, string, error) {
	sent, err := node.Sponsor(c.Context, code)
	return sent.Submission, "You have sponsored " + sent.Newcomer.Words + ".", err
}

func cancelInvitation(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
	invitation, err := sponsorCode(c)
	if err != nil {
		return wire.Submission{}, "", err
	}
	sent, err := node.CancelInvitation(c.Context, invitation)
	return sent, "The invitation is cancelled.", err
}

// consentToSponsor explains on standard error, so that the code alone can go to a file.
func consentToSponsor(c *cli.Context, node *client.Client, chosen string) (wire.Consent, error) {
	consent, err := node.Consent(c.Context, chosen)
	if err == nil && !c.Bool("json") {
		say(c.App.ErrWriter, "Give this code to %s, who runs `repute sponsor add CODE` before %s.", consent.Sponsor.Words, localTime(consent.ExpiresAt))
	}
	return consent, err
}

// inviteNewcomer prints the code even if the wait fails: the event may yet
// count, and nothing else holds the code.
func inviteNewcomer(c *cli.Context, node *client.Client) error {
	made, err := node.Invite(c.Context)
	if err != nil {
		return err
	}
	result, waitErr := settle(c, node, made.CID)
	if waitErr == nil && !c.Bool("json") {
		say(c.App.ErrWriter, "Give this code to one person, in private. It is shown only now, and lasts until %s.", localTime(made.ExpiresAt))
		say(c.App.ErrWriter, "They run `repute sponsor redeem CODE`, or enter it on a sign-in page. If they prove abusive, it costs you trust.")
	}
	return errors.Join(waitErr, show(c, struct {
		Code string `json:"code"`
		wire.Invitation
		outcome
	}{made.Code, made.Invitation, result}, func(w io.Writer) { say(w, "%s", made.Code) }))
}

func askSponsoring(c *cli.Context, node *client.Client) (wire.Sponsoring, error) {
	if c.NArg() == 0 {
		return node.Sponsoring(c.Context, "me")
	}
	return node.Sponsoring(c.Context, strings.Join(c.Args().Slice(), " "))
}

func describeSponsoring(w io.Writer, s wire.Sponsoring) {
	percent := func(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) }
	rows := []row{{"Identity", s.Identity.Words}}
	if s.SponsoredBy != nil {
		rows = append(rows, row{"Sponsored by", s.SponsoredBy.Words})
	}
	able := "yes"
	if !s.CanSponsor {
		able = "no: " + s.Obstacle
	}
	table(w, append(rows,
		row{"Can sponsor", able},
		row{"Trust", fmt.Sprintf("%.3f (needs %.3f)", s.Trust, s.TrustNeeded)},
		row{"Budget", fmt.Sprintf("%d of %d places; earns one in %s", s.Places, s.MaxPlaces, time.Duration(s.PlaceSeconds)*time.Second)},
		row{"Sponsored", number(s.Sponsored)},
		row{"Cost", fmt.Sprintf("%s of its trust, for %d found abusive", percent(s.Cost), s.Strikes)},
	)...)
	fmt.Fprintln(w)
	list(w, s.Invitations, "No open invitations.", row{"INVITATION", "EXPIRES"}, func(i wire.Invitation) row {
		return row{i.ID, localTime(i.ExpiresAt)}
	})
	fmt.Fprintln(w)
	list(w, s.Newcomers, "Nobody sponsored.", row{"NEWCOMER", "SINCE", "INVITED", "LIABLE UNTIL", "ABUSIVE", "COST"}, func(n wire.Newcomer) row {
		return row{n.Words, localTime(n.SponsoredAt), yesNo(n.Invited), localTime(n.LiableUntil), yesNo(n.Abusive), percent(n.Cost)}
	})
}
