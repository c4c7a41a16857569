package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/wire"
)

// failure is an error answer. Its JSON is wire.Error.
type failure struct {
	errorBody
	status int
}

// errorBody embeds wire.Error under a name that leaves Error free for the method.
type errorBody = wire.Error

func (f *failure) Error() string { return f.Message }

// GetStatus makes huma send a failure as it is.
func (f *failure) GetStatus() int { return f.status }

func (f *failure) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(f.status)
	_ = huma.DefaultJSONFormat.Marshal(w, f) // a client that left needs no answer
}

func fail(status int, code, format string, args ...any) *failure {
	return &failure{status: status, errorBody: errorBody{Code: code, Message: fmt.Sprintf(format, args...)}}
}

func malformed(format string, args ...any) *failure {
	return fail(http.StatusBadRequest, wire.CodeMalformed, format, args...)
}

// refused answers a broken rule with the status that statuses gives its code,
// or else with the status otherwise. Any other error passes through.
func refused(err error, statuses map[refusal.Code]int, otherwise int) error {
	rule, ok := refusal.As(err)
	if !ok {
		return err
	}
	status, ok := statuses[rule.Code]
	if !ok {
		status = otherwise
	}
	return fail(status, string(rule.Code), "%s", rule.Message)
}

// explain turns a handler's error into an answer. What no handler expected is a
// fault of this node: its owner reads the cause in the log, and callers don't.
func (l *listener) explain(r route, err error) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	if errors.Is(err, chain.ErrPruned) {
		return fail(http.StatusGone, wire.CodePruned, "%v", err)
	}
	if doubt, ok := errors.AsType[light.Doubt](err); ok {
		return fail(http.StatusServiceUnavailable, wire.CodeNotReady, "%v", doubt)
	}
	if errors.Is(err, light.ErrNoLists) {
		return fail(http.StatusNotImplemented, wire.CodeNeedsFullNode, "%v", light.ErrNoLists)
	}
	if errors.Is(err, context.Canceled) {
		return fail(http.StatusServiceUnavailable, wire.CodeNotReady, "the request was cancelled before the node could answer")
	}
	l.log.Error("an HTTP request failed", "route", r.pattern, "error", err)
	return fail(http.StatusInternalServerError, wire.CodeInternal, "the node failed to answer; its log says why")
}

// fromHuma words the errors that huma finds before a handler runs, all of which
// lie in the request.
func fromHuma(status int, message string, details ...error) huma.StatusError {
	switch status {
	case http.StatusRequestEntityTooLarge:
		return fail(status, wire.CodeTooLarge, "%s", message)
	case http.StatusRequestTimeout:
		return fail(status, wire.CodeTimeout, "the body did not arrive within %s", readTimeout)
	}
	for _, err := range details {
		if detail, ok := errors.AsType[*huma.ErrorDetail](err); ok {
			if _, parameter, named := strings.Cut(detail.Location, "."); named {
				return malformed("%s: %s", parameter, detail.Message)
			}
			return malformed("%s", detail.Message)
		}
	}
	return malformed("%s", message)
}
