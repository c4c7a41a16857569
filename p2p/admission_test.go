package p2p

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	ma "github.com/multiformats/go-multiaddr"
)

func standardAdmission(t *testing.T) admission {
	t.Helper()
	a, err := Config{}.admissionInForce()
	must(t, err)
	return a
}

func TestSetLimitReachesEveryLimitAndExplainsMistakes(t *testing.T) {
	var cfg Config
	for i, l := range cfg.limits() {
		must(t, cfg.SetLimit(fmt.Sprintf(" %s = %d", l.name, i+1)))
	}
	must(t, cfg.SetLimit("LIMIT_PRIVATE=true"))
	if want := (admission{3, 4, 5, 6, 7, 8, 9, true, 10, 11, 12, 13}); cfg.admission != want || cfg.perAddress != (addressLimits{1, 2}) {
		t.Errorf("got %+v and %+v", cfg.admission, cfg.perAddress)
	}
	for assignment, want := range map[string]string{
		"joins": "NAME=VALUE", "joins=1": "joins-per-address", "block-percent=101": "from 1 to 100",
		"gossip-kib=0": "from 1 to", "min-blocks=five": "whole number", "limit-private=2": "true or false",
	} {
		if err := cfg.SetLimit(assignment); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", assignment, err, want)
		}
	}
}

func TestJoinRatesHoldForEachRangeAndFamily(t *testing.T) {
	for _, c := range []struct {
		format string
		most   int
		span   time.Duration
	}{
		{"11.0.0.1%.0s", 5, time.Minute}, {"11.0.0.%s", 20, time.Minute}, {"11.0.%s.1", 100, time.Hour},
		{"2001:db8::%s", 5, time.Minute}, {"2001:db8:0:%.2s00::", 20, time.Minute}, {"2001:db8:%s::", 100, time.Hour},
	} {
		j, start := newJoins(standardAdmission(t)), time.Now()
		join := func(n int, after time.Duration) error {
			ip := netip.MustParseAddr(fmt.Sprintf(c.format, fmt.Sprint(10+n)))
			return j.admitDirect(PeerID(fmt.Sprint(n)), ip, start.Add(after))
		}
		for n := range c.most {
			must(t, join(n, 0))
		}
		if join(0, time.Second) != nil {
			t.Errorf("%s: a dial's second connection counted as a join", c.format)
		}
		if join(c.most, c.span-time.Second) == nil || join(c.most, c.span) != nil {
			t.Errorf("%s: want %d joins in %v", c.format, c.most, c.span)
		}
	}
}

func TestRefusedAndRelayedJoinsCostTheNeighboursNothing(t *testing.T) {
	a := standardAdmission(t)
	j, now, noisy := newJoins(a), time.Now(), netip.MustParseAddr("11.0.0.1")
	relayed := 0
	for n := range 200 {
		_ = j.admitDirect(PeerID(fmt.Sprint(n)), noisy, now)
		if j.admitRelayed(noisy, now) == nil {
			relayed++
		}
	}
	must(t, j.admitDirect("neighbour", noisy.Next(), now))
	if relayed != a.JoinsPerRelay {
		t.Errorf("%d joins came through one relay", relayed)
	}
}

func TestJoinTablesAreBounded(t *testing.T) {
	j := newJoins(standardAdmission(t))
	for n := range 2 * maxTracked {
		must(t, j.admitDirect("peer", netip.AddrFrom4([4]byte{byte(n >> 8), byte(n), 0, 1}), time.Now()))
	}
	if size := j.direct[0].times.Len(); size != maxTracked || j.last.Len() != maxTracked {
		t.Errorf("the tables hold %d and %d entries", size, j.last.Len())
	}
}

func TestRelayedConnectionsLeaveTheRelaysOwnAllowance(t *testing.T) {
	cfg, err := Config{}.complete()
	must(t, err)
	resources, err := newResourceManager(cfg.perAddress, &counters{}, cfg.Log)
	must(t, err)
	defer resources.Close()
	for range 3 * defaultPerAddress {
		_, err := resources.OpenConnection(network.DirInbound, false, ma.StringCast("/ip4/192.0.2.1/tcp/1/p2p-circuit"))
		must(t, err)
	}
	_, err = resources.OpenConnection(network.DirInbound, false, ma.StringCast("/ip4/192.0.2.1/tcp/1"))
	must(t, err)
}

