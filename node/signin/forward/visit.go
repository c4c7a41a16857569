package forward

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/wire"
)

const (
	// The probe is the same for every tab, so tabs can't spoil each other's.
	probeCookie = "repute_probe_"
	probeLife   = time.Hour

	// A visitor who is sent to start with a good session is sent back, since
	// another tab may just have signed in. Many times in a row, it is a loop.
	bounceCookie = "repute_bounces_"
	bounceLife   = 30 * time.Second
	maxBounces   = 3
)

// start is where a denied browser arrives. It begins a sign-in, or explains why
// one would not help.
func (h *handler) start(w http.ResponseWriter, r *http.Request, s site) {
	query := r.URL.Query()
	back := returnPath(query.Get("return"))
	if _, ok := h.nullifier(r, s); ok && !query.Has("again") {
		sendBack(w, r, s, back)
		return
	}
	if visitor, err := h.signedIn(r, s); err != nil {
		cannotJudge(s.origin+back).write(w, r)
		return
	} else if visitor != nil && !query.Has("again") {
		h.startSignedIn(w, r, s, visitor.Key, back)
		return
	}
	// Find out that cookies are off before the visitor spends any work.
	if _, err := r.Cookie(s.cookieName(probeCookie)); err != nil {
		if query.Has("probed") {
			cookiesOff(s.link(startPath, back)).write(w, r)
			return
		}
		s.setCookie(w, probeCookie, "1", probeLife)
		redirect(w, s.link(startPath, back)+"&again&probed")
		return
	}
	h.service.Begin(w, r, signin.Start{
		App: s.app, Origin: s.origin, Base: s.origin + wire.SitePrefix,
		Finish: func(w http.ResponseWriter, _ *http.Request, visitor signin.Visitor) {
			h.sessions.write(w, s, holderOf(s, visitor), time.Now())
			redirect(w, s.link(donePath, back))
		},
	})
}

func (h *handler) startSignedIn(w http.ResponseWriter, r *http.Request, s site, key identity.PublicKey, back string) {
	verdict, err := h.service.Check(s.app, key)
	switch {
	case err != nil || !verdict.Current:
		cannotJudge(s.origin+back).write(w, r)
	case !verdict.Allowed:
		belowPolicy(verdict, s.origin+back, s.link(startPath, back)+"&again").write(w, r)
	default:
		sendBack(w, r, s, back)
	}
}

// sendBack returns a visitor who has a good session to the site.
func sendBack(w http.ResponseWriter, r *http.Request, s site, back string) {
	var bounces int
	if cookie, err := r.Cookie(s.cookieName(bounceCookie)); err == nil {
		bounces, _ = strconv.Atoi(cookie.Value) // anything else counts as none
	}
	if bounces >= maxBounces {
		looping(s.origin+back).write(w, r)
		return
	}
	s.setCookie(w, bounceCookie, strconv.Itoa(bounces+1), bounceLife)
	redirect(w, s.origin+back)
}

// done sees that the browser kept the session. Otherwise the site would send
// the visitor to sign in again, with no word of why.
func (h *handler) done(w http.ResponseWriter, r *http.Request, s site) {
	back := returnPath(r.URL.Query().Get("return"))
	if _, ok := h.sessions.read(r, s, time.Now()); !ok {
		cookiesOff(s.link(startPath, back)).write(w, r)
		return
	}
	redirect(w, s.origin+back)
}

// confirmSignOut asks first, so that a link or an image signs nobody out.
func confirmSignOut(w http.ResponseWriter, _ *http.Request) {
	notice{status: http.StatusOK, Title: "Sign out?", Text: "You can sign in again at any time.", SignOut: true}.writePage(w)
}

// signOut drops the sessions that the request carries. A form on another site
// sends none, and so drops none.
func signOut(w http.ResponseWriter, r *http.Request) {
	for _, cookie := range r.Cookies() {
		if name, secure := strings.CutPrefix(cookie.Name, hostOnly); strings.HasPrefix(name, sessionCookie) {
			http.SetCookie(w, &http.Cookie{Name: cookie.Name, Path: "/", MaxAge: -1, HttpOnly: true, Secure: secure})
		}
	}
	notice{
		status: http.StatusOK, Title: "You are signed out", Text: "This browser no longer has a session on this site.",
		Links: []link{{"Back to the site", "/"}},
	}.writePage(w)
}
