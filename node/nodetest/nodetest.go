// Package nodetest starts real nodes for tests: libp2p and both HTTP listeners
// on loopback, the store in memory, and work that takes no time.
package nodetest

import (
	"cmp"
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/api"
	"github.com/repute-net/repute/node/caller"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/telemetry"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

// patience is how long Eventually waits. It allows for a very busy machine.
const patience = 2 * time.Minute

// Genesis founds a network with tiny difficulties, whose founders are
// forge.Key(1) to forge.Key(founders). Each of set is NAME=VALUE.
func Genesis(tb testing.TB, founders int, set ...string) *params.Genesis {
	tb.Helper()
	keys := make([]identity.PublicKey, founders)
	for i := range keys {
		keys[i] = forge.Key(i + 1).Public()
	}
	genesis, err := params.New(forge.Genesis(tb, set...).Params, keys, time.Now().Add(-time.Second))
	must(tb, err)
	return genesis
}

// Options describes a node to start.
type Options struct {
	Genesis *params.Genesis
	Key     *identity.PrivateKey
	// DB, if set, is the store of a stopped node, which this one takes over.
	DB *store.DB
	// Keys and OnRegistration are as in node.Config.
	Keys           node.KeyStore
	OnRegistration func(node.Progress)
	// NoRegister and NoMine are as in node.Config. With NoMine, the chain moves
	// only when the test says so.
	NoRegister, NoMine bool
	// Committee has a founder with NoMine publish its committee key unasked, as
	// every other founder does. Without it, no such event surprises the test.
	Committee bool
	// PublishCommitment is as in node.Config. Without it, no such event surprises the test.
	PublishCommitment bool
	// Anonymous is as in node.Config.
	Anonymous bool
	// OffLoopback has the API behave as if the owner's listener were exposed.
	OffLoopback bool
	// Hosts and TrustedProxies are as in api.Config.
	Hosts, TrustedProxies []string
	// PublicURL is the issuer, if that is not the public listener's own address.
	PublicURL string
}

// Node is a running node with its listeners.
type Node struct {
	*node.Node
	DB *store.DB
	// Log writes to the buffer behind /api/logs.
	Log *slog.Logger

	OwnerURL, PublicURL string
	Token               string
	// Client calls the owner's listener, with the token.
	Client *client.Client
	SignIn *signin.Service

	// RestartAPI puts new handlers behind the same addresses. As after a restart,
	// they know only what is in the store.
	RestartAPI func()

	// Stop ends the node as a crash would. Its listeners and store stay open
	// until the test ends.
	Stop func()
}

// Start runs a node until the test ends, and returns once it is ready.
func Start(tb testing.TB, options Options) *Node {
	tb.Helper()
	logs := telemetry.NewLogBuffer()
	n := &Node{Log: slog.New(logs.Wrap(slog.DiscardHandler)), Token: rand.Text()}
	tb.Cleanup(func() {
		if lines, _ := logs.Since(0); tb.Failed() {
			for _, line := range lines {
				tb.Log(line.Time.Format(time.TimeOnly), line.Text)
			}
		}
	})
	n.open(tb, options)
	n.run(tb)

	n.listen(tb, options, logs)
	n.Client = client.New(n.OwnerURL, n.Token)
	tb.Cleanup(n.Client.Close)
	Eventually(tb, "the node is ready", n.Ready)
	return n
}

func (n *Node) open(tb testing.TB, options Options) {
	tb.Helper()
	var err error
	if n.DB = options.DB; n.DB == nil {
		n.DB, err = store.OpenBackend(store.NewMemory(), options.Genesis.ID())
		must(tb, err)
		tb.Cleanup(func() { must(tb, n.DB.Close()) })
	}

	hostKey, err := p2p.LoadHostKey(filepath.Join(tb.TempDir(), "host.key"))
	must(tb, err)
	host, err := p2p.New(p2p.Config{
		Network: options.Genesis.ID(), HostKey: hostKey, Listen: []string{"/ip4/127.0.0.1/tcp/0"}, LoopbackOnly: true, Log: n.Log,
	})
	must(tb, err)
	tb.Cleanup(func() { must(tb, host.Close()) })

	n.Node, err = node.New(node.Config{
		Genesis: options.Genesis, Key: options.Key, Keys: options.Keys, DB: n.DB, Host: host,
		NoCommittee: options.NoMine && !options.Committee, PublishCommitment: options.PublishCommitment,
		NoRegister: options.NoRegister, NoMine: options.NoMine, Anonymous: options.Anonymous, Workers: 1, Log: n.Log, OnRegistration: options.OnRegistration,
	})
	must(tb, err)
}

func (n *Node) run(tb testing.TB) {
	done := make(chan error, 1)
	go func() { done <- n.Run(context.Background()) }()
	n.Stop = sync.OnceFunc(func() {
		n.Abort()
		if err := <-done; err != nil {
			tb.Errorf("the node failed: %v", err)
		}
	})
	tb.Cleanup(n.Stop)
}

func (n *Node) listen(tb testing.TB, options Options, logs *telemetry.LogBuffer) {
	tb.Helper()
	var routes atomic.Pointer[api.Server]
	n.OwnerURL = serve(tb, func(w http.ResponseWriter, r *http.Request) { routes.Load().Owner().ServeHTTP(w, r) })
	n.PublicURL = serve(tb, func(w http.ResponseWriter, r *http.Request) { routes.Load().Public().ServeHTTP(w, r) })
	var proxies caller.Proxies
	for _, proxy := range options.TrustedProxies {
		must(tb, proxies.Add(proxy))
	}
	n.RestartAPI = func() {
		var err error
		n.SignIn, err = signin.Open(signin.Config{Gate: signin.FullGate(n.Node), Local: n.DB.Local(), Log: n.Log})
		must(tb, err)
		server, err := api.New(api.Config{
			Node: n.Node, Logs: logs, Token: n.Token, Loopback: !options.OffLoopback, Hosts: options.Hosts, Log: n.Log,
			DB: n.DB, SignIn: n.SignIn, PublicURL: cmp.Or(options.PublicURL, n.PublicURL), TrustedProxies: proxies,
		})
		must(tb, err)
		routes.Store(server)
	}
	n.RestartAPI()
}

func serve(tb testing.TB, handler http.HandlerFunc) (url string) {
	server := httptest.NewUnstartedServer(nil)
	server.Config = api.NewHTTPServer(handler)
	server.Start()
	tb.Cleanup(server.Close)
	return server.URL
}

// Sign returns an event of the node's network, issued now.
func (n *Node) Sign(tb testing.TB, key *identity.PrivateKey, draft event.Draft) *event.Event {
	tb.Helper()
	signed, err := event.Sign(n.Genesis().ID(), key, draft, time.Now(), event.NewNonce())
	must(tb, err)
	return signed
}

// Confirm mines the pending events into one block. It is for a node with NoMine.
func (n *Node) Confirm(tb testing.TB) *chain.Block {
	tb.Helper()
	block, err := n.Chain().Build(time.Now(), n.Account(), n.Pool().Pending())
	must(tb, err)
	forge.Seal(block)
	_, err = n.Chain().Import(tb.Context(), block)
	must(tb, err)
	return block
}

// Eventually polls until holds returns true, and fails the test if it never does.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited %s in vain until %s", patience, what)
		}
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
