// Package forward lets a reverse proxy ask whether a visitor may see a site,
// and signs visitors in under the site's own origin.
package forward

import (
	"encoding/hex"
	"net/http"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

const (
	startPath   = wire.ForwardAuthPath + "/start"
	donePath    = wire.ForwardAuthPath + "/done"
	signOutPath = wire.ForwardAuthPath + "/sign-out"
)

type handler struct {
	service  *signin.Service
	sessions sessions
}

// New serves GET /v1/forward-auth, and the GET and POST routes below it.
//
// A proxy calls GET /v1/forward-auth itself for every asset of every visitor,
// all from one address, so that route must be mounted outside the rate limit.
// It stores nothing, and reads the ledger only for a session that we sealed.
func New(service *signin.Service) http.Handler {
	h := &handler{service: service, sessions: newSessions(service.Secret("forward-auth session"))}
	mux := http.NewServeMux()
	mux.Handle("GET "+wire.ForwardAuthPath, h.forSite(h.check))
	mux.Handle("GET "+startPath, h.forSite(h.start))
	mux.Handle("GET "+donePath, h.forSite(h.done))
	mux.HandleFunc("GET "+signOutPath, confirmSignOut)
	mux.HandleFunc("POST "+signOutPath, signOut)
	mux.HandleFunc("/", noSuchRoute.write)
	return mux
}

// forSite finds the site that the origin parameter names. Host and
// X-Forwarded-Host play no part: proxies copy them from the visitor, who would
// name the site with the laxest policy.
func (h *handler) forSite(serve func(http.ResponseWriter, *http.Request, site)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		given := r.URL.Query()["origin"]
		if len(given) != 1 {
			noOrigin.write(w, r)
			return
		}
		origin, err := proof.NormalizeOrigin(given[0])
		if err != nil {
			noOrigin.write(w, r)
			return
		}
		app, ok := h.service.AppForOrigin(origin)
		if !ok {
			unknownSite(origin).write(w, r)
			return
		}
		serve(w, r, site{app: app, origin: origin})
	})
}

// check answers the proxy. Only a visitor who meets the policy now gets 200,
// or at an anonymous application one who proved it lately.
func (h *handler) check(w http.ResponseWriter, r *http.Request, s site) {
	if nullifier, ok := h.nullifier(r, s); ok {
		w.Header().Set(wire.SubjectHeader, nullifier)
		w.WriteHeader(http.StatusOK)
		return
	}
	// Whatever stands in the way, start explains it to the visitor.
	if visitor, _ := h.signedIn(r, s); visitor != nil {
		if verdict, err := h.service.Check(s.app, visitor.Key); err == nil && verdict.Allowed {
			w.Header().Set(wire.SubjectHeader, h.service.Subject(s.app, visitor.Account))
			w.WriteHeader(http.StatusOK)
			return
		}
	}
	deny(w, r, s)
}

// nullifier returns the subject of the request's session at an anonymous application.
func (h *handler) nullifier(r *http.Request, s site) (string, bool) {
	if !s.app.Anonymous {
		return "", false
	}
	holder, ok := h.sessions.read(r, s, time.Now())
	return hex.EncodeToString(holder), ok
}

// signedIn returns the identity of the request's named session. It returns nil if
// there is none, or if the key that made it has been frozen since.
func (h *handler) signedIn(r *http.Request, s site) (*reputation.Identity, error) {
	keyHash, ok := h.sessions.read(r, s, time.Now())
	if !ok || s.app.Anonymous {
		return nil, nil
	}
	return h.service.Behind(identity.Account(keyHash))
}

// deny answers 401, which is all that nginx understands, or with redirect=true
// a redirect. Either way, Location says where to sign in.
func deny(w http.ResponseWriter, r *http.Request, s site) {
	target := r.Header.Get("X-Forwarded-Uri")
	if isOurs(target) {
		prefixGuarded.write(w, r)
		return
	}
	method, mode := r.Header.Get("X-Forwarded-Method"), r.Header.Get("Sec-Fetch-Mode")
	repeatable := method == "" || method == http.MethodGet || method == http.MethodHead
	// An image or a script's request can't show a sign-in page, and each one
	// sent there would begin an attempt.
	if mode == "navigate" || mode == "" && repeatable {
		if !repeatable {
			target = "/"
		}
		w.Header().Set("Location", s.link(startPath, returnPath(target)))
		if r.URL.Query().Get("redirect") == "true" {
			w.WriteHeader(http.StatusSeeOther)
			return
		}
	}
	w.Header().Set("WWW-Authenticate", "Repute")
	signInFirst.write(w, r)
}
