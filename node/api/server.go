// Package api serves a node over HTTP: everything to its owner, and chain reads
// and signed submissions to the public. routes.go says who may call what.
package api

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/caller"
	"github.com/repute-net/repute/node/credcheck"
	"github.com/repute-net/repute/node/credwallet"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/fetch"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/telemetry"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/store"
)

const (
	readHeaderTimeout = 10 * time.Second
	readTimeout       = 30 * time.Second
	writeTimeout      = 60 * time.Second
	idleTimeout       = 60 * time.Second
	// maxHeaderBytes leaves room for a path that holds a post-quantum did:key,
	// and for the cookies that a browser sends to every port of localhost.
	maxHeaderBytes = 32 << 10
)

// Config is what a Server needs.
type Config struct {
	Node *node.Node
	Logs *telemetry.LogBuffer
	// Token proves that a caller is the owner.
	Token string
	// Loopback says that the owner's listener is bound to a loopback address.
	Loopback bool
	// Hosts are the names, beside localhost and IP addresses, under which the
	// listeners may be reached.
	Hosts []string
	// Log receives the node's own faults. Nil discards them.
	Log *slog.Logger
	// DataDir and DB are the node's folder and database, for backups and checks.
	DataDir datadir.Dir
	DB      *store.DB
	// MinFree is the free space, in bytes, below which the node stops.
	MinFree uint64
	// SignIn is nil for a node that signs nobody in.
	SignIn *signin.Service
	// PublicURL is the origin at which the world reaches the public listener. It
	// is the OpenID Connect issuer; without it there is only forward auth.
	PublicURL string
	// TrustedProxies may tell the public listener whose request they relay.
	TrustedProxies caller.Proxies
	// Fetch says where the addresses in credentials may lead the node.
	Fetch fetch.Policy
}

// Server holds the handlers of a node's two listeners. It starts no goroutine.
type Server struct {
	node    *node.Node // nil on a light node
	base    anyNode
	gate    signin.Gate
	logs    *telemetry.LogBuffer
	log     *slog.Logger
	metrics *telemetry.Metrics
	auditor auditor
	dataDir datadir.Dir
	db      *store.DB
	minFree uint64
	signIn  *signin.Service
	issuer  string

	held     *credwallet.Wallet
	verifier credcheck.Verifier

	owner, public *listener
}

// New builds both handlers.
func New(config Config) (*Server, error) {
	if config.Node == nil {
		return nil, errNoNode
	}
	s := &Server{node: config.Node, base: fullNode{config.Node}, gate: signin.FullGate(config.Node)}
	return s.build(config, s.readStatus, s.addRoutes, s.addFeatureRoutes)
}

var errNoNode = errors.New("the API needs a node and its log buffer")

// build gives the server its listeners, with sign-in and the given routes.
func (s *Server) build(config Config, status func() (wire.Status, error), routes ...func(*listener)) (*Server, error) {
	switch {
	case config.Logs == nil:
		return nil, errNoNode
	case config.Token == "":
		return nil, errors.New("the API needs a token, and the one given is empty")
	}
	hosts, err := parseHosts(config.Hosts)
	if err != nil {
		return nil, err
	}
	s.logs, s.log, s.dataDir, s.db, s.minFree = config.Logs, config.Log, config.DataDir, config.DB, config.MinFree
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	s.auditor.log = s.log
	s.held, s.verifier = credwallet.New(config.DB), credcheck.Verifier{Fetcher: fetch.New(config.Fetch), Chain: s.base}
	s.metrics = telemetry.NewMetrics(status, s.log)
	s.metrics.WatchNetwork(s.base.Host().Stats)
	s.watchHoneypots()
	s.owner = newListener(ownerGuard(hosts, config.Loopback, config.Token), s.metrics, s.log)
	s.public = newListener(publicGuard(hosts), s.metrics, s.log)
	s.signIn, s.public.guard.proxies = config.SignIn, config.TrustedProxies
	if err := s.acceptIssuer(config.PublicURL, s.public.guard); err != nil {
		return nil, err
	}
	if s.db != nil {
		routes = append(routes, s.newTokenServer().add)
	}
	for _, l := range []*listener{s.owner, s.public} {
		for _, add := range routes {
			add(l)
		}
		s.addSignIn(l)
		if err := l.finish(); err != nil {
			return nil, fmt.Errorf("describing the API: %w", err)
		}
	}
	return s, nil
}

// Owner serves every route.
func (s *Server) Owner() http.Handler { return s.owner.mux }

// Public serves chain reads and signed submissions, within rate limits.
func (s *Server) Public() http.Handler { return s.public.mux }

// NewHTTPServer returns a server on which no client can hold a connection or
// memory without limit.
func NewHTTPServer(handler http.Handler) *http.Server {
	return &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: readHeaderTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
	}
}
