// Package p2p moves bytes between the peers of one network: it finds them,
// stays connected, and carries gossip and requests. It knows no rule of the
// chain.
package p2p

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/libp2p/go-libp2p"
	dht "github.com/libp2p/go-libp2p-kad-dht"
	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/p2p/net/swarm"
	quic "github.com/libp2p/go-libp2p/p2p/transport/quic"
	"github.com/libp2p/go-libp2p/p2p/transport/tcp"
)

// PeerID names a peer by its host key.
type PeerID = peer.ID

// errClosed is returned by a Host that was closed.
var errClosed = errors.New("the peer-to-peer host is closed")

// Host is one peer of a network. Its methods are safe for concurrent use.
type Host struct {
	cfg    Config
	log    *slog.Logger
	prefix string

	libp2p host.Host
	swarm  *swarm.Swarm
	dht    *dht.IpfsDHT
	gossip *gossip
	gate   *gate
	roster *roster
	book   *book
	counts counters

	favours      favours
	demerits     demerits
	neighbours   neighbours
	reachability atomic.Int32 // a network.Reachability
	// relaysChanged wakes discovery.
	relaysChanged chan struct{}

	// life ends at Close, which then waits for work: our goroutines, and the
	// validators and handlers that libp2p runs on its own.
	life      context.Context
	end       context.CancelFunc
	admission sync.Mutex
	work      sync.WaitGroup
	closeOnce sync.Once
	closeErr  error
}

// New starts listening. The Host answers peers at once, but dials nobody until
// Run or Connect is called. A port in use gives ErrPortBusy.
func New(cfg Config) (*Host, error) {
	cfg, err := cfg.complete()
	if err != nil {
		return nil, err
	}
	quietLibraries()
	h := &Host{cfg: cfg, log: cfg.Log, prefix: cfg.prefix(), roster: newRoster(), book: newBook()}
	h.neighbours, h.relaysChanged = make(neighbours, maxWaitingNeighbours), make(chan struct{}, 1)
	self, err := peer.IDFromPrivateKey(cfg.HostKey)
	if err != nil {
		return nil, fmt.Errorf("reading the host key: %w", err)
	}
	reach, err := h.reachOptions(self)
	if err != nil {
		return nil, err
	}
	for _, text := range cfg.Bootstrap {
		seed, err := h.parseDialable(text)
		if err != nil {
			return nil, fmt.Errorf("bootstrap: %w", err)
		}
		h.book.addSeed(seed, "", true)
	}
	h.loadPeers()
	if h.gate, err = newGate(h); err != nil {
		return nil, err
	}
	if err := h.assemble(reach); err != nil {
		return nil, fmt.Errorf("starting libp2p: %w", err)
	}
	h.life, h.end = context.WithCancel(context.Background())
	// Listening follows the protocols, so that the first peer finds them all there.
	for _, start := range []func() error{h.watchPeers, h.startGossip, h.startDHT, h.startRelayService, h.startPunching, h.listen, h.startMDNS} {
		if err := start(); err != nil {
			return nil, errors.Join(err, h.Close())
		}
	}
	return h, nil
}

// assemble builds the libp2p host, not yet listening.
func (h *Host) assemble(reach []libp2p.Option) error {
	connections, err := newConnManager(h.cfg.Heartbeat)
	if err != nil {
		return err
	}
	resources, err := newResourceManager(h.cfg.perAddress, &h.counts, h.log)
	if err != nil {
		return errors.Join(err, connections.Close())
	}
	options := []libp2p.Option{
		libp2p.Identity(h.cfg.HostKey),
		libp2p.NoListenAddrs,
		libp2p.ProtocolVersion(h.prefix),
		libp2p.UserAgent(h.cfg.agent()),
		libp2p.ConnectionGater(h.gate),
		libp2p.ConnectionManager(connections),
		libp2p.ResourceManager(resources),
		libp2p.DisableMetrics(),
	}
	options = append(options, reach...)
	if h.cfg.LoopbackOnly {
		options = append(options, libp2p.MultiaddrResolver(noLookups{}))
	} else {
		options = append(options, libp2p.MultiaddrResolver(swarm.ResolverFromMaDNS{Resolver: h.cfg.resolver}))
	}
	if h.cfg.Transport != nil {
		options = append(options, h.cfg.Transport...)
	} else {
		// With port reuse, two nodes would share one TCP port without an error.
		options = append(options,
			libp2p.Transport(tcp.NewTCPTransport, tcp.DisableReuseport()),
			libp2p.Transport(quic.NewTransport))
	}
	if h.libp2p, err = libp2p.New(options...); err != nil {
		return errors.Join(err, connections.Close(), resources.Close())
	}
	var ok bool
	if h.swarm, ok = h.libp2p.Network().(*swarm.Swarm); !ok {
		return errors.Join(errors.New("its network is not a swarm"), h.libp2p.Close())
	}
	if ids, ok := h.libp2p.(identifier); ok && h.cfg.usesRelays() {
		h.libp2p = handoverHost{h.libp2p, ids, h}
	}
	return nil
}

// Run dials the bootstrap addresses and known peers, discovers more, and
// redials the lost, until ctx ends or the Host is closed; then it returns nil.
// Connections stay open until Close.
func (h *Host) Run(ctx context.Context) error {
	ctx, done, err := h.begin(ctx)
	if err != nil {
		return err
	}
	defer done()
	var loops sync.WaitGroup
	loops.Go(func() { h.redial(ctx) })
	loops.Go(func() { h.discover(ctx) })
	loops.Go(func() { h.keepPeersSaved(ctx) })
	loops.Go(func() { h.meetNeighbours(ctx) })
	loops.Wait()
	return nil
}

// Close disconnects every peer and frees the ports. Once it returns, no
// validator or handler is running or will run.
func (h *Host) Close() error {
	h.closeOnce.Do(func() {
		h.admission.Lock()
		h.end()
		h.admission.Unlock()
		h.work.Wait()
		h.savePeers()
		if h.dht != nil {
			h.closeErr = h.dht.Close()
		}
		h.closeErr = errors.Join(h.closeErr, h.libp2p.Close())
		h.roster.clear()
	})
	return h.closeErr
}

// closeAtEnd makes Close stop a service before libp2p itself.
func (h *Host) closeAtEnd(service io.Closer) {
	h.work.Go(func() {
		<-h.life.Done()
		_ = service.Close()
	})
}

// ID returns this Host's peer ID.
func (h *Host) ID() PeerID { return h.libp2p.ID() }

// begin registers a piece of work that Close cancels and waits for. The caller
// must call done.
func (h *Host) begin(parent context.Context) (ctx context.Context, done func(), err error) {
	h.admission.Lock()
	defer h.admission.Unlock()
	if h.life.Err() != nil {
		return nil, nil, errClosed
	}
	h.work.Add(1)
	ctx, cancel := context.WithCancel(parent)
	detach := context.AfterFunc(h.life, cancel)
	return ctx, func() {
		detach()
		cancel()
		h.work.Done()
	}, nil
}
