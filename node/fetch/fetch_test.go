package fetch

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/credential/jws"
)

func TestOnlyInternetAddressesArePublic(t *testing.T) {
	for want, texts := range map[bool]string{
		true: "1.1.1.1 172.32.0.1 100.128.0.1 2606:4700::1 ::ffff:8.8.8.8 64:ff9b::808:808",
		false: `0.0.0.0 0.1.2.3 127.0.0.1 127.9.9.9 10.0.0.1 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 198.18.0.1
			192.0.0.8 224.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:127.0.0.1 ::ffff:10.0.0.1 fe80::1%eth0 fec0::1
			fd00::1 ff02::1 64:ff9b::a00:1 64:ff9b:1::1 2002:7f00:1::1 2002:7f00:1::1%eth0 2001::1 2001:db8::1`,
	} {
		for text := range strings.FieldsSeq(texts) {
			if isPublic(netip.MustParseAddr(text)) != want {
				t.Errorf("%s: public is not %v", text, want)
			}
		}
	}
}

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func TestAPrivateAddressIsNotReachedUnlessAllowed(t *testing.T) {
	var visits atomic.Int32
	inner := serve(t, func(http.ResponseWriter, *http.Request) { visits.Add(1) })
	outer := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, inner.URL, http.StatusFound) })
	if _, err := New(Policy{}).Get(t.Context(), inner.URL, 1); !errors.Is(err, errOff) {
		t.Errorf("with fetching off: %v", err)
	}
	f := New(Policy{Public: true})
	if _, err := f.Get(t.Context(), inner.URL, 1); !errors.Is(err, errPrivate) || f.transport.Proxy != nil {
		t.Errorf("directly: %v", err)
	}
	f.permits = func(to netip.AddrPort) bool { return to.String() == outer.Listener.Addr().String() }
	if _, err := f.Get(t.Context(), outer.URL, 1); !errors.Is(err, errPrivate) || visits.Load() != 0 {
		t.Errorf("by a redirect: %v, after %d visits", err, visits.Load())
	}
	if _, err := New(Policy{Private: true}).Get(t.Context(), outer.URL, 1); err != nil || visits.Load() != 1 {
		t.Errorf("when allowed: %v, after %d visits", err, visits.Load())
	}
}

func TestAFetchIsBoundedInSizeRedirectsAndTime(t *testing.T) {
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/packed":
			w.Header().Set("Content-Encoding", "gzip")
			packer := gzip.NewWriter(w)
			_, _ = packer.Write(make([]byte, 100_000))
			_ = packer.Close()
		case "/loop":
			http.Redirect(w, r, "/loop", http.StatusFound)
		default:
			<-r.Context().Done()
		}
	})
	f := New(Policy{Private: true})
	f.timeout = time.Minute
	if _, err := f.Get(t.Context(), server.URL+"/packed", 1000); !errors.Is(err, errTooLarge) {
		t.Errorf("a packed answer: %v", err)
	}
	if _, err := f.Get(t.Context(), server.URL+"/loop", 1000); err == nil || !strings.Contains(err.Error(), "redirects") {
		t.Errorf("a loop: %v", err)
	}
	f.timeout = 50 * time.Millisecond
	if _, err := f.Get(t.Context(), server.URL+"/silent", 1000); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a silent server: %v", err)
	}
}

func TestADIDWebGivesOnlyItsKeysForAssertions(t *testing.T) {
	key := func(n byte) identity.PublicKey { return identity.FromSeed(identity.P256, [32]byte{n}).Public() }
	jwk := func(n byte) []byte { raw, _ := json.Marshal(jws.JWKOf(key(n))); return raw }
	didAt := func(host string) string { return "did:web:" + strings.Replace(host, ":", "%3A", 1) }
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"id": %q, "verificationMethod": [{"id": "%[1]s#a", "publicKeyJwk": %s}, {"id": "#login", "publicKeyJwk": %s}],
			"assertionMethod": ["#a", {"id": "#b", "publicKeyMultibase": %q}]}`, didAt(r.Host), jwk(1), jwk(2), strings.TrimPrefix(key(3).DID(), "did:key:"))
	}))
	defer server.Close()
	f, did := New(Policy{Private: true}), didAt(server.Listener.Addr().String())
	f.timeout, f.transport.TLSHandshakeTimeout = time.Minute, time.Minute
	f.transport.TLSClientConfig = server.Client().Transport.(*http.Transport).TLSClientConfig
	if keys, err := f.Keys(t.Context(), did); err != nil || !slices.Equal(keys, []identity.PublicKey{key(1), key(3)}) {
		t.Errorf("the keys are %v, %v", keys, err)
	}
	if _, err := f.Keys(t.Context(), did+":other"); err == nil || !strings.Contains(err.Error(), "describes") {
		t.Errorf("another DID's document gives %v", err)
	}
}

func TestADIDWebNamesOneURL(t *testing.T) {
	for did, want := range map[string]string{
		"did:web:a.example":            "https://a.example/.well-known/did.json",
		"did:web:a.example%3A8443:u:v": "https://a.example:8443/u/v/did.json",
		"did:web:a.example:..:x":       "", "did:web:u@a.example": "", "did:web:a.example%2Fx": "", "https://a.example": "",
	} {
		if got, _ := documentURL(did); got != want {
			t.Errorf("%s is at %q", did, got)
		}
	}
}
