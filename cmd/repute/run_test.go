//go:build unix

package main

import (
	"fmt"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wire"
)

func TestFirstRunMakesAKeyRegistersAndStopsCleanly(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	run := begin(t, nil, runArgs(dir, "--network", fastGenesis(t))...)
	run.await("Registered, with a balance of 100.")
	var first wire.Status
	waitFor(t, "presence", func() bool {
		first = invokeJSON[wire.Status](t, "status", "--data", string(dir))
		return first.Present
	})
	check(t, run.cmd.Process.Signal(syscall.SIGINT))
	run.prints(0, first.DID, first.Addresses[0], "Made a new key", "Registering: 20 bits", "repute status --data "+shellWord(string(dir)), "Stopped.")
	if strings.ContainsAny(run.stdout.String(), "\r\x1b") {
		t.Errorf("a pipe was sent terminal codes: %q", &run.stdout)
	}
	for path, want := range map[string]fs.FileMode{string(dir): 0o700, dir.KeyFile(): 0o600, dir.HostKeyFile(): 0o600, dir.TokenFile(): 0o600} {
		info, err := os.Stat(path)
		check(t, err)
		if info.Mode().Perm() != want {
			t.Errorf("%s has mode %v, want %v", path, info.Mode().Perm(), want)
		}
	}

	// With no --network, the folder goes on as it was. Stop sends SIGTERM.
	again := startNode(t, dir)
	if s := invokeJSON[wire.Status](t, "status", "--data", string(dir)); s.DID != first.DID || s.Network != first.Network || !s.Authenticated {
		t.Errorf("before the restart: %+v\nafter: %+v", first, s)
	}
	check(t, again.Stop(t.Context()))
}

func TestSecondSignalAborts(t *testing.T) {
	dir := newFolder(t)
	node := startNode(t, dir, "--dev")
	// An unfinished request keeps a clean stop waiting.
	conn, err := net.Dial("tcp", node.API)
	check(t, err)
	defer conn.Close()
	_, err = fmt.Fprintf(conn, "POST /api/authenticate HTTP/1.1\r\nHost: %s\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n", node.API)
	check(t, err)
	check(t, node.Client.Healthy(t.Context()))
	// A stopped process gets both signals in the same instant.
	for _, signal := range []syscall.Signal{syscall.SIGSTOP, syscall.SIGINT, syscall.SIGTERM, syscall.SIGCONT} {
		check(t, node.Signal(signal))
	}
	if err := node.Wait(t.Context()); err == nil || !strings.Contains(err.Error(), "second signal") {
		t.Fatalf("got %v", err)
	}
	if startNode(t, dir).DID != node.DID {
		t.Error("the folder lost its identity")
	}
}

func TestRunReadsTheEnvironmentAndTheConfigFile(t *testing.T) {
	dir := newFolder(t)
	check(t, dir.Create())
	check(t, os.WriteFile(dir.ConfigFile(), []byte("public = 127.0.0.1:0\nno-register = true\nnetwork = absent.json\n"), 0o600))
	begin(t, nil, runArgs(dir)...).fails(exitFailure, filepath.Join(string(dir), "absent.json"))
	run := begin(t, []string{"REPUTE_DEV=true"}, runArgs(dir)...)
	run.await("Ctrl-C")
	check(t, run.cmd.Process.Signal(syscall.SIGTERM))
	run.prints(0, "development network", "Public API", "repute register")

	file := filepath.Join(t.TempDir(), "other.conf")
	check(t, os.WriteFile(file, []byte("# seeds\nbootstrp = 127.0.0.1:1\n"), 0o600))
	invoke(t, runArgs(dir, "--config", file)...).fails(exitUsage, "line 2", `"bootstrap"`)
}

