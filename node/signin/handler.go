package signin

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
)

const jsonType = "application/json"

// statuses lists the refusals that are not a 403.
var statuses = map[refusal.Code]int{
	proof.Malformed:  http.StatusBadRequest,
	proof.WrongNonce: http.StatusConflict,
	Answered:         http.StatusConflict,
	NoSuchSignIn:     http.StatusNotFound,
	NoSuchApp:        http.StatusGone,
	Expired:          http.StatusGone,

	AnonymousOnly: http.StatusBadRequest,
	TooManyProofs: http.StatusTooManyRequests,

	wire.CodeRateLimited: http.StatusTooManyRequests,
	wire.CodeNotFound:    http.StatusNotFound,
}

// Handler serves everything below /signin/. The page and its assets come from page.
func (s *Service) Handler(page http.Handler) http.Handler {
	attempts := http.NewServeMux()
	handle := func(pattern string, serve func(http.ResponseWriter, *http.Request) error) {
		attempts.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "no-store")
			// An attempt's URL is all that it takes to answer it.
			w.Header().Set("Referrer-Policy", "no-referrer")
			if err := serve(w, r); err != nil {
				s.fail(w, r, err)
			}
		})
	}
	handle("GET /signin/{id}", func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Add("Vary", "Accept")
		if strings.HasPrefix(r.Header.Get("Accept"), jsonType) {
			return s.state(w, r)
		}
		page.ServeHTTP(w, r)
		return nil
	})
	handle("GET /signin/{id}/state", s.state)
	handle("GET /signin/{id}/keys/{cid}", s.serveKeys)
	handle("POST /signin/{id}/proof", s.receive)
	handle("GET /signin/{id}/finish", s.finish)
	handle("/", func(http.ResponseWriter, *http.Request) error {
		return refusal.New(wire.CodeNotFound, "a sign-in has only GET state, GET keys, POST proof and GET finish")
	})
	// One mux can't hold both: /signin/assets/state would match two patterns.
	routes := http.NewServeMux()
	routes.Handle("GET /signin/assets/", page)
	routes.Handle("/", attempts)
	return routes
}

func (s *Service) state(w http.ResponseWriter, r *http.Request) error {
	a, err := s.attempts.get(r.PathValue("id"))
	if err != nil {
		return err
	}
	if !a.begunBy(r) {
		a.verdict = nil // it names the key
	}
	writeJSON(w, http.StatusOK, s.describe(a))
	return nil
}

func (s *Service) receive(w http.ResponseWriter, r *http.Request) error {
	raw, err := io.ReadAll(io.LimitReader(r.Body, proof.MaxBytes+1))
	if err != nil {
		return refusal.New(proof.Malformed, "the statement did not arrive whole")
	}
	a, err := s.attempts.get(r.PathValue("id"))
	if err != nil {
		return err
	}
	if a.App.Anonymous {
		a, err = s.answerAnonymously(r.Context(), a.id, raw)
	} else {
		a, err = s.answer(a.id, raw)
	}
	if err != nil {
		return err
	}
	writeJSON(w, http.StatusOK, s.describe(a))
	return nil
}

func (s *Service) describe(a attempt) wire.SignIn {
	return wire.SignIn{
		App: a.App.Name, Origin: a.Origin, Provider: a.provider, Network: s.gate.Genesis().HexID(), Nonce: a.nonce,
		Policy: a.App.Policy, ExpiresAt: a.expires.Unix(), Status: a.status, Verdict: a.verdict, Anonymous: a.terms(),
	}
}

// fail answers a program in JSON, and a browser that navigated here in words.
func (s *Service) fail(w http.ResponseWriter, r *http.Request, err error) {
	status, body := http.StatusInternalServerError, wire.Error{Code: wire.CodeInternal, Message: "the node failed to answer; its log says why"}
	if rule, ok := refusal.As(err); ok {
		status, body = cmp.Or(statuses[rule.Code], http.StatusForbidden), wire.Error{Code: string(rule.Code), Message: rule.Message}
	} else {
		s.log.Error("a sign-in failed", "error", err)
	}
	if strings.Contains(r.Header.Get("Accept"), "text/html") {
		http.Error(w, "You are not signed in: "+body.Message+".", status)
		return
	}
	writeJSON(w, status, body)
}

func writeJSON[T wire.SignIn | wire.Error](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a client that left needs no answer
}
