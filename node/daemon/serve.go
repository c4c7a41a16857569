package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/api"
	"github.com/repute-net/repute/node/diskspace"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/telemetry"
)

// drainTime is how long requests in flight get to finish at a stop.
const drainTime = 3 * time.Second

// server is one HTTP listener.
type server struct {
	listener net.Listener
	http     *http.Server
}

func (d *Daemon) listen() (err error) {
	if d.settings.PublicURL != "" && d.settings.Public == "" {
		return errors.New("--public-url names the proxy in front of the public listener, and there is none; add --public HOST:PORT")
	}
	if d.owner, err = d.bind("api", d.settings.API); err != nil || d.settings.Public == "" {
		return err
	}
	d.public, err = d.bind("public", d.settings.Public)
	return err
}

func (d *Daemon) bind(flag, address string) (*server, error) {
	listener, err := listenHTTP(flag, address)
	if err != nil {
		return nil, err
	}
	d.closers = append(d.closers, func() error {
		if err := listener.Close(); !errors.Is(err, net.ErrClosed) {
			return err
		}
		return nil
	})
	return &server{listener: listener}, nil
}

// openAPI gives the listeners their routes, and tells other commands where the
// owner's is. A request that comes before Run waits in the listen queue.
func (d *Daemon) openAPI(gate signin.Gate, build func(api.Config) (*api.Server, error)) error {
	dir := d.settings.Data
	token, err := loadOrCreateToken(dir.TokenFile())
	if err != nil {
		return err
	}
	signIn, err := signin.Open(signin.Config{Gate: gate, Local: d.db.Local(), Log: d.log})
	if err != nil {
		return err
	}
	routes, err := build(api.Config{
		SignIn: signIn, PublicURL: d.Issuer(), TrustedProxies: d.settings.TrustedProxies, Fetch: d.settings.Fetch,
		Node: d.node, Logs: d.logs, Token: token, Log: d.log, DataDir: dir, DB: d.db, MinFree: d.settings.MinFree,
		Loopback: isLoopback(d.owner.listener.Addr().String()),
		Hosts:    append(hostNames(d.settings.API, d.settings.Public), d.settings.Hosts...),
	})
	if err != nil {
		return err
	}
	d.owner.handle(d.traced("owner", routes.Owner()), d.log)
	if d.public != nil {
		d.public.handle(d.traced("public", routes.Public()), d.log)
	}
	d.closers = append(d.closers, func() error { return forgetAddress(dir) })
	return textfile.WriteAtomic(dir.APIFile(), []byte(d.APIAddress()+"\n"), 0o600)
}

func (d *Daemon) traced(listener string, routes http.Handler) http.Handler {
	if d.settings.OTLP == "" {
		return routes
	}
	return telemetry.Traced(listener, routes)
}

// APIAddress is where this machine reaches the owner's listener.
func (d *Daemon) APIAddress() string { return Reachable(d.owner.listener.Addr().String()) }

// PublicAddress is where the public listener is bound, or empty if there is none.
func (d *Daemon) PublicAddress() string {
	if d.public == nil {
		return ""
	}
	return d.public.listener.Addr().String()
}

// Issuer is the node's OpenID Connect issuer: --public-url, or else the public
// listener's own address if that is on loopback. Otherwise it is empty.
func (d *Daemon) Issuer() string {
	if d.public == nil || d.settings.PublicURL != "" {
		return d.settings.PublicURL
	}
	// The host stays as it was typed, since clients compare issuers as text.
	host, _, _ := net.SplitHostPort(d.settings.Public)
	_, port, _ := net.SplitHostPort(d.PublicAddress())
	issuer, _ := signin.ParseOrigin("http://" + Reachable(net.JoinHostPort(host, port))) // empty off loopback
	return issuer
}

// Run serves until ctx ends, Abort is called or a part fails. The listeners
// stop taking requests while the node says goodbye to the network.
func (d *Daemon) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	parts, ctx := errgroup.WithContext(ctx)
	parts.Go(func() error {
		defer stop()
		return d.Peer().Run(ctx)
	})
	if d.node != nil {
		parts.Go(func() error {
			paceCollector(ctx, d.node)
			return nil
		})
	}
	parts.Go(func() error { return diskspace.Watch(ctx, string(d.settings.Data), d.settings.MinFree) })
	parts.Go(func() error { return d.owner.serve(ctx, d.aborted) })
	if d.public != nil {
		parts.Go(func() error { return d.public.serve(ctx, d.aborted) })
	}
	return parts.Wait()
}

// Abort makes Run return without giving up the node's presence.
func (d *Daemon) Abort() {
	d.abort()
	if d.node != nil {
		d.node.Abort()
	}
}

func (s *server) handle(routes http.Handler, log *slog.Logger) {
	s.http = api.NewHTTPServer(routes)
	s.http.ErrorLog = slog.NewLogLogger(log.Handler(), slog.LevelWarn)
}

// serve lets requests finish once ctx ends, unless aborted ends too.
func (s *server) serve(ctx, aborted context.Context) error {
	served := make(chan error, 1)
	go func() { served <- s.http.Serve(s.listener) }()
	select {
	case err := <-served:
		return errors.Join(fmt.Errorf("serving HTTP on %s failed: %w", s.listener.Addr(), err), s.http.Close())
	case <-ctx.Done():
	}
	drain, cancel := context.WithTimeout(aborted, drainTime)
	defer cancel()
	err := s.http.Shutdown(drain)
	if drain.Err() != nil {
		err = s.http.Close()
	}
	if ended := <-served; !errors.Is(ended, http.ErrServerClosed) {
		return errors.Join(err, ended)
	}
	return err
}