func TestBadFlagsGiveOneSentence(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	for want, args := range map[string][]string{
		"has no flag --bootsrap; the nearest is --bootstrap": runArgs(dir, "--bootsrap", "x"),
		`--port: "70000" is not a port`:                      runArgs(dir, "--port", "70000"),
		"--public needs a value":                             runArgs(dir, "--public"),
		"--network needs a value":                            runArgs(dir, "--network", "--dev"),
		"--config needs a value":                             runArgs(dir, "--config", ""),
		"--dev takes true or false":                          runArgs(dir, "--dev=perhaps"),
		"--listen: ":                                         runArgs(dir, "--listen", "6000"),
		"--bootstrap: ":                                      runArgs(dir, "--bootstrap", "no port"),
		"give only one of them":                              runArgs(dir, "--dev", "--network", "open"),
		`takes no argument, but was given "now"`:             runArgs(dir, "now"),
		"the nearest is `repute status`":                     {"stauts"},
		"the nearest is `repute network new`":                {"network", "nwe"},
		"--json must come after a command's name":            {"--json", "version"},
		"--limit takes a whole number":                       {"identities", "--limit", "-1", "--data", string(dir)},
		"`repute block` takes one argument":                  {"block", "--data", string(dir)},
	} {
		invoke(t, args...).fails(exitUsage, want)
	}
	begin(t, []string{"REPUTE_NO_MINE=sometimes"}, runArgs(dir)...).fails(exitUsage, "REPUTE_NO_MINE")
	invoke(t, runArgs(dir, "--network", filepath.Join(t.TempDir(), "absent.json"))...).fails(exitFailure, "no genesis file")
	if _, err := os.Stat(string(dir)); err == nil {
		t.Error("a refused command made the data folder")
	}
}

func TestBusyPortsAndALockedFolderGiveOneSentence(t *testing.T) {
	node := startNode(t, newFolder(t), "--dev")
	address, _, _ := strings.Cut(node.Address, "/p2p/")
	invoke(t, runArgs(newFolder(t), "--api", node.API)...).fails(exitFailure, node.API, "in use", "--api")
	invoke(t, runArgs(newFolder(t), "--listen", address)...).fails(exitFailure, "in use", "--port")
	invoke(t, runArgs(node.Dir)...).fails(exitFailure, string(node.Dir), "in use by another repute process")
	invoke(t, "status", "--data", string(node.Dir)).prints(0, node.DID)
}

// fingerprint describes every file below dir.
func fingerprint(t *testing.T, dir datadir.Dir) map[string]string {
	files := map[string]string{}
	check(t, filepath.Walk(string(dir), func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			files[path] = fmt.Sprint(info.Size(), info.ModTime())
		}
		return err
	}))
	return files
}

func TestAnotherNetworksFolderIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	check(t, startNode(t, dir, "--network", fastGenesis(t)).Stop(t.Context()))
	before := fingerprint(t, dir)
	for _, flags := range [][]string{{"--network", fastGenesis(t)}, {"--network", "open"}, {"--dev"}} {
		invoke(t, runArgs(dir, flags...)...).fails(exitFailure, string(dir), "another network", "--data")
	}
	if after := fingerprint(t, dir); !maps.Equal(before, after) {
		t.Errorf("before: %v\nafter: %v", before, after)
	}
}

func TestNoNodeGivesOneSentence(t *testing.T) {
	dir := newFolder(t)
	invoke(t, "status", "--data", string(dir)).fails(exitFailure, "no node is running", "repute run")
	node := startNode(t, dir, "--dev")

	// The near end of a connection is a port that is ours, and takes no calls.
	conn, err := net.Dial("tcp", node.API)
	check(t, err)
	defer conn.Close()
	invoke(t, "peers", "--data", string(dir), "--api", conn.LocalAddr().String()).fails(exitFailure, "no node is running", "repute run")

	node.Kill()
	invoke(t, "status", "--data", string(dir)).fails(exitFailure, "no node is running in")
	startNode(t, dir)
	invoke(t, "status", "--data", string(dir)).prints(0, node.DID)
}
