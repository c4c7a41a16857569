// Package demo serves a small site behind a gate, to show what signing in is
// like and how little a site needs for it.
package demo

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/client/gate"
	"github.com/repute-net/repute/node/wire"
)

const (
	// DefaultListen is fixed because a browser keeps its key by origin.
	DefaultListen = "127.0.0.1:5080"

	requestTimeout = time.Minute
	// ownerTimeout bounds a call that Ctrl-C must not cut short. It lets a
	// trial node make its keys for anonymous proofs.
	ownerTimeout = time.Minute
)

var errNoPublicListener = errors.New("the node has no public listener on loopback, which the demo needs for sign-in; start it again with --public 127.0.0.1:5002")

// Config describes a demo.
type Config struct {
	// Owner calls the node with the owner's token.
	Owner *client.Client
	// Listen is a loopback host:port.
	Listen string
	// Policy is the node's default if empty.
	Policy string
	// Anonymous has visitors prove the policy without naming their identity.
	Anonymous bool
	// Log is as in gate.Config.
	Log *slog.Logger
}

// Run registers the site with the node, tells ready about it, and serves it
// until ctx ends. Then it removes the application.
func Run(ctx context.Context, config Config, ready func(wire.App) error) (err error) {
	listener, origin, err := listen(config.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()

	app, err := register(ctx, config, origin)
	if err != nil {
		return err
	}
	defer func() {
		if removal := remove(ctx, config.Owner, app.ClientID); removal != nil {
			err = errors.Join(err, fmt.Errorf("the application stays registered until `repute app remove %s`: %w", app.ClientID, removal))
		}
	}()
	if app.Issuer == "" {
		return errNoPublicListener
	}
	g, err := gate.New(gate.Config{Node: app.Issuer, Origin: origin, Log: config.Log})
	if err != nil {
		return err
	}
	defer g.Close()

	server := &http.Server{Handler: g.Protect(site(app)), ReadTimeout: requestTimeout, WriteTimeout: requestTimeout}
	defer server.Close()
	defer context.AfterFunc(ctx, func() { server.Close() })()
	if err := ready(app); err != nil {
		return err
	}
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func listen(address string) (listener net.Listener, origin string, err error) {
	host, _, _ := net.SplitHostPort(address)
	if ip, err := netip.ParseAddr(host); host != "localhost" && (err != nil || !ip.IsLoopback()) {
		return nil, "", fmt.Errorf("the demo has no TLS, so --listen must be a loopback address with a port, such as %s, and %q is not", DefaultListen, address)
	}
	if listener, err = net.Listen("tcp", address); err != nil {
		return nil, "", fmt.Errorf("cannot listen on %s, so choose another address with --listen: %w", address, err)
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return listener, "http://" + net.JoinHostPort(host, port), nil
}

// register names the application after its address. We hold that address, so
// one that already has the name was left by a demo that was killed.
func register(ctx context.Context, config Config, origin string) (wire.App, error) {
	name := "Repute demo at " + strings.TrimPrefix(origin, "http://")
	if err := remove(ctx, config.Owner, name); err != nil {
		return wire.App{}, err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), ownerTimeout)
	defer cancel()
	return config.Owner.AddApp(ctx, wire.AppRequest{Name: name, Policy: config.Policy, Origins: []string{origin}, Anonymous: config.Anonymous})
}

// remove succeeds if the application is gone afterwards.
func remove(ctx context.Context, owner *client.Client, idOrName string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), ownerTimeout)
	defer cancel()
	_, err := owner.RemoveApp(ctx, idOrName)
	if refused, ok := errors.AsType[*client.Error](err); ok && refused.Code == "no_such_app" {
		return nil
	}
	return err
}
