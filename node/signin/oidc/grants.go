package oidc

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/store"
)

const (
	grantPrefix = "signin/oidc/grant/"
	// Past either limit, the grant that is nearest to its end makes room.
	grantsPerSubject = 16
	grantsPerApp     = 50_000

	sweepEvery = time.Minute
	// sweepBatch bounds how many writes one sign-in waits for.
	sweepBatch = 32
)

type grantID [16]byte

func (id grantID) key() []byte { return append([]byte(grantPrefix), id[:]...) }

// grant is one sign-in at one application, from its code to its last refresh.
type grant struct {
	tenancy
	// An anonymous grant has no key.
	Key       identity.PublicKey `json:"key,omitzero"`
	Anonymous bool               `json:"anonymous,omitempty"`
	Scopes    []string           `json:"scopes"`
	AuthTime  int64              `json:"auth_time"`
	// Serial is that of the one live refresh token, and 0 until the code is used.
	Serial int64 `json:"serial"`

	RedirectURI string `json:"redirect_uri"`
	Nonce       string `json:"nonce,omitempty"`
	Challenge   string `json:"challenge,omitempty"`
}

// tenancy is the part of a grant that limits and sweeps go by.
type tenancy struct {
	App     string `json:"app"`
	Subject string `json:"subject"`
	Expires int64  `json:"expires"`
	// Used is when it was last written, in Unix nanoseconds.
	Used int64 `json:"used"`
}

func noGrant() error {
	return oidc.ErrInvalidGrant().WithDescription("the code or token is unknown, expired or revoked; sign in again")
}

// revocation is an error that also ends the grant.
type revocation struct{ error }

func (r revocation) Unwrap() error { return r.error }

// grants keeps the grants on disk. Adding one sweeps out others that have
// expired or lost their application, so no goroutine is needed.
type grants struct {
	local              *store.Local
	appExists          func(id string) bool
	perSubject, perApp int

	mu    sync.Mutex
	index map[grantID]tenancy // nil until the first add
	swept time.Time
}

func newGrants(local *store.Local, appExists func(string) bool) *grants {
	return &grants{local: local, appExists: appExists, perSubject: grantsPerSubject, perApp: grantsPerApp}
}

func (t *grants) add(g grant) (id grantID, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := t.load(); err != nil {
		return id, err
	}
	if err := errors.Join(t.sweep(), t.makeRoom(g.tenancy)); err != nil {
		return id, err
	}
	rand.Read(id[:])
	return id, t.put(id, g)
}

// get returns a grant that has not expired.
func (t *grants) get(id grantID) (g grant, err error) {
	raw, err := t.local.Get(id.key())
	if err != nil {
		return g, err
	}
	if raw == nil {
		return g, noGrant()
	}
	if err := json.Unmarshal(raw, &g); err != nil {
		return g, err
	}
	if time.Now().Unix() >= g.Expires || !t.appExists(g.App) {
		return grant{}, noGrant()
	}
	return g, nil
}

// update lets change rewrite one of an application's grants while nothing else
// can. After an error the grant is as it was, or is gone if that was a revocation.
func (t *grants) update(app string, id grantID, change func(*grant) error) (grant, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	g, err := t.get(id)
	if err != nil {
		return grant{}, err
	}
	if g.App != app {
		return grant{}, noGrant()
	}
	err = change(&g)
	if err == nil {
		return g, t.put(id, g)
	}
	if _, revoked := errors.AsType[revocation](err); revoked {
		if err := t.remove(id); err != nil {
			return grant{}, err
		}
	}
	return grant{}, err
}

func (t *grants) put(id grantID, g grant) error {
	g.Used = time.Now().UnixNano()
	raw, err := json.Marshal(g)
	if err != nil {
		return err
	}
	if t.index != nil {
		t.index[id] = g.tenancy // first, as a write that fails may still have landed
	}
	return t.local.Put(id.key(), raw)
}

func (t *grants) remove(id grantID) error {
	err := t.local.Delete(id.key())
	if err == nil {
		delete(t.index, id)
	}
	return err
}

func (t *grants) load() error {
	if t.index != nil {
		return nil
	}
	index := map[grantID]tenancy{}
	err := t.local.Scan([]byte(grantPrefix), nil, func(key, value []byte) (bool, error) {
		var id grantID
		var held tenancy
		copy(id[:], key[len(grantPrefix):])
		err := json.Unmarshal(value, &held)
		index[id] = held
		return true, err
	})
	if err == nil {
		t.index = index
	}
	return err
}

func (t *grants) sweep() error {
	now, removed := time.Now(), 0
	if now.Sub(t.swept) < sweepEvery {
		return nil
	}
	for id, held := range t.index {
		if now.Unix() < held.Expires && t.appExists(held.App) {
			continue
		}
		if removed++; removed > sweepBatch {
			return nil // the next add goes on
		}
		if err := t.remove(id); err != nil {
			return err
		}
	}
	t.swept = now
	return nil
}

// tally counts grants, and finds the one that has lain unused longest. Going by
// expiry instead would always pick a code that is about to be redeemed.
type tally struct {
	count int
	first grantID
	used  int64
}

func (t *tally) add(id grantID, held tenancy) {
	if t.count++; t.count == 1 || held.Used < t.used {
		t.first, t.used = id, held.Used
	}
}

// makeRoom charges the subject first, so that one identity can't crowd out others.
func (t *grants) makeRoom(wanted tenancy) error {
	var ofApp, ofSubject tally
	for id, held := range t.index {
		if held.App == wanted.App {
			if ofApp.add(id, held); held.Subject == wanted.Subject {
				ofSubject.add(id, held)
			}
		}
	}
	switch {
	case ofSubject.count >= t.perSubject:
		return t.remove(ofSubject.first)
	case ofApp.count >= t.perApp:
		return t.remove(ofApp.first)
	}
	return nil
}
