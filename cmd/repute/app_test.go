package main

import (
	"regexp"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/repute-net/repute/node/wire"
)

func TestAnAppIsAddedListedAndRemovedAndOutlivesItsNode(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	app := func(args ...string) []string { return append(append([]string{"app"}, args...), "--data", string(dir)) }
	first := startNode(t, dir, "--dev", "--public", "127.0.0.1:0")
	const uri = "https://forum.example/cb?a=1,2"
	added := invokeJSON[wire.App](t, app("add", "forum", "--redirect", uri, "--policy", "balance >= 50")...)
	if added.ClientID == "" || added.ClientSecret == "" || len(added.RedirectURIs) != 1 || !regexp.MustCompile(`^http://127\.0\.0\.1:\d+$`).MatchString(added.Issuer) {
		t.Fatalf("got %+v", added)
	}
	_, err := oidc.NewProvider(t.Context(), added.Issuer)
	check(t, err)
	invoke(t, app("add", "wiki")...).fails(exitUsage, "--redirect")
	invoke(t, app("add", "wiki", "--redirect", uri, "--policy", "balance >")...).fails(exitFailure, "line 1, column 10")
	check(t, first.Stop(t.Context()))

	startNode(t, dir, "--dev", "--public", "127.0.0.1:0", "--public-url", "https://id.example", "--trusted-proxy", "127.0.0.1")
	invoke(t, app("list")...).prints(0, added.ClientID, "balance >= 50", uri)
	invoke(t, app("add", "wiki", "--redirect", uri)...).prints(0, "https://id.example/.well-known/openid-configuration", "Copy the secret now")
	invoke(t, app("remove", added.ClientID)...).prints(0, "Removed forum")
	invoke(t, app("remove", "forum")...).fails(exitFailure, "no application")
}
