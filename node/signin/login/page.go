package login

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
)

const (
	// exchangeTimeout lets two exchanges fit in one request of the owner's.
	exchangeTimeout = 14 * time.Second
	maxAnswerBytes  = 64 << 10
	maxHeaderBytes  = 32 << 10
)

// pagePath allows a proxy's prefix, such as /.repute, but no step upwards.
var pagePath = regexp.MustCompile(`^(/\.?[\w~-][\w.~-]*)*/signin/[\w-]{1,128}$`)

// page is the address of one sign-in.
type page struct{ provider, path string }

func parsePage(address string) (page, error) {
	// People paste the whole command that the page shows.
	address = strings.Trim(strings.TrimPrefix(strings.TrimSpace(address), "repute login "), " '")
	provider, err := proof.NormalizeOrigin(address)
	if err != nil {
		return page{}, refusal.New(BadURL, "that is not the address of a sign-in page: %v", err)
	}
	parsed, err := url.Parse(address)
	if err != nil || !pagePath.MatchString(parsed.EscapedPath()) {
		return page{}, refusal.New(BadURL, "the address of a sign-in page ends in /signin/ and an ID; copy it from the page")
	}
	return page{provider: provider, path: parsed.EscapedPath()}, nil
}

// exchange calls one of the page's routes, and makes the answer safe to show.
func (p page) exchange(ctx context.Context, method, route string, body []byte) (attempt wire.SignIn, err error) {
	status, answer, err := send(ctx, method, p.provider+p.path+route, body)
	var complaint wire.Error
	switch {
	case errors.Is(err, context.Canceled):
		return attempt, err
	case errors.Is(err, context.DeadlineExceeded):
		return attempt, refusal.New(Unreachable, "%s did not answer within %s; try again", p.provider, exchangeTimeout)
	case err != nil:
		return attempt, refusal.New(Unreachable, "the node can't reach %s: %s", p.provider, tame(err.Error(), maxSentence))
	case len(answer) > maxAnswerBytes:
		return attempt, refusal.New(BadProvider, "%s answered with more than %d bytes, which no sign-in needs", p.provider, maxAnswerBytes)
	case status/100 == 3:
		return attempt, refusal.New(BadProvider, "%s answered with a redirect, which a node never follows; copy the address from the page", p.provider)
	case status == http.StatusOK && json.Unmarshal(answer, &attempt) == nil:
		return tameAttempt(attempt), nil
	case status == http.StatusNotFound || status == http.StatusGone:
		return attempt, refusal.New(Closed, "%s knows no such sign-in, or it is over; go back to the site and start again", p.provider)
	case json.Unmarshal(answer, &complaint) == nil && complaint.Message != "":
		return attempt, refusal.New(BadProvider, "%s refused, in its own words: %s", p.provider, tame(complaint.Message, maxSentence))
	}
	return attempt, refusal.New(BadProvider, "%s answered with status %d, and not as a sign-in page does", p.provider, status)
}

// send makes a short exchange.
func send(ctx context.Context, method, address string, body []byte) (status int, answer []byte, err error) {
	ctx, cancel := context.WithTimeout(ctx, exchangeTimeout)
	defer cancel()
	return roundTrip(ctx, method, address, body, maxAnswerBytes)
}

// roundTrip reads one byte more than the limit. It uses a bare transport,
// which follows no redirect, and keeps no connection.
func roundTrip(ctx context.Context, method, address string, body []byte, limit int) (status int, answer []byte, err error) {
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Accept", "application/json")
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true, MaxResponseHeaderBytes: maxHeaderBytes}
	defer transport.CloseIdleConnections()
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	answer, err = io.ReadAll(io.LimitReader(response.Body, int64(limit)+1))
	return response.StatusCode, answer, err
}
