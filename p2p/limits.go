package p2p

import (
	"cmp"
	"log/slog"
	"net/netip"
	"time"

	"github.com/libp2p/go-libp2p"
	"github.com/libp2p/go-libp2p/core/network"
	rcmgr "github.com/libp2p/go-libp2p/p2p/host/resource-manager"
	"github.com/libp2p/go-libp2p/p2p/net/connmgr"
	subnetrate "github.com/libp2p/go-libp2p/x/rate"
	ma "github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"
	"golang.org/x/time/rate"
)

const (
	// wantedPeers is the number below which a Host seeks more.
	wantedPeers = 16
	// Above trimAbove connections, the least useful are closed down to trimTo.
	trimTo    = 64
	trimAbove = 96
	// maxConnections is the hard limit. Inbound ones cannot take it all, so a
	// flooded node can still dial.
	maxConnections = 256
	maxInbound     = 192
	maxStreams     = 4096
	maxPeerStreams = 256
	maxBufferBytes = 128 << 20

	defaultPerAddress       = 8
	defaultPerAddressMinute = 12
)

// addressLimits bounds the connections with one public IPv4 address or IPv6
// /56. Loopback and private ranges are exempt. Zero means the default.
type addressLimits struct {
	// Connections is the most open at once: 8 by default.
	Connections int
	// PerMinute is the most new ones, after a burst of twice Connections: 12 by default.
	PerMinute int
}

// localRanges are where many honest peers share an address: one machine, a LAN
// behind a router, a container bridge.
var localRanges = []netip.Prefix{
	netip.MustParsePrefix("127.0.0.0/8"),
	netip.MustParsePrefix("10.0.0.0/8"),
	netip.MustParsePrefix("172.16.0.0/12"),
	netip.MustParsePrefix("192.168.0.0/16"),
	netip.MustParsePrefix("100.64.0.0/10"),
	netip.MustParsePrefix("::1/128"),
	netip.MustParsePrefix("fc00::/7"),
}

func newConnManager(heartbeat time.Duration) (*connmgr.BasicConnMgr, error) {
	return connmgr.NewConnManager(trimTo, trimAbove,
		connmgr.WithGracePeriod(30*time.Second), connmgr.WithSilencePeriod(10*heartbeat))
}

// newResourceManager sets fixed limits for a small server. libp2p's own grow
// with the machine's memory, so they would differ from node to node.
func newResourceManager(perAddress addressLimits, counts *counters, log *slog.Logger) (network.ResourceManager, error) {
	scaling := rcmgr.DefaultLimits
	libp2p.SetDefaultServiceLimits(&scaling)
	limits := rcmgr.PartialLimitConfig{
		System: rcmgr.ResourceLimits{
			Conns: maxConnections, ConnsInbound: maxInbound, ConnsOutbound: maxConnections, FD: 2 * maxConnections,
			Streams: maxStreams, StreamsInbound: maxStreams / 2, StreamsOutbound: maxStreams, Memory: maxBufferBytes,
		},
		Transient: rcmgr.ResourceLimits{Conns: 128, ConnsInbound: 64, ConnsOutbound: 128, FD: 128},
		PeerDefault: rcmgr.ResourceLimits{
			Streams: maxPeerStreams, StreamsInbound: maxPeerStreams / 2, StreamsOutbound: maxPeerStreams, Memory: maxBufferBytes / 4,
		},
	}.Build(scaling.Scale(maxBufferBytes, 2*maxConnections))

	open := cmp.Or(perAddress.Connections, defaultPerAddress)
	perSecond := float64(cmp.Or(perAddress.PerMinute, defaultPerAddressMinute)) / 60
	narrow := subnetrate.Limit{RPS: perSecond, Burst: 2 * open}
	wide := subnetrate.Limit{RPS: 4 * perSecond, Burst: 8 * open}
	rates := &subnetrate.Limiter{SubnetRateLimiter: subnetrate.SubnetLimiter{
		IPv4SubnetLimits: []subnetrate.SubnetLimit{{PrefixLength: 32, Limit: narrow}},
		IPv6SubnetLimits: []subnetrate.SubnetLimit{{PrefixLength: 56, Limit: narrow}, {PrefixLength: 48, Limit: wide}},
		GracePeriod:      time.Minute,
	}}
	var local4, local6 []rcmgr.NetworkPrefixLimit
	for _, prefix := range localRanges {
		rates.NetworkPrefixLimits = append(rates.NetworkPrefixLimits, subnetrate.PrefixLimit{Prefix: prefix})
		exempt := rcmgr.NetworkPrefixLimit{Network: prefix, ConnCount: maxConnections}
		if prefix.Addr().Is4() {
			local4 = append(local4, exempt)
		} else {
			local6 = append(local6, exempt)
		}
	}
	manager, err := rcmgr.NewResourceManager(rcmgr.NewFixedLimiter(limits),
		rcmgr.WithMetricsDisabled(),
		rcmgr.WithConnRateLimiters(rates),
		rcmgr.WithNetworkPrefixLimit(local4, local6),
		rcmgr.WithLimitPerSubnet(
			[]rcmgr.ConnLimitPerSubnet{{PrefixLength: 32, ConnCount: open}},
			[]rcmgr.ConnLimitPerSubnet{{PrefixLength: 56, ConnCount: open}, {PrefixLength: 48, ConnCount: 4 * open}}))
	if err != nil {
		return nil, err
	}
	return &refusalReporter{ResourceManager: manager, counts: counts, log: log, seldom: rate.Sometimes{Interval: time.Minute}}, nil
}

// refusalReporter makes refused connections visible; libp2p is silent about them.
type refusalReporter struct {
	network.ResourceManager
	counts *counters
	log    *slog.Logger
	seldom rate.Sometimes
}

func (r *refusalReporter) OpenConnection(dir network.Direction, usesFD bool, remote ma.Multiaddr) (network.ConnManagementScope, error) {
	charged := remote
	if _, viaRelay := origin(remote); viaRelay {
		// The address is the relay's, whose own allowance its clients must not
		// spend. The gate has limits for them.
		charged = manet.IP4Loopback
	}
	scope, err := r.ResourceManager.OpenConnection(dir, usesFD, charged)
	if err != nil {
		total := r.counts.connectionsRefused.Add(1)
		r.seldom.Do(func() {
			r.log.Warn("refused a connection that was over a limit", "addr", remote, "reason", err, "refused_so_far", total)
		})
	}
	return scope, err
}
