package p2p

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/p2p/net/swarm"
	ma "github.com/multiformats/go-multiaddr"
)

func TestABusyPortIsAnError(t *testing.T) {
	for _, form := range []string{"/ip4/127.0.0.1/tcp/%s", "/ip4/127.0.0.1/udp/%s/quic-v1"} {
		cfg := loopbackConfig()
		cfg.Listen = []string{fmt.Sprintf(form, "0")}
		first := run(t, cfg)
		cfg.Listen = []string{"/ip4/127.0.0.1/tcp/0", fmt.Sprintf(form, portOf(first))}
		if _, err := New(cfg); !errors.Is(err, ErrPortBusy) {
			t.Errorf("%s: got %v", cfg.Listen, err)
		}
	}
}

func TestLoopbackOnlyRefusesEverywhereElse(t *testing.T) {
	// In the simulation nothing could get out even if the guard failed.
	simulate(t, wan, func(t *testing.T, s *sim) {
		other := s.start(0)
		cfg := s.config(1)
		cfg.LoopbackOnly = true
		if _, err := New(cfg); !errors.Is(err, errNotLoopback) {
			t.Errorf("listening gave %v", err)
		}
		cfg.Listen = nil
		h := run(t, cfg)
		if _, err := h.Connect(t.Context(), s.Address(0)); !errors.Is(err, errNotLoopback) {
			t.Errorf("Connect gave %v", err)
		}
		if _, err := h.parseDialable("example.org:6000"); !errors.Is(err, errNotLoopback) {
			t.Errorf("a name gave %v", err)
		}
		learned := other.libp2p.Peerstore().PeerInfo(other.ID())
		learned.Addrs = other.libp2p.Addrs()
		if err := h.libp2p.Connect(t.Context(), learned); !errors.Is(err, swarm.ErrGaterDisallowedConnection) {
			t.Errorf("dialling a learned address gave %v", err)
		}
	})
}

func TestOnlyPublicAddressesAreLimited(t *testing.T) {
	var counts counters
	manager, err := newResourceManager(addressLimits{Connections: 3}, &counts, slog.New(slog.DiscardHandler))
	must(t, err)
	defer manager.Close()
	const tries = 40
	for ip, want := range map[string]int{"/ip4/192.0.2.1": 3, "/ip6/2001:db8::1": 3, "/ip4/172.17.0.1": tries, "/ip6/::1": tries} {
		var open []network.ConnManagementScope
		for range tries {
			if scope, err := manager.OpenConnection(network.DirInbound, false, ma.StringCast(ip+"/tcp/1")); err == nil {
				open = append(open, scope)
			}
		}
		if len(open) != want {
			t.Errorf("%s got %d connections, want %d", ip, len(open), want)
		}
		for _, scope := range open {
			scope.Done()
		}
	}
	if got := counts.connectionsRefused.Load(); got != 2*(tries-3) {
		t.Errorf("%d refusals were counted", got)
	}
}

func TestAddressesAreOfferedBestFirst(t *testing.T) {
	var want []ma.Multiaddr
	for _, text := range []string{
		"/ip4/11.0.0.1/tcp/1", "/ip4/11.0.0.1/udp/1/quic-v1", "/ip4/10.0.0.1/tcp/1", "/ip4/127.0.0.1/tcp/1", "/ip6/::1/tcp/1",
	} {
		want = append(want, ma.StringCast(text))
	}
	given := append(slices.Clone(want), ma.StringCast("/ip4/11.0.0.1/tcp/1/ws"))
	slices.Reverse(given)
	if got := bestFirst(given); !slices.EqualFunc(got, want, ma.Multiaddr.Equal) {
		t.Errorf("got %s", got)
	}
}

func TestTheHostKeyIsKeptAndADamagedOneIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "host.key")
	made, err := LoadHostKey(path)
	must(t, err)
	loaded, err := LoadHostKey(path)
	must(t, err)
	if !made.Equals(loaded) {
		t.Error("the key changed")
	}
	info, err := os.Stat(path)
	must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}

	must(t, os.Truncate(path, 40))
	before, err := os.ReadFile(path)
	must(t, err)
	if _, err := LoadHostKey(path); err == nil {
		t.Error("a damaged key was accepted")
	}
	if after, err := os.ReadFile(path); err != nil || !bytes.Equal(after, before) {
		t.Errorf("the damaged file was changed: %v", err)
	}
}
