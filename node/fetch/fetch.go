// Package fetch gets what a credential points to: an issuer's DID document and
// its status list. Strangers choose those addresses, so it does nothing unless
// allowed, and stays off the networks that only this machine can reach.
package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"syscall"
	"time"
)

const (
	timeout        = 8 * time.Second
	maxRedirects   = 3
	maxURLBytes    = 2048
	maxHeaderBytes = 32 << 10
)

// Errors to test for with errors.Is.
var (
	errOff      = errors.New("fetching is off; --fetch allows it")
	errPrivate  = errors.New("it leads to a private, loopback or link-local address; --fetch-private allows that")
	errTooLarge = errors.New("the answer is too large")
)

// Policy is what the operator allows. The zero value allows nothing.
type Policy struct {
	// Public allows addresses on the internet, and Private every address.
	Public, Private bool
}

// On reports whether anything may be fetched.
func (p Policy) On() bool { return p.Public || p.Private }

// Fetcher is safe for concurrent use, and keeps no connection open.
type Fetcher struct {
	policy    Policy
	permits   func(netip.AddrPort) bool
	transport *http.Transport
	timeout   time.Duration
}

// New returns a fetcher that keeps to a policy.
func New(p Policy) *Fetcher {
	f := &Fetcher{policy: p, timeout: timeout, permits: func(to netip.AddrPort) bool { return p.Private || isPublic(to.Addr()) }}
	// Each connection's own address is checked, after the name is resolved, so
	// neither a redirect nor a changing DNS answer gets around the policy. A
	// proxy would, and so none is taken from the environment.
	dialer := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if to, err := netip.ParseAddrPort(address); err != nil || !f.permits(to) {
			return errPrivate
		}
		return nil
	}}
	f.transport = &http.Transport{
		DialContext: dialer.DialContext, TLSHandshakeTimeout: timeout, DisableKeepAlives: true, MaxResponseHeaderBytes: maxHeaderBytes,
	}
	return f
}

// Get returns the body at an http or https URL, if it has at most limit bytes.
func (f *Fetcher) Get(ctx context.Context, address string, limit int64) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, f.timeout)
	defer cancel()
	body, err := f.get(ctx, address, limit)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		err = failed.Err // without the URL a second time
	}
	switch {
	case err == nil:
		return body, nil
	case errors.Is(err, errPrivate):
		err = errPrivate
	case errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("it did not answer in time: %w", err)
	}
	return nil, fmt.Errorf("can't fetch %.200s: %w", address, err)
}

func (f *Fetcher) get(ctx context.Context, address string, limit int64) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	if err := checkURL(request.URL); err != nil {
		return nil, err
	}
	if !f.policy.On() {
		return nil, errOff
	}
	response, err := (&http.Client{Transport: f.transport, CheckRedirect: checkRedirect}).Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("it answered with status %d", response.StatusCode)
	}
	// The limit falls on the body as it is after any Content-Encoding.
	body, err := io.ReadAll(io.LimitReader(response.Body, limit+1))
	if err == nil && int64(len(body)) > limit {
		err = fmt.Errorf("%w: the limit is %d bytes", errTooLarge, limit)
	}
	return body, err
}

func checkURL(u *url.URL) error {
	if u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || len(u.String()) > maxURLBytes {
		return fmt.Errorf("it is not an http or https URL of at most %d bytes with no user name", maxURLBytes)
	}
	return nil
}

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	if len(earlier) > maxRedirects {
		return fmt.Errorf("it redirects more than %d times", maxRedirects)
	}
	if earlier[len(earlier)-1].URL.Scheme == "https" && next.URL.Scheme != "https" {
		return errors.New("it redirects from https to plain http")
	}
	return checkURL(next.URL)
}
