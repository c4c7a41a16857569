package main

import (
	"os"
	"regexp"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/signin/forward/visitor"
	"github.com/repute-net/repute/node/wire"
)

func TestTheDemoGuardsItsSiteAndLeavesNoApplicationBehind(t *testing.T) {
	dir := newFolder(t)
	startNode(t, dir, "--dev", "--public", "127.0.0.1:0")
	demo := []string{"demo", "--data", string(dir), "--listen", "127.0.0.1:0"}
	invoke(t, append(demo, "--policy", "balance >")...).fails(exitFailure, "column")
	invoke(t, "demo", "--data", string(dir), "--listen", "0.0.0.0:0").fails(exitFailure, "loopback")

	running := begin(t, nil, append(demo, "--policy", `"<b>" != ""`)...)
	running.await("Ctrl-C")
	origin := regexp.MustCompile(`http://\S+`).FindString(running.stdout.String())
	pem, err := os.ReadFile(dir.KeyFile())
	check(t, err)
	key, err := identity.ParsePEM(pem)
	check(t, err)
	visitor.New(t).SignIn(origin, key).Shows(t, 200, "Welcome in", "&lt;b&gt;")

	check(t, running.cmd.Process.Signal(os.Interrupt))
	running.prints(0)
	if apps := invokeJSON[[]wire.App](t, "app", "list", "--data", string(dir)); len(apps) != 0 {
		t.Errorf("it left %+v", apps)
	}
}

func TestTheDemoSaysThatItNeedsAPublicListener(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	startNode(t, dir, "--dev")
	invoke(t, "demo", "--data", string(dir), "--listen", "127.0.0.1:0").fails(exitFailure, "no public listener", "--public")
	if apps := invokeJSON[[]wire.App](t, "app", "list", "--data", string(dir)); len(apps) != 0 {
		t.Errorf("it left %+v", apps)
	}
}
