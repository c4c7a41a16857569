package signin

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/caller"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
)

const cookiePrefix = "repute_signin_"

// Visitor is who signed in: a key, or at an anonymous application a nullifier.
type Visitor struct {
	Key       identity.PublicKey
	Nullifier anon.Element
}

// Start describes a sign-in to begin.
type Start struct {
	App App
	// Origin is the application's, normalized. The signer is shown it and signs it.
	Origin string
	// Base is the absolute URL under which the browser sees Handler's routes,
	// with no trailing slash.
	Base string
	// Finish answers the browser that began, once a visitor who meets the policy
	// is proven. It runs at most once.
	Finish func(http.ResponseWriter, *http.Request, Visitor)
}

// Begin makes an attempt, ties it to the browser by a cookie, and redirects to its page.
func (s *Service) Begin(w http.ResponseWriter, r *http.Request, start Start) {
	provider, err := proof.NormalizeOrigin(start.Base)
	if err != nil {
		s.fail(w, r, fmt.Errorf("beginning a sign-in: %w", err))
		return
	}
	a := attempt{
		Start: start, id: strings.ToLower(rand.Text()), cookie: rand.Text(), provider: provider,
		caller: caller.Of(r.RemoteAddr), expires: time.Now().Add(attemptLifetime).Truncate(time.Second),
		nonce: rand.Text(), status: wire.SignInWaiting,
	}
	if start.App.Anonymous {
		setup, err := s.Setup(r.Context(), start.App)
		if err != nil {
			s.fail(w, r, err)
			return
		}
		a.keys = setup.CID
	}
	s.attempts.add(a)
	a.setCookie(w, a.cookie, int((attemptLifetime + afterlife).Seconds()))
	http.Redirect(w, r, a.page(), http.StatusFound)
}

func (a *attempt) page() string { return a.Base + "/signin/" + a.id }

// setCookie scopes the cookie to the attempt's own path, so that tabs don't
// overwrite each other and abandoned attempts don't swell every request.
func (a *attempt) setCookie(w http.ResponseWriter, value string, maxAge int) {
	page, _ := url.Parse(a.page()) // Begin has parsed Base
	http.SetCookie(w, &http.Cookie{
		Name: cookiePrefix + a.id, Value: value, Path: page.EscapedPath(), MaxAge: maxAge,
		HttpOnly: true, Secure: page.Scheme == "https", SameSite: http.SameSiteLaxMode,
	})
}

func (a *attempt) begunBy(r *http.Request) bool {
	cookie, err := r.Cookie(cookiePrefix + a.id)
	return err == nil && subtle.ConstantTimeCompare([]byte(cookie.Value), []byte(a.cookie)) == 1
}

// expects refuses unless the attempt is waiting for a statement with that nonce.
func (a *attempt) expects(nonce string) error {
	switch {
	case a.status == wire.SignInExpired:
		return errExpired
	case a.status == wire.SignInApproved:
		return refusal.New(Answered, "this sign-in has been approved already")
	case a.nonce != nonce:
		return refusal.New(proof.WrongNonce, "another statement has just used that nonce; fetch the present one and sign again")
	}
	return nil
}

// approved refuses unless the attempt can be finished.
func (a *attempt) approved() error {
	switch a.status {
	case wire.SignInApproved:
		return nil
	case wire.SignInExpired:
		return errExpired
	}
	return refusal.New(NotApproved, "this sign-in has not been approved; go back to its page")
}

var errExpired = refusal.New(Expired, "this sign-in is over; go back to the site and start again")

// settle records a verdict and uses up the nonce.
func (a *attempt) settle(key identity.PublicKey, verdict wire.Verdict) {
	a.visitor, a.verdict, a.nonce, a.status = Visitor{Key: key}, &verdict, rand.Text(), wire.SignInDenied
	if verdict.Allowed {
		a.status = wire.SignInApproved
	}
}

// answer judges the signer of a statement.
func (s *Service) answer(id string, raw []byte) (attempt, error) {
	statement, err := proof.Parse(raw)
	if err != nil {
		return attempt{}, err
	}
	a, err := s.attempts.update(id, func(a *attempt) error { return a.expects(a.nonce) })
	if err != nil {
		return attempt{}, err
	}
	want := proof.Statement{Network: s.gate.Genesis().HexID(), Origin: a.Origin, Provider: a.provider, Nonce: a.nonce}
	if err := proof.Verify(statement, want, time.Now()); err != nil {
		return attempt{}, err
	}
	verdict, err := s.Check(a.App, statement.From)
	if err != nil {
		return attempt{}, err
	}
	// Of two statements that got this far together, only one finds its nonce.
	return s.attempts.update(id, func(a *attempt) error {
		err := a.expects(statement.Nonce)
		if err == nil {
			a.settle(statement.From, verdict)
		}
		return err
	})
}

func (a *attempt) handOver(w http.ResponseWriter, r *http.Request) {
	a.setCookie(w, "", -1)
	a.Finish(w, r, a.visitor)
}

// finish hands an approved attempt to its application, or sends the browser back
// to the page if the key has stopped meeting the policy since.
func (s *Service) finish(w http.ResponseWriter, r *http.Request) error {
	before, err := s.attempts.update(r.PathValue("id"), func(a *attempt) error {
		if a.status != wire.SignInExpired && !a.begunBy(r) {
			return refusal.New(OtherBrowser, "only the browser that began this sign-in can finish it; allow cookies, go back to the site and start again")
		}
		return a.approved()
	})
	if err != nil {
		return err
	}
	if before.App.Anonymous {
		a, err := s.finishAnonymously(before)
		if err == nil {
			a.handOver(w, r)
		}
		return err
	}
	verdict, err := s.Check(before.App, before.visitor.Key)
	if err != nil {
		return err
	}
	a, err := s.attempts.update(before.id, func(a *attempt) error {
		if err := a.approved(); err != nil {
			return err
		}
		if a.nonce != before.nonce {
			return refusal.New(NotApproved, "this sign-in was answered again meanwhile; go back to its page")
		}
		if a.settle(a.visitor.Key, verdict); verdict.Allowed {
			a.status = wire.SignInExpired
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case verdict.Allowed:
		a.handOver(w, r)
	default:
		http.Redirect(w, r, a.page(), http.StatusFound)
	}
	return nil
}
