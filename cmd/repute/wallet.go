package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
)

// maxCredentialFile leaves room for UTF-16 and line breaks.
const maxCredentialFile = 3 * sdjwt.MaxBytes

func walletCommands() []*cli.Command {
	return []*cli.Command{
		{
			Name: "add", Usage: "check a credential from an issuer, and keep it in the wallet", ArgsUsage: "FILE",
			Flags: nodeFlags(issuerKeyFlag()), Action: askAbout(addToWallet, describeAdded),
		},
		{
			Name: "list", Usage: "list the credentials in the wallet, with their claims", Flags: nodeFlags(),
			Action: ask(func(c *cli.Context, node *client.Client) (wire.CredentialWallet, error) {
				return node.Wallet(c.Context)
			}, describeWallet),
		},
		{
			Name: "remove", Usage: "take a credential out of the wallet", ArgsUsage: "ID", Flags: nodeFlags(yesFlag()),
			Action: askAbout(removeFromWallet, func(w io.Writer, _ wire.OK) { say(w, "Removed.") }),
		},
		{
			Name: "anchor", Usage: "let a credential count for your score, with no claim on the chain", ArgsUsage: "ID",
			Flags: actFlags(yesFlag()), Action: act(anchorFromWallet),
		},
		{
			Name: "present", Usage: "show chosen claims of a credential to one verifier", ArgsUsage: "ID",
			Flags: nodeFlags(append(bindingFlags(),
				&cli.StringSliceFlag{Name: "disclose", Usage: "show `CLAIM` and its parts; without this flag, none is shown"},
				outFlag("write the presentation to `FILE`"))...),
			Action: presentFromWallet,
		},
		verifyPresentationCommand(),
	}
}

func issuerKeyFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "issuer-key", Usage: "take `KEY` as that of an issuer who is no did:key"}
}

func bindingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "audience", Usage: "the verifier's `NAME`, such as its URL"},
		&cli.StringFlag{Name: "nonce", Usage: "the `TEXT` that the verifier chose for this one request"},
	}
}

func requireBinding(c *cli.Context) error {
	if (sdjwt.Challenge{Audience: c.String("audience"), Nonce: c.String("nonce")}).Check() != nil {
		return usagef("`%s` needs --audience and --nonce, of at most 512 bytes each, as the verifier gives them", c.Command.HelpName)
	}
	return nil
}

// readSignedFile reads a file, or standard input for "-".
func readSignedFile(path string, limit int64) (string, error) {
	if path == "-" {
		text, err := textfile.ReadFrom(os.Stdin, "standard input", limit)
		return string(text), err
	}
	text, err := textfile.Read(path, limit)
	return string(text), err
}

func addToWallet(c *cli.Context, node *client.Client, path string) (wire.HeldCredential, error) {
	text, err := readSignedFile(path, maxCredentialFile)
	if err != nil {
		return wire.HeldCredential{}, err
	}
	return node.HoldCredential(c.Context, wire.HoldCredential{Credential: text, IssuerKeys: c.StringSlice("issuer-key")})
}

func describeAdded(w io.Writer, held wire.HeldCredential) {
	describeHeld(w, held)
	if held.Anchor != nil && held.AnchoredBy == "" {
		say(w, "It is in the wallet, and nothing is on the chain. `repute credential anchor %s` lets it count for your score.", held.ID[:8])
	}
}

func describeWallet(w io.Writer, wallet wire.CredentialWallet) {
	if len(wallet.Credentials) == 0 {
		say(w, "The wallet is empty. `repute credential add FILE` takes a credential from an issuer.")
	}
	for i, held := range wallet.Credentials {
		if i > 0 {
			fmt.Fprintln(w)
		}
		describeHeld(w, held)
	}
}

func describeHeld(w io.Writer, held wire.HeldCredential) {
	rows := append([]row{{"Credential", held.ID}}, credentialFactRows(held.CredentialFacts)...)
	rows = append(rows, row{"Anchored", yesNo(held.AnchoredBy != "")})
	if held.Obstacle != "" {
		rows = append(rows, row{"Not usable", held.Obstacle})
	}
	table(w, rows...)
	describeShownClaims(w, held.Claims)
}

