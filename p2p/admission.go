package p2p

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// admission limits who may dial in, and how much gossip a peer may send. Zero
// means the default.
//
// An address is one IPv4 address or an IPv6 /56, a subnet a /24 or a /48, a
// block a /16 or a /32, and a region a /8 or a /16.
type admission struct {
	// JoinsPerAddress and JoinsPerSubnet count a minute, JoinsPerBlock an hour.
	JoinsPerAddress, JoinsPerSubnet, JoinsPerBlock int
	// RegionPercent and BlockPercent are the largest shares of inbound peers.
	RegionPercent, BlockPercent int
	// MinBlocks is the number of blocks that trimming leaves a peer in.
	MinBlocks int
	// DiverseFrom is how many peers must fit the shares before they are enforced.
	DiverseFrom int
	// Private subjects loopback and private ranges to join rates and shares.
	Private bool
	// JoinsPerRelay counts a minute's inbound connections through the relays of
	// one subnet, and PeersPerRelay those that are open.
	JoinsPerRelay, PeersPerRelay int
	// GossipMessages and GossipKiB are what a peer may send on one topic in a second.
	GossipMessages, GossipKiB int
}

const (
	limitPrivate = "limit-private"
	maxLimit     = 1_000_000
)

// limit is one number that an operator can set.
type limit struct {
	name           string
	value          *int
	standard, most int
}

func (c *Config) limits() []limit {
	a := &c.admission
	return []limit{
		{"connections-per-address", &c.perAddress.Connections, defaultPerAddress, maxConnections},
		{"connections-per-minute", &c.perAddress.PerMinute, defaultPerAddressMinute, maxLimit},
		{"joins-per-address", &a.JoinsPerAddress, 5, maxLimit},
		{"joins-per-subnet", &a.JoinsPerSubnet, 20, maxLimit},
		{"joins-per-block", &a.JoinsPerBlock, 100, maxLimit},
		{"region-percent", &a.RegionPercent, 25, 100},
		{"block-percent", &a.BlockPercent, 10, 100},
		{"min-blocks", &a.MinBlocks, 5, trimTo},
		{"diverse-from", &a.DiverseFrom, 20, maxConnections},
		{"joins-per-relay", &a.JoinsPerRelay, 20, maxLimit},
		{"peers-per-relay", &a.PeersPerRelay, 32, maxRelayedInbound},
		{"gossip-messages", &a.GossipMessages, 200, maxLimit},
		{"gossip-kib", &a.GossipKiB, 1024, 100_000},
	}
}

// SetLimit changes one limit, given as NAME=VALUE. docs/network.md lists them.
func (c *Config) SetLimit(assignment string) error {
	name, text, ok := strings.Cut(assignment, "=")
	if !ok {
		return fmt.Errorf("%.80q is not a limit: write NAME=VALUE, such as joins-per-address=10", assignment)
	}
	name, text = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-"), strings.TrimSpace(text)
	if name == limitPrivate {
		on, err := strconv.ParseBool(text)
		if err != nil {
			return fmt.Errorf("%s must be true or false, not %.80q", name, text)
		}
		c.admission.Private = on
		return nil
	}
	var names []string
	for _, l := range c.limits() {
		if names = append(names, l.name); l.name != name {
			continue
		}
		value, err := strconv.Atoi(text)
		if err != nil || value < 1 || value > l.most {
			return fmt.Errorf("%s must be a whole number from 1 to %d, not %.80q", name, l.most, text)
		}
		*l.value = value
		return nil
	}
	return fmt.Errorf("there is no limit %.80q; choose from %s and %s", name, strings.Join(names, ", "), limitPrivate)
}

// admissionInForce checks the limits and fills in their defaults.
func (c Config) admissionInForce() (admission, error) {
	for _, l := range c.limits() {
		if *l.value = cmp.Or(*l.value, l.standard); *l.value < 1 || *l.value > l.most {
			return admission{}, fmt.Errorf("the limit %s must be from 1 to %d, not %d", l.name, l.most, *l.value)
		}
	}
	return c.admission, nil
}
