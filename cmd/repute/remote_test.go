package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wire"
)

const testToken = "the-owners-secret-token"

// mockNode answers every request with the status and body that answer returns.
func mockNode[T any](t *testing.T, answer func(*http.Request) (int, T)) (address string) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status, body := answer(r)
		w.WriteHeader(status)
		if err := json.NewEncoder(w).Encode(body); err != nil {
			t.Error(err)
		}
	}))
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

// occupy makes dir look like the folder of a node at address, until crash.
func occupy(t *testing.T, dir datadir.Dir, address string) (crash func()) {
	check(t, dir.Create())
	check(t, os.WriteFile(dir.APIFile(), []byte(address), 0o600))
	check(t, os.WriteFile(dir.TokenFile(), []byte(testToken), 0o600))
	unlock, err := dir.Lock()
	check(t, err)
	crash = func() { check(t, unlock()) }
	t.Cleanup(crash)
	return crash
}

func TestTokenGoesOnlyToItsOwnNodeUnlessGiven(t *testing.T) {
	echo := func(r *http.Request) (int, wire.Neighbourhood) {
		return http.StatusOK, wire.Neighbourhood{Peers: []wire.Peer{{Address: r.Header.Get("Authorization")}}}
	}
	own, other := mockNode(t, echo), mockNode(t, echo)
	dir := newFolder(t)
	crash := occupy(t, dir, own)
	expect := func(want bool, flags ...string) {
		t.Helper()
		header := invokeJSON[[]wire.Peer](t, append([]string{"peers", "--data", string(dir)}, flags...)...)[0].Address
		if sent := strings.Contains(header, testToken); sent != want {
			t.Errorf("with %q, the token was sent: %v", flags, sent)
		}
	}
	expect(true)
	expect(true, "--api", own)
	expect(true, "--api", "http://"+strings.Replace(own, "127.0.0.1", "localhost", 1)+"/")
	expect(true, "--api", "127.0.0.1:0")
	expect(false, "--api", other)
	expect(true, "--api", other, "--token-file", dir.TokenFile())
	crash()
	expect(false, "--api", own)
}

func TestWithNoFlagsTheDefaultFolderComesBeforeTheDevFolder(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	dirs := candidateDirs("")
	expect := func(want target) {
		t.Helper()
		if got, err := locate("", ""); err != nil || got != want {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	expect(target{address: config.DefaultAPI})
	occupy(t, dirs[1], "127.0.0.1:2")
	expect(target{"127.0.0.1:2", dirs[1].TokenFile()})
	occupy(t, dirs[0], "127.0.0.1:1")
	expect(target{"127.0.0.1:1", dirs[0].TokenFile()})
}

func TestTextFromANodeCannotDriveTheTerminal(t *testing.T) {
	const hostile = "a\x1b[2J\r\nb\u009b\u202e\x7f\tc\U000e0041"
	const escaped = `a\x1b[2J\r\nb\u009b\u202e\x7f\tc\U000e0041`
	aim := func(address string, args ...string) []string {
		return append(args, "--api", address, "--data", string(newFolder(t)))
	}
	peers := mockNode(t, func(*http.Request) (int, wire.Neighbourhood) {
		return http.StatusOK, wire.Neighbourhood{Peers: []wire.Peer{{Address: hostile}}}
	})
	logs := mockNode(t, func(*http.Request) (int, wire.Logs) {
		return http.StatusOK, wire.Logs{Entries: []wire.LogEntry{{Message: hostile}}}
	})
	failing := mockNode(t, func(*http.Request) (int, wire.Error) {
		return http.StatusConflict, wire.Error{Code: "busy", Message: hostile}
	})
	invoke(t, aim(peers, "peers")...).prints(0, escaped)
	invoke(t, aim(logs, "logs")...).prints(0, escaped)
	invoke(t, aim(failing, "status")...).fails(exitFailure, `a\x1b[2J\r`, `b\u009b\u202e`)
	invoke(t, aim(peers, "peers", "--json")...).prints(0, `\u001b[2J\r\nb\u009b\u202e\u007f\tc\udb40\udc41`)
	if got := invokeJSON[[]wire.Peer](t, aim(peers, "peers")...); got[0].Address != hostile {
		t.Errorf("escaping changed the JSON's meaning to %q", got[0].Address)
	}
}