func peersAt(format string, count int) (peers []joiner) {
	for n := range count {
		ip := netip.MustParseAddr(fmt.Sprintf(format, 20+n))
		peers = append(peers, joiner{PeerID(ip.String()), ip})
	}
	return peers
}

func TestSharesHoldOnlyWhereEnoughPeersAreOnOffer(t *testing.T) {
	for _, c := range []struct {
		crowd         string
		others, stays int
	}{
		{"11.0.0.%d", 0, 50}, {"11.0.0.%d", 17, 50}, {"11.0.0.%d", 18, 2}, {"11.0.0.%d", 45, 5},
		{"11.%d.0.1", 14, 50}, {"11.%d.0.1", 30, 10}, {"2001:db8:%d::", 18, 2}, {"2001:%d::", 30, 10},
	} {
		crowd := peersAt(c.crowd, 50)
		surplus := standardAdmission(t).surplus(append(crowd, peersAt("%d.0.0.1", c.others)...))
		if len(surplus) != len(crowd)-c.stays || len(surplus) > 0 && surplus[0] != crowd[c.stays] {
			t.Errorf("%+v: %d must go, want the newest %d", c, len(surplus), len(crowd)-c.stays)
		}
	}
}

func TestACrowdedRangeGivesWayToOtherPeersAndIsThenRefused(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		cfg := s.config(0)
		cfg.admission = admission{DiverseFrom: 4, MinBlocks: 2, BlockPercent: 50}
		// It does not run: with so few peers it would dial those that it closed.
		us, err := New(cfg)
		must(t, err)
		t.Cleanup(func() { must(t, us.Close()) })
		dial := func(index int) *Host {
			h, err := New(s.config(index))
			must(t, err)
			t.Cleanup(func() { must(t, h.Close()) })
			_, _ = h.Connect(t.Context(), s.Address(0))
			time.Sleep(time.Second)
			return h
		}
		// Indexes 80 apart share a /8.
		first, second := dial(1), dial(81)
		dial(2)
		if !us.roster.has(second.ID()) {
			t.Fatal("a share was enforced with few peers on offer")
		}
		dial(3)
		dial(4)
		late := dial(161)
		inbound := func(h *Host) bool {
			return slices.ContainsFunc(us.Peers(), func(p Peer) bool { return p.ID == h.ID() && p.Inbound })
		}
		if !inbound(first) || inbound(second) || inbound(late) || us.Stats().DiversityRefused < 2 {
			t.Errorf("we have %v; stats %+v", us.Peers(), us.Stats())
		}
		if !us.libp2p.ConnManager().IsProtected(first.ID(), anchorTag) {
			t.Error("trimming may take the last peer of a block")
		}
	})
}

func TestLoopbackIsExemptFromJoinRatesUnlessAsked(t *testing.T) {
	for private, want := range map[bool]int{false: 3, true: 1} {
		cfg := loopbackConfig()
		cfg.Listen = []string{"/ip4/127.0.0.1/tcp/0"}
		cfg.admission = admission{JoinsPerBlock: 1, Private: private}
		us := run(t, cfg)
		address := fmt.Sprintf("%s/p2p/%s", us.swarm.ListenAddresses()[0], us.ID())
		for i := range 3 {
			visitor, err := New(Config{Network: testNetwork, LoopbackOnly: true})
			must(t, err)
			t.Cleanup(func() { must(t, visitor.Close()) })
			_, _ = visitor.Connect(t.Context(), address)
			waitFor(t, time.Minute, "the visitor is judged", func() bool { return len(us.Peers())+int(us.Stats().JoinsRefused) > i })
		}
		if got := len(us.Peers()); got != want {
			t.Errorf("with Private %v, %d peers joined, want %d", private, got, want)
		}
	}
}
