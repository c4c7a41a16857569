package p2p

import (
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	ma "github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"
)

// maxTracked bounds each table that strangers can add to.
const maxTracked = 4096

// newTable returns a table that forgets what was used least recently.
func newTable[K comparable, V any]() *simplelru.LRU[K, V] {
	table, err := simplelru.NewLRU[K, V](maxTracked, nil)
	if err != nil {
		panic("a positive size is always accepted: " + err.Error())
	}
	return table
}

// scope is a size of address range, as prefix lengths for each family.
type scope struct{ v4, v6 int }

var (
	addressScope = scope{32, 56}
	subnetScope  = scope{24, 48}
	blockScope   = scope{16, 32}
	regionScope  = scope{8, 16}
)

func (s scope) of(ip netip.Addr) netip.Prefix {
	if ip.Is4() {
		return netip.PrefixFrom(ip, s.v4).Masked()
	}
	return netip.PrefixFrom(ip, s.v6).Masked()
}

// origin returns where a connection comes from, which for a relayed one is the
// relay. Addresses without an IP all give the zero value.
func origin(addr ma.Multiaddr) (ip netip.Addr, viaRelay bool) {
	if raw, err := manet.ToIP(addr); err == nil {
		ip, _ = netip.AddrFromSlice(raw)
	}
	return ip.Unmap(), slices.ContainsFunc(addr, func(c ma.Component) bool { return c.Code() == ma.P_CIRCUIT })
}

// joinRate allows each range of one scope so many joins in any span of time.
type joinRate struct {
	name  string // of the limit
	scope scope
	most  int
	span  time.Duration
	times *simplelru.LRU[netip.Prefix, []time.Time]
}

func newJoinRate(name string, s scope, most int, span time.Duration) joinRate {
	return joinRate{name, s, most, span, newTable[netip.Prefix, []time.Time]()}
}

func (r joinRate) recent(ip netip.Addr, now time.Time) []time.Time {
	times, _ := r.times.Get(r.scope.of(ip))
	for len(times) > 0 && now.Sub(times[0]) >= r.span {
		times = times[1:]
	}
	return times
}

// joins counts arrivals. Relayed ones have a table of their own, so that they
// neither use up the allowance of the relay's neighbours nor go uncounted.
type joins struct {
	mu      sync.Mutex
	direct  []joinRate
	relayed joinRate
	last    *simplelru.LRU[joiner, time.Time]
}

type joiner struct {
	id PeerID
	ip netip.Addr
}

func newJoins(a admission) *joins {
	return &joins{
		direct: []joinRate{
			newJoinRate("joins-per-address", addressScope, a.JoinsPerAddress, time.Minute),
			newJoinRate("joins-per-subnet", subnetScope, a.JoinsPerSubnet, time.Minute),
			newJoinRate("joins-per-block", blockScope, a.JoinsPerBlock, time.Hour),
		},
		relayed: newJoinRate("joins-per-relay", subnetScope, a.JoinsPerRelay, time.Minute),
		last:    newTable[joiner, time.Time](),
	}
}

func (j *joins) admitDirect(id PeerID, ip netip.Addr, now time.Time) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	// One dial may open a connection on each transport.
	if at, ok := j.last.Peek(joiner{id, ip}); ok && now.Sub(at) < crossingDials {
		return nil
	}
	err := chargeJoin(ip, now, j.direct...)
	if err == nil {
		j.last.Add(joiner{id, ip}, now)
	}
	return err
}

func (j *joins) admitRelayed(relay netip.Addr, now time.Time) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return chargeJoin(relay, now, j.relayed)
}

// chargeJoin charges all the rates or none, so that one address that keeps
// knocking can't spend its neighbours' allowance.
func chargeJoin(ip netip.Addr, now time.Time, rates ...joinRate) error {
	for _, r := range rates {
		if len(r.recent(ip, now)) >= r.most {
			return fmt.Errorf("%s has reached %s=%d", r.scope.of(ip), r.name, r.most)
		}
	}
	for _, r := range rates {
		r.times.Add(r.scope.of(ip), append(r.recent(ip, now), now))
	}
	return nil
}
