package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

const maxConsentBytes = 256

func loginCommand() *cli.Command {
	return &cli.Command{
		Name:      "login",
		Usage:     "approve a sign-in page with this node's identity, anonymously if the site allows",
		ArgsUsage: "URL",
		Flags:     nodeFlags(yesFlag()),
		Action: func(c *cli.Context) error {
			url, err := argument(c)
			if err != nil {
				return err
			}
			return withNode(func(c *cli.Context, node *client.Client) error { return logIn(c, node, url) })(c)
		},
	}
}

func logIn(c *cli.Context, node *client.Client, url string) error {
	preview, err := node.PreviewLogin(c.Context, url)
	if err != nil {
		return err
	}
	// The question goes to standard error, where no redirection of the result hides it.
	describeLogin(c.App.ErrWriter, preview)
	outcome, err := answerLogin(c, node, url, preview)
	if err != nil {
		return err
	}
	if err := show(c, outcome, func(w io.Writer) { describeLoginOutcome(w, outcome) }); err != nil {
		return err
	}
	if outcome.Status != wire.SignInApproved {
		return errDenied
	}
	return nil
}

func answerLogin(c *cli.Context, node *client.Client, url string, preview wire.LoginPreview) (wire.SignIn, error) {
	if preview.Crowd != nil && !preview.Crowd.Meets {
		return preview.Shortfall(), nil
	}
	if !c.Bool("yes") {
		if err := askConsent(c, preview); err != nil {
			return wire.SignIn{}, err
		}
	}
	return node.ApproveAsPreviewed(c.Context, url, preview)
}

// describeLogin puts the provider's own words first, so that what the node has
// checked stands next to the question.
func describeLogin(w io.Writer, preview wire.LoginPreview) {
	rows := []row{{"Calls itself", preview.App}, {"Requires", preview.Policy}, {"Site", preview.Origin}, {"Through", preview.Provider}}
	var warnings []string
	if crowd := preview.Crowd; crowd != nil {
		warnings = crowd.Warnings
		rows = append(rows,
			row{"Sign-in", "anonymous: it reveals that you meet the requirement, and your one name at this site"},
			row{"Identities that meet it", strconv.Itoa(crowd.Size)},
			row{"Keys", preview.Anonymous.Keys})
	} else {
		rows = append(rows,
			row{"Sign-in", "names you: " + preview.Provider + " learns your identity"},
			row{"Your identity", preview.DID},
			row{"Your words", preview.Words})
	}
	table(w, rows...)
	fmt.Fprintln(w)
	for _, warning := range warnings {
		say(w, "Warning: %s", warning)
	}
	say(w, "Approve only a sign-in that you began yourself, in your own browser.")
	say(w, "If someone sent you this address, approving signs them in as you.")
}

func askConsent(c *cli.Context, preview wire.LoginPreview) error {
	how := ""
	if preview.Anonymous != nil {
		how = " anonymously"
	}
	fmt.Fprintf(c.App.ErrWriter, "Sign in to %s%s? [y/N] ", escape(preview.Origin), how)
	answer, err := bufio.NewReader(io.LimitReader(c.App.Reader, maxConsentBytes)).ReadString('\n')
	switch strings.ToLower(strings.TrimSpace(answer)) {
	case "y", "yes":
		return nil
	case "":
		if err != nil {
			fmt.Fprintln(c.App.ErrWriter)
			return errors.New("no answer came, so nothing was signed; a script can pass --yes")
		}
	}
	return errors.New("you did not approve, so nothing was signed")
}

func describeLoginOutcome(w io.Writer, outcome wire.SignIn) {
	if outcome.Status == wire.SignInApproved {
		say(w, "Approved. The page in your browser now goes on to %s.", outcome.Origin)
		return
	}
	if outcome.Anonymous != nil {
		say(w, "This identity can't sign in to %s.", outcome.Origin)
	} else {
		say(w, "Denied by %s.", outcome.Origin)
	}
	if outcome.Verdict == nil {
		return
	}
	for _, reason := range outcome.Verdict.Reasons {
		say(w, "  Why: %s", reason)
	}
	for _, help := range outcome.Verdict.Help {
		say(w, "  What would help: %s", help)
	}
}
