package main

import (
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/credcheck"
	"github.com/repute-net/repute/node/fetch"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

func verifyPresentationCommand() *cli.Command {
	option := func(name, usage string) cli.Flag {
		return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
	}
	return &cli.Command{
		Name: "verify", Usage: "check a presentation's issuer, dates, key binding and status; exit status 3 if it fails", ArgsUsage: "FILE",
		Flags: nodeFlags(append(bindingFlags(),
			&cli.StringFlag{Name: "issuer", Usage: "accept only the issuer `DID`"},
			issuerKeyFlag(),
			&cli.StringSliceFlag{Name: "status-list", Usage: "look the credential up in the signed list in `FILE`"},
			option("require-status", "fail if the status is unknown or stale"),
			option("fetch", "fetch a did:web document and the status list from the internet"),
			option("fetch-private", "as --fetch, and from private, loopback and link-local addresses too"),
			option("no-node", "ask no node, even if one is running"))...),
		Action: verifyPresentationFile,
	}
}

func verifyPresentationFile(c *cli.Context) error {
	q, err := presentationQuestion(c)
	if err != nil {
		return err
	}
	verdict, err := judgePresentation(c, q)
	if err != nil {
		return err
	}
	if err := show(c, verdict, func(w io.Writer) { describePresentation(w, verdict, c.IsSet("issuer")) }); err != nil || verdict.Valid {
		return err
	}
	return errDenied
}

func presentationQuestion(c *cli.Context) (wire.VerifyPresentation, error) {
	q := wire.VerifyPresentation{
		Audience: c.String("audience"), Nonce: c.String("nonce"), Issuer: c.String("issuer"),
		IssuerKeys: c.StringSlice("issuer-key"), RequireStatus: c.Bool("require-status"),
	}
	path, err := argument(c)
	if err != nil {
		return q, err
	}
	if err := requireBinding(c); err != nil {
		return q, err
	}
	if len(c.StringSlice("status-list")) > credcheck.MaxLists {
		return q, usagef("--status-list can be given at most %d times", credcheck.MaxLists)
	}
	for _, file := range c.StringSlice("status-list") {
		text, err := readSignedFile(file, statuslist.MaxBytes)
		if err != nil {
			return q, err
		}
		q.StatusLists = append(q.StatusLists, text)
	}
	q.Presentation, err = readSignedFile(path, maxCredentialFile)
	return q, err
}

// judgePresentation asks a node if one is named or running. This command's own
// permission to fetch stays with it, and the node is handed what was fetched.
func judgePresentation(c *cli.Context, q wire.VerifyPresentation) (verdict wire.PresentationVerdict, err error) {
	policy := fetch.Policy{Public: c.Bool("fetch"), Private: c.Bool("fetch-private")}
	alone := credcheck.Verifier{Fetcher: fetch.New(policy)}
	if c.Bool("no-node") {
		return alone.Verify(c.Context, q, time.Now())
	}
	found, err := locate(c.String("data"), c.String("api"))
	if err != nil {
		return verdict, err
	}
	if found.tokenFile == "" && !c.IsSet("api") && !c.IsSet("token-file") {
		return alone.Verify(c.Context, q, time.Now())
	}
	if policy.On() {
		var misses []error
		q, misses = alone.Prefetch(c.Context, q, time.Now())
		for _, miss := range misses {
			say(c.App.ErrWriter, "Warning: %v", miss)
		}
	}
	err = withNode(func(c *cli.Context, node *client.Client) (err error) {
		verdict, err = node.VerifyPresentation(c.Context, q)
		return err
	})(c)
	return verdict, err
}

func describePresentation(w io.Writer, verdict wire.PresentationVerdict, issuerChosen bool) {
	f := verdict.Credential
	switch {
	case f == nil:
		say(w, "Not valid: %s.", verdict.Reason)
		return
	case f.Status.State == wire.CredentialUnknown || f.Status.State == wire.CredentialStale:
		say(w, "Valid, but its status is %s: it may have been revoked.", f.Status.State)
	default:
		say(w, "Valid.")
	}
	table(w, append(credentialFactRows(*f), row{"Holder", f.Holder + " (" + f.HolderWords + ")"})...)
	describeShownClaims(w, f.Claims)
	if !f.Accredited && !issuerChosen {
		say(w, "Anyone can issue a credential: make sure that you trust this issuer, or name the one that you do with --issuer.")
	}
}