func credentialFactRows(f wire.CredentialFacts) []row {
	issuer, expires := f.Issuer, "never"
	if f.IssuerWords != "" {
		issuer += " (" + f.IssuerWords + ")"
	}
	if f.ExpiresAt != 0 {
		expires = localTime(f.ExpiresAt)
	}
	return []row{
		{"Issuer", issuer}, {"Class", cmp.Or(f.Class, "none")}, {"Accredited", yesNo(f.Accredited)},
		{"Expires", expires}, {"Status", string(f.Status.State) + ": " + f.Status.Detail},
	}
}

// describeShownClaims indents each, so that none can pass for a row above it.
func describeShownClaims(w io.Writer, claims []wire.ShownClaim) {
	list(w, claims, "Claims: none", row{"Claims:"}, func(claim wire.ShownClaim) row {
		if !claim.Optional {
			return row{"  " + claim.Name, claim.Text, "(always shown)"}
		}
		return row{"  " + claim.Name, claim.Text}
	})
}

func removeFromWallet(c *cli.Context, node *client.Client, id string) (wire.OK, error) {
	if err := confirm(c, "This removes credential %s from the wallet, and only its file or a backup can bring it back. An anchor on the chain stays.", id); err != nil {
		return wire.OK{}, err
	}
	return node.RemoveCredential(c.Context, id)
}

func anchorFromWallet(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	id, err := argument(c)
	if err != nil {
		return sent, "", err
	}
	held, err := node.HeldCredential(c.Context, id)
	if err != nil {
		return sent, "", err
	}
	a := held.Anchor
	if a == nil {
		return sent, "", errors.New("the issuer signed no anchor for this credential, so it works only off the chain")
	}
	table(c.App.ErrWriter, row{"Issuer", a.Issuer}, row{"Class", a.Class}, row{"Commitment", a.Commitment},
		row{"Status reference", a.Status}, row{"Expires", localTime(a.ExpiresAt)})
	if !held.Accredited {
		say(c.App.ErrWriter, "The ruleset does not accredit this issuer for %s, so for now it would add nothing to your score.", a.Class)
	}
	if err := confirm(c, "These five things, signed by the issuer, go on the chain under your identity, in public and for good. No claim does."); err != nil {
		return sent, "", err
	}
	sent, err = node.AnchorCredential(c.Context, held.ID)
	return sent, "Anchored.", err
}

func presentFromWallet(c *cli.Context) error {
	// `--disclose a b` leaves b among the arguments.
	if c.NArg() == 0 || c.NArg() > 1 && !c.IsSet("disclose") {
		return usagef("`%s` takes a credential's ID, and claims after --disclose", c.Command.HelpName)
	}
	if err := requireBinding(c); err != nil {
		return err
	}
	return withNode(func(c *cli.Context, node *client.Client) error {
		made, err := node.PresentCredential(c.Context, wire.PresentCredential{
			ID: c.Args().First(), Disclose: append(c.StringSlice("disclose"), c.Args().Tail()...),
			Audience: c.String("audience"), Nonce: c.String("nonce"),
		})
		if err != nil {
			return err
		}
		out := outFile(c)
		if out != "" {
			if err := writePresentation(out, made.Presentation); err != nil {
				return err
			}
		}
		return show(c, made, func(w io.Writer) {
			if out == "" {
				fmt.Fprintln(w, escape(made.Presentation))
				w = c.App.ErrWriter
			}
			say(w, "The presentation for %s is good until %s. It shows the issuer, class, dates, status reference and your key.", c.String("audience"), localTime(made.ExpiresAt))
			describeShownClaims(w, made.Claims)
		})
	})(c)
}

// writePresentation replaces an earlier presentation, and no other file: least
// of all the credential itself.
func writePresentation(path, text string) error {
	if old, err := textfile.Read(path, maxCredentialFile); !errors.Is(err, os.ErrNotExist) {
		earlier, parseErr := sdjwt.Parse(string(old))
		if err != nil || strings.TrimSpace(string(old)) != "" && (parseErr != nil || !earlier.IsPresentation()) {
			return fmt.Errorf("%s exists and is not a presentation; give --out another name", path)
		}
	}
	return textfile.WriteAtomic(path, []byte(text+"\n"), 0o600)
}
