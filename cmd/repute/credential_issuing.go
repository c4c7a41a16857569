package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

// issueClaims gathers --claim. A StringSliceFlag would split a value at its commas.
type issueClaims []wire.IssueClaim

func (l *issueClaims) Set(text string) error {
	name, value, found := strings.Cut(text, "=")
	if !found {
		return errors.New("a claim is NAME=VALUE")
	}
	*l = append(*l, wire.IssueClaim{Name: name, Value: value})
	return nil
}

func (l *issueClaims) String() string { return "" }

func issueFlags() []cli.Flag {
	return nodeFlags(
		&cli.StringFlag{Name: "class", Usage: "the `CLASS`: personhood, kyc, education, employment or other"},
		&cli.GenericFlag{Name: "claim", Value: new(issueClaims), Usage: "say `NAME=VALUE` of the holder; repeatable"},
		durationFlag("expires", "let it last `DURATION`, such as 90d or 12h", 365*hoursPerDay*time.Hour),
		outFlag("write it to the new `FILE`, and not to standard output"),
		&cli.StringFlag{Name: "as", Usage: "issue as the did:web `DID`, and not as this node's did:key"},
		&cli.StringFlag{Name: "status", Value: "bitstring", Usage: "refer to a status list of this `KIND`: bitstring or 2021"},
		&cli.StringFlag{Name: "url", Usage: "send verifiers to the node at `ORIGIN` for the status list"},
	)
}

func issueCredential(c *cli.Context) (err error) {
	request := wire.IssueRequest{
		Holder: strings.Join(c.Args().Slice(), " "), Class: c.String("class"), Claims: *c.Generic("claim").(*issueClaims),
		As: c.String("as"), Status: c.String("status"), URL: c.String("url"),
	}
	if request.Holder == "" || request.Class == "" {
		return usagef("name a holder and a class, as in `repute credential issue HOLDER --class kyc --claim country=NL`")
	}
	if request.ExpiresSeconds = int64(durationOf(c, "expires") / time.Second); request.ExpiresSeconds == 0 {
		return usagef("--expires takes a second or more")
	}
	return withNode(func(c *cli.Context, node *client.Client) error {
		made, err := issueInto(c, node, request, outFile(c))
		if err != nil {
			return err
		}
		return show(c, made, func(w io.Writer) {
			say(c.App.ErrWriter, "Issued credential %s to %s, until %s. Hand it over in private; this node keeps no copy.", made.ID, made.Holder, localTime(made.ExpiresAt))
			for _, warning := range made.Warnings {
				say(c.App.ErrWriter, "Note: %s.", warning)
			}
			if outFile(c) == "" {
				fmt.Fprintln(w, made.Credential)
			}
		})
	})(c)
}

// issueInto makes the file first, so that a bad path wastes no credential.
func issueInto(c *cli.Context, node *client.Client, request wire.IssueRequest, path string) (made wire.NewCredential, err error) {
	if path == "" {
		return node.IssueCredential(c.Context, request)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return made, fmt.Errorf("%s exists already, so nothing was issued; give --out a new name", path)
	} else if err != nil {
		return made, fmt.Errorf("nothing was issued: %w", err)
	}
	if made, err = node.IssueCredential(c.Context, request); err == nil {
		_, err = fmt.Fprintln(file, made.Credential)
	}
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(path) // it is this command's own, and holds nothing of use
	}
	return made, err
}

func revokeCredential(c *cli.Context, node *client.Client, id string) (wire.CredentialRevocation, error) {
	if err := confirm(c, "This revokes credential %s for good. Verifiers will refuse it, and it stops counting for its holder's score.", id); err != nil {
		return wire.CredentialRevocation{}, err
	}
	done, err := node.RevokeCredential(c.Context, id)
	if err == nil && done.CID != "" {
		_, err = settle(c, node, done.CID)
	}
	return done, err
}

func printCredentialRevocation(w io.Writer, done wire.CredentialRevocation) {
	say(w, "Credential %s is revoked.", done.ID)
	if done.Warning != "" {
		say(w, "Note: %s.", done.Warning)
	}
}

func printIssuing(w io.Writer, record wire.Issuing) {
	printIssuers(w, record.Issuers)
	fmt.Fprintln(w)
	list(w, record.Credentials, "No credentials issued.", row{"ID", "HOLDER", "CLASS", "ISSUER", "EXPIRES", "STATE", "ANCHORED"}, func(i wire.IssuedCredential) row {
		return row{i.ID, i.Holder, i.Class, i.Issuer, localTime(i.ExpiresAt), i.State, yesNo(i.Anchored)}
	})
	if record.Total > int64(len(record.Credentials)) {
		say(w, "These are the newest of %d; name a holder to see its own.", record.Total)
	}
}

func printIssuers(w io.Writer, issuers []wire.IssuerStanding) {
	list(w, issuers, "No issuer is accredited.", row{"ISSUER", "ACCREDITED FOR", "WEIGHT", "REPUTATION", "STATUS LIST"}, func(i wire.IssuerStanding) row {
		classes, state := strings.Join(i.Classes, ", "), fmt.Sprintf("epoch %d, fresh until %s", i.Epoch, localTime(i.StaleAt))
		if classes == "" {
			classes = "nothing"
		}
		if i.Epoch == 0 {
			state = "not announced"
		} else if i.Stale {
			state = fmt.Sprintf("epoch %d, stale", i.Epoch)
		}
		return row{i.Issuer, classes, fmt.Sprintf("%.3f", i.Weight), fmt.Sprintf("%.3f", i.Reputation), state}
	})
}
