package format1

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/testnet"
)

// callback is never called: a visit stops at the redirect.
const callback = "https://forum.example/callback"

// site is what an application keeps in order to sign people in.
type site struct{ ClientID, ClientSecret string }

// holdings is what a node shows of its folder, less all that changes with the date.
type holdings struct {
	Network, Head, StateRoot, LogRoot, LogKey string
	Height, LogSize                           uint64
	Final                                     checkpoint
	DID, Words, Commitment, Sub, Note         string
	HasSecret                                 bool

	Identities                   []identityFacts
	Apps, Offers, Wallet, Issued []string
}

type identityFacts struct {
	DID, Words      string
	RegisteredAt    int64
	Solved, Ignored uint64
	Revoked         bool
}

// startAlone runs a node that neither mines nor dials, so its head stays.
func startAlone(t *testing.T, dir datadir.Dir) *testnet.Process {
	t.Helper()
	// The ports in it belong to other programs by now.
	must(t, os.RemoveAll(dir.PeersFile()))
	node := start(t, dir, "--no-mine", "--public", "127.0.0.1:0")
	eventually(t, "the node to be ready", func() error { return node.Client.Ready(t.Context()) })
	return node
}

func finalCheckpoint(t *testing.T, node *testnet.Process) (checkpoint, error) {
	c, err := node.Client.LatestCheckpoint(t.Context())
	return checkpoint{c.Height, c.LogSize, c.Block, c.StateRoot, c.LogRoot, c.ScoresRoot, c.AnonRoot, c.Ruleset, c.NextCommittee}, err
}

// holdingsOf reads the blob whose CID is note. Last it signs in to forum, which moves the head.
func holdingsOf(t *testing.T, node *testnet.Process, forum site, note string) holdings {
	t.Helper()
	ctx, api := t.Context(), node.Client
	status, err := api.Status(ctx)
	must(t, err)
	log, err := api.TransparencyLog(ctx)
	must(t, err)
	commitment, err := api.Commitment(ctx)
	must(t, err)
	h := holdings{
		Network: status.Network, Head: status.Head, StateRoot: status.StateRoot, Height: status.Height, DID: status.DID, Words: status.Words,
		LogRoot: log.Root.String(), LogKey: log.VerifierKey, LogSize: log.TreeSize, Commitment: commitment.Commitment, HasSecret: commitment.HasSecret,
	}
	eventually(t, "the final checkpoint", func() (err error) {
		h.Final, err = finalCheckpoint(t, node)
		return err
	})

	identities, err := api.Identities(ctx, "", 100)
	must(t, err)
	for _, i := range identities {
		h.Identities = append(h.Identities, identityFacts{i.DID, i.Words, i.RegisteredAt, i.Solved, i.Ignored, i.Revoked})
	}
	apps, err := api.Apps(ctx)
	must(t, err)
	for _, a := range apps {
		h.Apps = append(h.Apps, fmt.Sprintln(a.Name, a.ClientID, a.Policy, a.RedirectURIs))
	}
	offers, err := api.TokenOffers(ctx)
	must(t, err)
	for _, o := range offers {
		h.Offers = append(h.Offers, fmt.Sprintln(o.Name, o.Policy, o.PerPeriod, o.PeriodSeconds))
	}
	held, err := api.Wallet(ctx)
	must(t, err)
	for _, c := range held.Credentials {
		h.Wallet = append(h.Wallet, fmt.Sprintln(c.ID, c.Issuer, c.Class, c.ExpiresAt, len(c.Claims)))
	}
	issuing, err := api.Issuing(ctx, "")
	must(t, err)
	for _, c := range issuing.Credentials {
		h.Issued = append(h.Issued, fmt.Sprintln(c.ID, c.Holder, c.Class, c.RevokedAt))
	}
	blobs, err := api.Blobs(ctx)
	must(t, err)
	for _, b := range blobs.Blobs {
		if b.Kind == "own" && b.CID == note {
			content, err := api.Blob(ctx, b.CID)
			must(t, err)
			h.Note = string(content)
		}
	}
	if len(apps) > 0 {
		goOn(t, node)
		h.Sub = forum.signIn(t, node, apps[0].Issuer)
	}
	return h
}

// goOn gives a node a peer and a fresh block, without which it signs nobody in.
func goOn(t *testing.T, node *testnet.Process) {
	t.Helper()
	ctx, api := t.Context(), node.Client
	start(t, newFolder(t), "--network", node.Dir.GenesisFile(), "--bootstrap", node.Address, "--no-mine", "--no-register")
	before, err := api.Status(ctx)
	must(t, err)
	head, err := api.Block(ctx, before.Head)
	must(t, err)
	// On a machine whose clock is set before the head, that is fresh enough.
	wanted := before.Height
	if head.Time < time.Now().UnixMilli() {
		wanted++
	}
	eventually(t, "the node to go on", func() error {
		status, err := api.Status(ctx)
		if err != nil || status.Height < wanted {
			_, _ = api.Mine(ctx) // refused until the node has claimed presence, and while it mines
			return errors.Join(err, fmt.Errorf("it is at block %d", status.Height))
		}
		return on(t, node.Dir, "check", node.DID).differs(0)
	})
}

// signIn has the node's owner sign in to the site, and returns the token's sub.
func (s site) signIn(t *testing.T, node *testnet.Process, issuer string) string {
	t.Helper()
	provider, err := oidc.NewProvider(t.Context(), issuer)
	must(t, err)
	config := oauth2.Config{ClientID: s.ClientID, ClientSecret: s.ClientSecret, Endpoint: provider.Endpoint(), RedirectURL: callback, Scopes: []string{oidc.ScopeOpenID}}
	jar, err := cookiejar.New(nil)
	must(t, err)
	browser := &http.Client{Jar: jar, Timeout: patience, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	follow := func(from string) *url.URL {
		response, err := browser.Get(from)
		must(t, err)
		defer response.Body.Close()
		to, err := response.Location()
		must(t, err)
		return to
	}
	page := follow(config.AuthCodeURL("state")).String()
	on(t, node.Dir, "login", page, "--yes").succeeds()
	token, err := config.Exchange(t.Context(), follow(page+"/finish").Query().Get("code"))
	must(t, err)
	raw, _ := token.Extra("id_token").(string)
	id, err := provider.Verifier(&oidc.Config{ClientID: s.ClientID}).Verify(t.Context(), raw)
	must(t, err)
	return id.Subject
}

// keyOf describes the key in a folder: the binary names it, and its file has the secret.
func keyOf(t *testing.T, dir datadir.Dir) keyFacts {
	t.Helper()
	key, err := wallet.Load(dir.KeyFile())
	must(t, err)
	secret := key.Secret()
	return keyFacts{on(t, dir, "key", "show", "--did").succeeds(), hex.EncodeToString(secret[:])}
}
