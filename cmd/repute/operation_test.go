package main

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

var joinString = regexp.MustCompile(`repute:[0-9a-f]{64}@\S+`)

func TestOneLineJoinsANetworkAndIsRemembered(t *testing.T) {
	seedDir, dir := newFolder(t), newFolder(t)
	seed := begin(t, nil, runArgs(seedDir, "--network", fastGenesis(t))...)
	seed.await("Ctrl-C")
	ticket := joinString.FindString(seed.stdout.String())
	invoke(t, "status", "--data", string(seedDir)).prints(0, ticket)
	network := invokeJSON[wire.Status](t, "status", "--data", string(seedDir)).Network

	for _, flags := range [][]string{{"--join", ticket}, nil} {
		joiner := begin(t, nil, runArgs(dir, flags...)...)
		joiner.await(network)
		waitFor(t, "the joiner to be registered beside a peer", func() bool {
			s := invokeJSON[wire.Status](t, "status", "--data", string(dir))
			return s.Peers > 0 && s.Identities == 2
		})
		check(t, joiner.cmd.Process.Signal(syscall.SIGTERM))
		joiner.prints(0, "Stopped.")
		// The seed may dial back, so the remembered address is checked by itself too.
		check(t, os.Remove(dir.PeersFile()))
		if remembered, err := os.ReadFile(dir.JoinFile()); err != nil || strings.TrimSpace(string(remembered)) != ticket {
			t.Errorf("the folder remembers %q (%v)", remembered, err)
		}
	}

	forged := strings.Replace(ticket, network, strings.Repeat("0", 64), 1)
	invoke(t, runArgs(dir, "--join", forged)...).fails(exitFailure, "another network")
	invoke(t, runArgs(newFolder(t), "--join", forged)...).fails(exitFailure, "another network")
}

func TestANodeRefusesADiskThatIsNearlyFull(t *testing.T) {
	dir := newFolder(t)
	invoke(t, runArgs(dir, "--dev", "--min-free-mb", "1000000000")...).fails(exitFailure, "free")
	if _, err := os.Stat(dir.ChainDir()); !os.IsNotExist(err) {
		t.Errorf("the database was opened all the same (%v)", err)
	}
}

func TestLogsAreJSONWithCIDsAndTracesReachACollector(t *testing.T) {
	t.Parallel()
	var traces capture
	collector := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/v1/traces" {
			_, _ = io.Copy(&traces, r.Body) // a short copy fails the wait below
		}
	}))
	t.Cleanup(collector.Close)

	dir := newFolder(t)
	node := begin(t, []string{"OTEL_BSP_SCHEDULE_DELAY=100"}, runArgs(dir, "--dev", "--log-format", "json", "--otlp", collector.URL)...)
	node.await("Ctrl-C")
	did := invokeJSON[wire.Status](t, "status", "--data", string(dir)).DID
	invoke(t, "identity", did, "--data", string(dir)).prints(0)
	waitFor(t, "spans of a request and a block, and a claim of presence", func() bool {
		return strings.Contains(traces.String(), "GET /v1/identities/{id}") && strings.Contains(traces.String(), "import block") &&
			strings.Contains(node.stderr.String(), "claimed presence")
	})
	check(t, node.cmd.Process.Signal(syscall.SIGTERM))
	node.prints(0)
	if strings.Contains(traces.String(), did) {
		t.Error("a trace names the identity that was asked about")
	}
	for line := range strings.Lines(node.stderr.String()) {
		var entry struct{ Msg, CID string }
		check(t, json.Unmarshal([]byte(line), &entry))
		if strings.HasPrefix(entry.Msg, "claimed presence") && !strings.HasPrefix(entry.CID, "bagaaiera") {
			t.Errorf("no CID in %s", line)
		}
	}
}

func TestTheSystemdUnitsCommandStartsANode(t *testing.T) {
	unit, err := os.ReadFile("../../testnet/systemd/repute.service")
	check(t, err)
	dir := newFolder(t)
	check(t, dir.Create())
	check(t, os.WriteFile(dir.ConfigFile(), []byte("dev = true\nlisten = /ip4/127.0.0.1/tcp/0\napi = 127.0.0.1:0\n"), 0o600))
	command := regexp.MustCompile(`(?m)^ExecStart=\S+ (.*)$`).FindSubmatch(unit)[1]
	node := begin(t, nil, strings.Fields(strings.Replace(string(command), "/var/lib/repute", string(dir), 1))...)
	node.await("Registered")
	check(t, node.cmd.Process.Signal(syscall.SIGTERM))
	node.prints(0, "Stopped.")
}
