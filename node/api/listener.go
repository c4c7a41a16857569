package api

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/repute-net/repute/node/telemetry"
	"github.com/repute-net/repute/node/wire"
)

// Answers share these values. http.Header's methods replace or outgrow a value,
// and never write into it.
var (
	noStoreHeader = []string{"no-store"}
	noSniffHeader = []string{"nosniff"}
	jsonHeader    = []string{jsonType}
)

// listener is the set of routes behind one address. Every request, even for a
// path that doesn't exist, passes through serve and so through the guard.
type listener struct {
	guard   *guard
	metrics *telemetry.Metrics
	log     *slog.Logger

	mux         *http.ServeMux
	api         huma.API
	methods     map[string][]string // by path pattern
	description []byte
	// missing answers a path that no route has.
	missing *failure
	// skips, while it is set, picks the operations that are declared in vain.
	skips func(route) bool
}

func newListener(g *guard, metrics *telemetry.Metrics, log *slog.Logger) *listener {
	l := &listener{guard: g, metrics: metrics, log: log, mux: http.NewServeMux(), methods: map[string][]string{}}
	l.missing = fail(http.StatusNotFound, wire.CodeNotFound, "the %s listener has no such route; /openapi.json lists those that it has", g.name)
	l.api = newHumaAPI(l)
	return l
}

// handle adds a route, unless this listener must not serve it.
func (l *listener) handle(r route, handler http.Handler) {
	if !l.guard.serves(r.access) {
		return
	}
	method, path, _ := strings.Cut(r.pattern, " ")
	l.methods[path] = append(l.methods[path], method)
	if method == http.MethodGet {
		l.methods[path] = append(l.methods[path], http.MethodHead)
	}
	l.mux.Handle(r.pattern, l.serve(r, handler))
}

// finish follows the last route. It replaces the mux's plain-text 404 and 405.
func (l *listener) finish() (err error) {
	unmatched := route{pattern: "unmatched", access: anyone}
	for path, methods := range l.methods {
		// The mux refuses a fixed path for all methods beside a wildcard for one,
		// so the wildcard's answer serves both.
		if wildcard := path[:strings.LastIndex(path, "/")] + "/{id}"; path != wildcard && slices.Equal(l.methods[wildcard], methods) {
			continue
		}
		allowed := strings.Join(methods, ", ")
		l.mux.Handle(path, l.serve(unmatched, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Allow", allowed)
			fail(http.StatusMethodNotAllowed, wire.CodeMethodNotAllowed, "%s takes only %s", path, allowed).write(w)
		})))
	}
	l.mux.Handle("/", l.serve(unmatched, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		l.missing.write(w)
	})))
	correctSchemas(l.api.OpenAPI().Components.Schemas)
	l.description, err = json.Marshal(l.api.OpenAPI())
	return err
}

func (l *listener) serveDescription(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", jsonType)
	_, _ = w.Write(l.description) // a client that left needs no answer
}

func (l *listener) serve(r route, handler http.Handler) http.Handler {
	record := l.metrics.Requests(l.guard.name, r.pattern)
	return http.HandlerFunc(func(plain http.ResponseWriter, request *http.Request) {
		w, began := &statusWriter{ResponseWriter: plain}, time.Now()
		defer func() { record(w.status, time.Since(began)) }()
		defer l.survive(r, w)

		header := w.Header()
		header["Cache-Control"], header["X-Content-Type-Options"] = noStoreHeader, noSniffHeader
		if refused := l.guard.check(r, request, header); refused != nil {
			refused.write(w)
			return
		}
		if r.shortcut == nil || !r.shortcut(w, request) {
			handler.ServeHTTP(w, request)
		}
	})
}

// survive turns a handler's panic into an error answer. Once an answer has
// begun, all that is left is to break the connection, so that the client can't
// take a part for the whole. huma panics there whenever a client stops reading.
func (l *listener) survive(r route, w *statusWriter) {
	cause := recover()
	if cause == nil {
		return
	}
	if w.status != 0 {
		l.log.Debug("an HTTP answer broke off", "route", r.pattern, "cause", cause)
		panic(http.ErrAbortHandler)
	}
	l.explain(r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack())).write(w)
}

// statusWriter remembers the status that was sent; 0 means none yet.
type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	if w.status == 0 {
		w.status = status
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *statusWriter) Write(data []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	return w.ResponseWriter.Write(data)
}

// Unwrap lets http.ResponseController reach the connection's deadlines.
func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
