// Package signin keeps the applications that sign people in through this node,
// and leads a browser from "who are you?" to a key that is proven and meets the
// application's policy. OpenID Connect and forward auth build on it.
package signin

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

const secretKey = "signin/secret"

// The ways in which this package refuses, beside those of package proof.
const (
	BadApp       refusal.Code = "bad_app"
	AppExists    refusal.Code = "app_exists"
	NoSuchApp    refusal.Code = "no_such_app"
	NoSuchSignIn refusal.Code = "no_such_signin"
	Expired      refusal.Code = "signin_expired"
	Answered     refusal.Code = "signin_answered"
	NotApproved  refusal.Code = "not_approved"
	OtherBrowser refusal.Code = "other_browser"

	AnonymousOnly refusal.Code = "anonymous_only"
	TooManyProofs refusal.Code = "too_many_proofs"
)

// Config is what a Service needs.
type Config struct {
	Gate  Gate
	Local *store.Local
	// Log receives the node's own faults. Nil discards them.
	Log *slog.Logger
}

// Service is safe for concurrent use, and starts no goroutine.
type Service struct {
	gate     Gate
	local    *store.Local
	log      *slog.Logger
	secret   []byte
	attempts *attempts
	// verifying holds a token for each threshold proof being checked.
	verifying chan struct{}

	mu   sync.RWMutex
	apps map[string]App // by ID
}

// Open loads the applications and the node's secret, which it makes at first.
func Open(config Config) (*Service, error) {
	if config.Gate == nil || config.Local == nil {
		return nil, errors.New("sign-in needs a node and its local records")
	}
	s := &Service{
		gate: config.Gate, local: config.Local, log: config.Log, attempts: newAttempts(maxAttempts),
		verifying: make(chan struct{}, maxVerifying),
	}
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	if err := s.loadSecret(); err != nil {
		return nil, fmt.Errorf("loading the sign-in secret: %w", err)
	}
	if err := s.loadApps(); err != nil {
		return nil, fmt.Errorf("loading the applications: %w", err)
	}
	return s, nil
}

func (s *Service) loadSecret() (err error) {
	if s.secret, err = s.local.Get([]byte(secretKey)); err != nil || len(s.secret) > 0 {
		return err
	}
	s.secret = []byte(rand.Text() + rand.Text())
	return s.local.Put([]byte(secretKey), s.secret)
}

// Secret returns a key for one purpose, the same after every restart.
func (s *Service) Secret(purpose string) [32]byte {
	mac := hmac.New(sha256.New, s.secret)
	mac.Write([]byte(purpose))
	return [32]byte(mac.Sum(nil))
}

// Subject is the name by which one application knows an account. No two
// applications can match theirs, and none can work back to the key. It follows
// the application's name, not its ID, so that an owner can remove and add an
// application to change its policy or secret without losing its users.
func (s *Service) Subject(app App, account identity.Account) string {
	subject := s.Secret("subject\n" + account.String() + "\n" + strings.ToLower(app.Name))
	return hex.EncodeToString(subject[:20])
}

// Account returns the stable account behind a key.
func (s *Service) Account(key identity.PublicKey) (identity.Account, error) {
	return s.gate.AccountOf(key)
}

// Behind returns the identity for which the key with that hash still speaks, or nil.
func (s *Service) Behind(keyHash identity.Account) (*reputation.Identity, error) {
	return s.gate.Behind(keyHash)
}

// Check judges a key by an application's policy. It refuses with NoSuchApp if
// the application has been removed.
func (s *Service) Check(app App, key identity.PublicKey) (wire.Verdict, error) {
	registered, err := s.present(app)
	if err != nil {
		return wire.Verdict{}, err
	}
	if registered.broken != nil {
		return wire.Verdict{}, fmt.Errorf("the policy of %q can't be judged here, so add the application again: %w", app.Name, registered.broken)
	}
	return s.gate.Judge(key, registered.compiled)
}

// present refuses an application that has been removed.
func (s *Service) present(app App) (App, error) {
	registered, ok := s.App(app.ID)
	if !ok {
		return App{}, refusal.New(NoSuchApp, "this application is no longer registered here")
	}
	return registered, nil
}
