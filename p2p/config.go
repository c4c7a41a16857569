package p2p

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/libp2p/go-libp2p"
	"github.com/libp2p/go-libp2p/core/crypto"
	madns "github.com/multiformats/go-multiaddr-dns"
)

// Config describes a Host. Only Network is required.
type Config struct {
	// Network is the network ID. It is part of every topic and protocol name.
	Network [32]byte
	// HostKey fixes the peer ID. Nil makes a key that lasts as long as the Host.
	HostKey crypto.PrivKey
	// Listen holds multiaddrs, usually from ListenOn. With none, the Host only dials.
	Listen []string
	// Bootstrap holds multiaddrs or host:port pairs that Run keeps dialling.
	Bootstrap []string
	// PeersFile is where known peers survive a restart; "" keeps them in memory.
	PeersFile string
	// LoopbackOnly forbids listening on, dialling or looking up anything else.
	LoopbackOnly bool
	// perAddress limits the connections with one public address.
	perAddress addressLimits
	// Reach says how the Host is found and reached from behind NAT.
	Reach Reach
	// admission limits who may connect; zero means the defaults.
	admission admission
	// Light says that the Host only asks, so that others leave it out of their Peers.
	Light bool
	// Log may be nil.
	Log *slog.Logger
	// Transport replaces TCP and QUIC in simulations.
	Transport []libp2p.Option
	// Heartbeat is the gossip heartbeat, one second if zero. Every other
	// periodic chore is a multiple of it, so a simulation can raise it to make
	// idle hours cheap. Publishing, requests and redialling are not slowed, but
	// a new peer joins the relay mesh only at a heartbeat.
	Heartbeat time.Duration

	// resolver looks names up: the system's, unless a test gives its own.
	resolver *madns.Resolver
}

// complete checks the configuration and fills in its defaults.
func (c Config) complete() (Config, error) {
	if c.Heartbeat < 0 {
		return c, errors.New("the gossip heartbeat must not be negative")
	}
	c.Heartbeat = cmp.Or(c.Heartbeat, time.Second)
	c.resolver = cmp.Or(c.resolver, madns.DefaultResolver)
	if err := c.Reach.check(c.LoopbackOnly); err != nil {
		return c, err
	}
	if c.Log == nil {
		c.Log = slog.New(slog.DiscardHandler)
	}
	if len(c.Bootstrap) > maxSeeds {
		return c, fmt.Errorf("%d bootstrap addresses are too many: give at most %d", len(c.Bootstrap), maxSeeds)
	}
	if c.HostKey == nil {
		key, _, err := crypto.GenerateEd25519Key(rand.Reader)
		if err != nil {
			return c, fmt.Errorf("making a host key: %w", err)
		}
		c.HostKey = key
	}
	return c, nil
}

// prefix starts every topic and protocol name. It is also the protocol version
// sent in identify, by which peers of one network recognize each other.
func (c Config) prefix() string {
	return "/repute/" + hex.EncodeToString(c.Network[:])
}
