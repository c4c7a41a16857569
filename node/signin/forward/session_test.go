package forward

import (
	"bytes"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/signin"
)

var (
	forum  = site{app: signin.App{ID: "forum"}, origin: "https://forum.example"}
	secret = [32]byte{1}
	issued = time.Unix(1_800_000_000, 0)
)

func seal(key identity.PublicKey) *http.Cookie {
	w := httptest.NewRecorder()
	newSessions(secret).write(w, forum, holderOf(forum, signin.Visitor{Key: key}), issued)
	cookie, _ := http.ParseSetCookie(w.Header().Get("Set-Cookie"))
	return cookie
}

func open(secret [32]byte, s site, value string, now time.Time) ([]byte, bool) {
	r := httptest.NewRequest(http.MethodGet, "/", nil)
	r.AddCookie(&http.Cookie{Name: s.cookieName(sessionCookie), Value: value})
	return newSessions(secret).read(r, s, now)
}

func TestASessionHoldsEveryKindOfKeyWithoutShowingIt(t *testing.T) {
	for _, kind := range []identity.KeyType{identity.P256, identity.Ed25519, identity.MLDSA65} {
		key := identity.FromSeed(kind, [32]byte{7}).Public()
		cookie := seal(key)
		if got, ok := open(secret, forum, cookie.Value, issued.Add(sessionLife-time.Second)); !ok || identity.Account(got) != key.Account() {
			t.Errorf("%s: the session did not open to its key", kind)
		}
		raw, _ := base64.RawURLEncoding.DecodeString(cookie.Value)
		if hash := key.Account(); bytes.Contains(raw, hash[:8]) || seal(key).Value == cookie.Value {
			t.Errorf("%s: the cookie gives the key away", kind)
		}
		if len(cookie.String()) > 256 {
			t.Errorf("%s: a cookie of %d bytes crowds the headers", kind, len(cookie.String()))
		}
		if !cookie.HttpOnly || !cookie.Secure || cookie.SameSite != http.SameSiteLaxMode || !strings.HasPrefix(cookie.Name, "__Host-") {
			t.Errorf("%s: got the cookie %s", kind, cookie)
		}
	}
}

func TestASessionOpensNowhereElseAndNotForEver(t *testing.T) {
	value := seal(identity.FromSeed(identity.P256, [32]byte{7}).Public()).Value
	refused := func(what string, secret [32]byte, s site, value string, now time.Time) {
		if _, ok := open(secret, s, value, now); ok {
			t.Errorf("a session opened %s", what)
		}
	}
	refused("after its expiry", secret, forum, value, issued.Add(sessionLife))
	refused("at another node", [32]byte{2}, forum, value, issued)
	refused("at another application", secret, site{signin.App{ID: "other"}, forum.origin}, value, issued)
	refused("at another origin", secret, site{forum.app, "https://forum.example:8443"}, value, issued)
	raw, _ := base64.RawURLEncoding.DecodeString(value)
	for i := range raw {
		altered := bytes.Clone(raw)
		altered[i] ^= 1
		refused("though altered", secret, forum, base64.RawURLEncoding.EncodeToString(altered), issued)
		refused("though cut short", secret, forum, base64.RawURLEncoding.EncodeToString(raw[:i]), issued)
	}
}

func TestAnAnonymousSessionLastsAnHour(t *testing.T) {
	s := site{signin.App{ID: "hall", Anonymous: true}, forum.origin}
	w := httptest.NewRecorder()
	nullifier := bytes.Repeat([]byte{9}, 32)
	newSessions(secret).write(w, s, nullifier, issued)
	cookie, _ := http.ParseSetCookie(w.Header().Get("Set-Cookie"))
	if holder, ok := open(secret, s, cookie.Value, issued.Add(time.Hour-time.Second)); !ok || !bytes.Equal(holder, nullifier) {
		t.Error("the session did not open to its nullifier")
	}
	if _, ok := open(secret, s, cookie.Value, issued.Add(time.Hour)); ok {
		t.Error("the session outlasted its hour")
	}
}
