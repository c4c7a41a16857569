package main

import (
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wire"
)

func TestATokenGoesFromOneNodeToAnotherAndItsBindingOutlivesAKill(t *testing.T) {
	issuerDir, holderDir, files := newFolder(t), newFolder(t), t.TempDir()
	on := func(dir datadir.Dir, args ...string) []string { return append(args, "--data", string(dir)) }
	issuerDID := invokeJSON[keyReport](t, on(issuerDir, "key", "new")...).DID
	holderDID := invokeJSON[keyReport](t, on(holderDir, "key", "new")...).DID
	genesis := fastGenesis(t, "--founder", issuerDID, "--founder", holderDID, "--set", "challenge_interval_seconds=86400")
	issuer := startNode(t, issuerDir, "--network", genesis, "--public", "127.0.0.1:0")
	startNode(t, holderDir, "--network", genesis)
	invoke(t, on(holderDir, "connect", issuer.Address)...).prints(0)
	origin := invokeJSON[wire.App](t, on(issuerDir, "app", "add", "site", "--origin", "https://site.example")...).Issuer

	invoke(t, on(holderDir, "token", "offer", "forum")...).fails(exitFailure, "--public")
	invoke(t, on(issuerDir, "token", "offer", "forum", "--policy", "balance >")...).fails(exitFailure, "line 1")
	invoke(t, on(issuerDir, "token", "offer", "forum", "--per-period", "2", "--period", "366d")...).prints(0, "366d")
	terms := invokeJSON[wire.TokenTerms](t, "token", "terms", origin, "forum")
	waitFor(t, "the issuer to admit the holder", func() bool { return invoke(t, on(issuerDir, "check", holderDID)...).status() == 0 })
	got := invokeJSON[wire.TokenDelivery](t, on(holderDir, "token", "get", origin, "forum", "--count", "2", "--fingerprint", terms.Fingerprint)...)
	invoke(t, on(holderDir, "token", "get", origin, "forum")...).fails(exitFailure, "0 of its 2 tokens")

	first, second := got.Tokens[0], got.Tokens[1]
	invoke(t, on(holderDir, "token", "redeem", first.ID)...).prints(0, first.Key+" is bound")
	invoke(t, on(holderDir, "token", "list")...).prints(0, "redeemed", "ready")
	file, pem := filepath.Join(files, "token.json"), filepath.Join(files, "key.pem")
	invoke(t, on(holderDir, "token", "export", second.ID, "--out", file)...).prints(0)
	invoke(t, "token", "bound", "forum", second.Key, "--issuer", origin).prints(exitDenied, "not bound")
	invoke(t, "token", "redeem", "--file", file).prints(0, second.Key+" is bound")
	invoke(t, "token", "key", "--file", file, "--out", pem).prints(0)
	invoke(t, "token", "redeem", "--file", pem).fails(exitFailure, "writes it: invalid character")
	invoke(t, "token", "redeem", "--file", genesis).fails(exitFailure, "it has no signature")
	invoke(t, on(newFolder(t), "key", "import", pem)...).prints(0, second.Key)

	// The old port may be taken by now, so the issuer keeps only its name.
	issuer.Kill()
	startNode(t, issuerDir, "--network", genesis, "--public", "127.0.0.1:0", "--public-url", origin)
	invoke(t, on(issuerDir, "token", "bound", "forum", second.Key)...).prints(0, "is bound")
	invoke(t, on(issuerDir, "token", "offers")...).prints(0, "forum")
	invoke(t, on(issuerDir, "token", "withdraw", "forum")...).prints(0, "Withdrew")
	invoke(t, on(holderDir, "token", "forget", first.ID)...).prints(exitUsage)
	invoke(t, on(holderDir, "token", "forget", first.ID, "--yes")...).prints(0, "Forgot")
}
