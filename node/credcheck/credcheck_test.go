package credcheck

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/fetch"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

var (
	now    = time.Unix(1_800_000_000, 0)
	issuer = identity.FromSeed(identity.Ed25519, [32]byte{1})
	holder = identity.FromSeed(identity.Ed25519, [32]byte{2})
)

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func question(did, url string) wire.VerifyPresentation {
	c := ok(sdjwt.Parse(ok(sdjwt.Issue(issuer, sdjwt.Draft{Issuer: did, Holder: holder.Public(), Status: &statuslist.Entry{URL: url, Index: 7}}))))
	return wire.VerifyPresentation{Presentation: ok(c.Present(holder, nil, sdjwt.Challenge{Audience: "a", Nonce: "n"}, now)), Audience: "a", Nonce: "n"}
}

func list(key *identity.PrivateKey, url string, age time.Duration, revoked int) string {
	bits := statuslist.New(0)
	ok(0, bits.Set(revoked, true))
	return ok(statuslist.Credential{URL: url, Issuer: issuer.Public().DID(), IssuedAt: now.Add(-age).Unix(), List: bits}.Sign(key))
}

// outcome is the status of a yes, the code of a no, or "error" and its code.
func outcome(t *testing.T, policy fetch.Policy, q wire.VerifyPresentation) string {
	verdict, err := Verifier{Fetcher: fetch.New(policy)}.Verify(t.Context(), q, now)
	if err != nil {
		return "error " + string(refusal.CodeOf(err))
	} else if !verdict.Valid {
		return verdict.Code
	}
	return string(verdict.Credential.Status.State)
}

func TestStatusIsGoodOnlyByAFreshListOfTheIssuers(t *testing.T) {
	const url = "urn:list"
	clean, old, marked := list(issuer, url, 0, 6), list(issuer, url, listLife, 6), list(issuer, url, listLife, 7)
	for i, test := range []struct {
		lists   []string
		require bool
		want    string
	}{
		{nil, false, "unknown"},
		{nil, true, "status_unknown"},
		{[]string{clean}, true, "good"},
		{[]string{old}, false, "stale"},
		{[]string{old}, true, "status_unknown"},
		{[]string{marked, clean}, false, "credential_revoked"},
		{[]string{list(holder, url, 0, 6)}, false, "error bad_status_list"},
		{[]string{list(issuer, "urn:other", 0, 6)}, false, "error bad_status_list"},
	} {
		q := question(issuer.Public().DID(), url)
		q.StatusLists, q.RequireStatus = test.lists, test.require
		if got := outcome(t, fetch.Policy{}, q); got != test.want {
			t.Errorf("case %d: got %s, want %s", i, got, test.want)
		}
	}
}

func TestAListIsFetchedOnlyWhereAllowed(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, list(issuer, "http://"+r.Host, 0, 7))
	}))
	defer server.Close()
	q := question(issuer.Public().DID(), server.URL)
	for policy, want := range map[fetch.Policy]string{{}: "unknown", {Public: true}: "unknown", {Private: true}: "credential_revoked"} {
		if got := outcome(t, policy, q); got != want {
			t.Errorf("%+v: got %s, want %s", policy, got, want)
		}
	}
	q, misses := Verifier{Fetcher: fetch.New(fetch.Policy{Private: true})}.Prefetch(t.Context(), q, now)
	if got := outcome(t, fetch.Policy{}, q); got != "credential_revoked" {
		t.Errorf("after a prefetch: %s, %v", got, misses)
	}
}

func TestAnIssuersKeyIsNeverGuessed(t *testing.T) {
	const web = "did:web:issuer.invalid"
	own, other := issuer.Public().DID(), holder.Public().DID()
	for i, test := range []struct {
		did, only string
		keys      []string
		want      string
	}{
		{web, "", nil, "error no_issuer_key"},
		{web, web, []string{own}, "unknown"},
		{web, "", []string{other}, "bad_issuer_signature"},
		{other, "", nil, "bad_issuer_signature"},
		{other, "", []string{own}, "wrong_issuer"},
		{own, other, nil, "wrong_issuer"},
	} {
		q := question(test.did, "urn:list")
		q.Issuer, q.IssuerKeys = test.only, test.keys
		if got := outcome(t, fetch.Policy{}, q); got != test.want {
			t.Errorf("case %d: got %s, want %s", i, got, test.want)
		}
	}
}
