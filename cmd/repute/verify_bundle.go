package main

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
)

// maxCommitteeFile holds two full committees in base64, even in UTF-16.
const maxCommitteeFile = 128 << 10

func verifyBundle(c *cli.Context, file []byte) error {
	if err := refuseFlags(c, "a bundle", "audience", "nonce", "ctx", "threshold", "policy", "keys"); err != nil {
		return err
	}
	g, err := verifierGenesis(c)
	if err != nil {
		return err
	}
	options := offline.Options{Subject: c.String("id"), MaxAge: durationOf(c, "max-age")}
	if _, err := offline.ParseSubject(options.Subject); c.IsSet("id") && err != nil {
		return usagef("--id: %v", err)
	}
	bundle, err := offline.Parse(file)
	if err != nil {
		return err
	}
	kept := c.String("committee-file")
	if options.Known, err = readKnownCommittee(kept); err != nil {
		return err
	}
	proved, err := offline.Verify(g, bundle, options)
	if errors.Is(err, offline.ErrNewerRules) {
		return err
	} else if err != nil {
		verdict := wire.BundleVerdict{Reason: err.Error()}
		if err := show(c, verdict, func(w io.Writer) { say(w, "Not valid: %s.", verdict.Reason) }); err != nil {
			return err
		}
		return errDenied
	}
	if err := keepCommittee(kept, proved.Trusted); err != nil {
		return err
	}
	verdict := bundleVerdict(proved)
	return show(c, verdict, func(w io.Writer) { describeBundle(w, verdict) })
}

// readKnownCommittee returns nil if there is no such file yet.
func readKnownCommittee(path string) (*finality.Trusted, error) {
	var known *finality.Trusted
	if path == "" {
		return known, nil
	}
	text, err := textfile.Read(path, maxCommitteeFile)
	if errors.Is(err, fs.ErrNotExist) {
		return known, nil
	} else if err != nil {
		return nil, err
	}
	known = new(finality.Trusted)
	if err := known.UnmarshalText(bytes.TrimSpace(text)); err != nil {
		return nil, fmt.Errorf("%s holds no committee; name a new file with --committee-file: %w", path, err)
	}
	return known, nil
}

func keepCommittee(path string, trusted finality.Trusted) error {
	if path == "" {
		return nil
	}
	text, err := trusted.MarshalText()
	if err != nil {
		return err
	}
	return textfile.WriteAtomic(path, append(text, '\n'), 0o644)
}

func bundleVerdict(p *offline.Proved) wire.BundleVerdict {
	at, i := p.Checkpoint, p.Identity
	verdict := wire.BundleVerdict{Valid: true, Subject: p.Subject.String(), Checkpoint: &wire.ProvedCheckpoint{
		Height: at.Height, Block: hex.EncodeToString(at.Block[:]), Time: at.Time,
		AgeSeconds: int64(p.Age / time.Second), Committee: p.Trusted.Committee.Number,
	}}
	if i == nil {
		return verdict
	}
	share := func(millionths int64) float64 { return float64(millionths) / rule.One }
	verdict.Identity = &wire.ProvedIdentity{
		Name: wire.Name{Words: i.Account.Words().String(), DID: i.Key.DID()}, Role: i.Role.String(),
		Authenticated: i.Authenticated(), Revoked: i.Revoked, Present: i.PresentAt(at.Time),
		Balance: i.Balance, Solved: i.Solved, Ignored: i.Ignored, RegisteredAt: i.RegisteredAt / 1000,
		Trust: share(p.Standing.Trust), Distrusted: p.Standing.Distrusted, Convicted: p.Standing.Convicted,
	}
	for _, ctx := range rule.Contexts {
		s := p.Standing.Scores[ctx]
		verdict.Identity.Scores = append(verdict.Identity.Scores, wire.ProvedScore{
			Ctx: ctx.String(), Score: share(100 * s.Value), Flags: s.Flags.Names(),
			Factors: wire.Factors{K: share(s.K), A: share(s.A), V: share(s.V), R: share(s.R), T: share(s.T)},
		})
	}
	return verdict
}

func describeBundle(w io.Writer, v wire.BundleVerdict) {
	at, i := v.Checkpoint, v.Identity
	say(w, "Valid as of final block %d, made at %s (%s ago).", at.Height, localTime(at.Time/1000), time.Duration(at.AgeSeconds)*time.Second)
	rows := []row{{"Committee", number(at.Committee)}, {"Subject", v.Subject}}
	if i == nil {
		table(w, append(rows, row{"Standing", "not registered"})...)
		return
	}
	standing := "authenticated"
	if i.Revoked {
		standing = "revoked"
	} else if !i.Authenticated {
		standing = "not authenticated, as this key is " + i.Role
	}
	rows = append(rows, row{"Standing", standing}, row{"Words", i.Words}, row{"Main key", i.DID}, row{"Balance", number(i.Balance)},
		row{"Registered", localTime(i.RegisteredAt)}, row{"Trust", fmt.Sprintf("%.6f", i.Trust)},
		row{"Distrusted", yesNo(i.Distrusted)}, row{"Convicted", yesNo(i.Convicted)})
	for _, s := range i.Scores {
		// Rounded down, so that too little never reads as enough.
		rows = append(rows, row{"Score in " + s.Ctx, fmt.Sprintf("%.2f", math.Floor(s.Score*100+1e-6)/100)})
	}
	table(w, rows...)
}
