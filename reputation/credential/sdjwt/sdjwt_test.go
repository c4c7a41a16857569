package sdjwt

import (
	"crypto"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gowebpki/jcs"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/jws"
)

var (
	now       = time.Unix(1_800_000_000, 0)
	shop      = Challenge{Audience: "https://shop.example", Nonce: "n-1"}
	issuerKey = identity.FromSeed(identity.Ed25519, [32]byte{1})
	holderKey = identity.FromSeed(identity.P256, [32]byte{2})
)

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func issued(issuer, holder *identity.PrivateKey) *Credential {
	d := Draft{
		Issuer: issuer.Public().DID(), Holder: holder.Public(), Class: "kyc", IssuedAt: now.Unix(), Expires: now.Unix() + 3600,
		Anchor: func([32]byte) (json.RawMessage, error) { return json.RawMessage(`{"a":1}`), nil },
	}
	claims := `{"name": "Zoë <b>", "id": 12345678901234567890, "a.b": null, "address": {"city": "Bern", "street": "Aarweg"}, "speaks": ["de", "fr"]}`
	return ok(Parse(ok(Issue(issuer, withClaims(d, claims)))))
}

func withClaims(d Draft, claims string) Draft {
	ok(0, json.Unmarshal([]byte(claims), &d.Claims))
	return d
}

func shown(c *Credential) string {
	var pairs []string
	for _, claim := range c.Claims {
		pairs = append(pairs, claim.Name+"="+claim.Text())
	}
	return strings.Join(pairs, "; ")
}

func verify(text string, at time.Time) error {
	c, err := Parse(text)
	if err != nil {
		return err
	}
	return c.Verify(shop, at, issuerKey.Public())
}

func TestTheSpecificationsExamplesVerify(t *testing.T) {
	var vectors struct {
		Issuer jws.JWK `json:"issuer_jwk"`
		Cases  []struct {
			Section, Token string
			Bound          bool            `json:"key_binding"`
			Payload        json.RawMessage `json:"processed_payload"`
		}
	}
	ok(0, json.Unmarshal(ok(os.ReadFile(outside.Path(t, "sd-jwt/vectors.json"))), &vectors))
	if len(vectors.Cases) != 8 {
		t.Fatalf("there are %d cases", len(vectors.Cases))
	}
	key := ok(vectors.Issuer.Key())
	for _, v := range vectors.Cases {
		c, err := Parse(v.Token)
		if err != nil {
			t.Fatalf("%s: %v", v.Section, err)
		}
		if v.Bound {
			made := time.Unix(int64(ok(c.readBinding()).Iat), 0)
			err = c.Verify(Challenge{Audience: "https://verifier.example.org", Nonce: "1234567890"}, made, key)
		} else {
			err = c.VerifyIssuer(now, key)
		}
		if err != nil || c.IsPresentation() != v.Bound {
			t.Errorf("%s: %v", v.Section, err)
		}
		if v.Payload != nil && !slices.Equal(ok(jcs.Transform(c.Payload)), ok(jcs.Transform(v.Payload))) {
			t.Errorf("%s: the processed payload is %s", v.Section, c.Payload)
		}
	}
}

func TestAPresentationShowsOnlyWhatWasChosen(t *testing.T) {
	for _, keyType := range []identity.KeyType{identity.P256, identity.Ed25519, identity.MLDSA65} {
		issuer, holder := identity.FromSeed(keyType, [32]byte{1}), identity.FromSeed(keyType, [32]byte{2})
		c := issued(issuer, holder)
		for names, want := range map[string]string{
			"":                      "",
			"address.city speaks.1": "address.city=Bern; speaks.0=fr",
			"address name":          "address.city=Bern; address.street=Aarweg; name=Zoë <b>",
			`id a\.b`:               `a\.b=null; id=12345678901234567890`,
		} {
			p := ok(Parse(ok(c.Present(holder, strings.Fields(names), shop, now))))
			if err := p.Verify(shop, now, issuer.Public()); err != nil || shown(p) != want {
				t.Errorf("%s, %q: shows %q, %v", keyType, names, shown(p), err)
			}
			if c.Anchor == nil || p.Anchor != nil || p.ID() != c.ID() {
				t.Errorf("%s: the anchor is %s in the credential and %s in the presentation", keyType, c.Anchor, p.Anchor)
			}
		}
	}
}

// bound is what a dishonest holder can make: any disclosures under a true binding.
func bound(key *identity.PrivateKey, typ string, to Challenge, jwt string, disclosures ...string) string {
	text := join(jwt, disclosures)
	payload := ok(marshal(bindingJSON{Iat: jws.Seconds(now.Unix()), Audience: to.Audience, Nonce: to.Nonce, Hash: digestOf(crypto.SHA256, text)}))
	return text + ok(jws.Sign(key, typ, "", payload))
}

func withAlg(jwt, alg string) string {
	return jws.Encode([]byte(`{"typ":"kb+jwt","alg":"`+alg+`"}`)) + jwt[strings.Index(jwt, "."):strings.LastIndex(jwt, ".")+1]
}

func TestADishonestPresentationIsRefused(t *testing.T) {
	c, other := issued(issuerKey, holderKey), issued(holderKey, holderKey)
	name, city := ok(c.choose([]string{"name"}))[0], ok(c.choose([]string{"address.city"}))[0]
	forged := jws.Encode([]byte(strings.Replace(string(ok(jws.Decode(name))), "Zo", "Jo", 1)))
	present := func(jwt string, disclosures ...string) string {
		return bound(holderKey, bindingType, shop, jwt, disclosures...)
	}
	honest := present(c.jwt, name)
	binding := ok(Parse(honest)).binding
	for what, test := range map[string]struct {
		text  string
		after time.Duration
		want  refusal.Code
	}{
		"an honest one":               {honest, BindingLife, ""},
		"a forged disclosure":         {present(c.jwt, forged), 0, BadDisclosure},
		"a repeated disclosure":       {present(c.jwt, name, name), 0, BadDisclosure},
		"an unreferenced disclosure":  {present(c.jwt, other.disclosures[0]), 0, BadDisclosure},
		"a member without its object": {present(c.jwt, city), 0, BadDisclosure},
		"an empty disclosure":         {present(c.jwt, ""), 0, BadDisclosure},
		"alg none":                    {present(withAlg(c.jwt, "none")), 0, BadAlgorithm},
		"alg HS256":                   {present(withAlg(c.jwt, "HS256") + "AAAA"), 0, BadAlgorithm},
		"alg none in the binding":     {join(c.jwt, []string{name}) + withAlg(binding, "none"), 0, BadAlgorithm},
		"another issuer's signature":  {present(other.jwt), 0, BadSignature},
		"no binding":                  {c.String(), 0, BadBinding},
		"a thief's binding":           {bound(issuerKey, bindingType, shop, c.jwt), 0, BadBinding},
		"a binding of another type":   {bound(holderKey, "JWT", shop, c.jwt), 0, BadBinding},
		"a disclosure dropped later":  {join(c.jwt, nil) + binding, 0, BadBinding},
		"a wrong audience":            {bound(holderKey, bindingType, Challenge{"elsewhere", shop.Nonce}, c.jwt), 0, WrongAudience},
		"a wrong nonce":               {bound(holderKey, bindingType, Challenge{shop.Audience, "n-0"}, c.jwt), 0, WrongNonce},
		"a stale binding":             {honest, BindingLife + time.Second, StaleBinding},
		"an expired credential":       {honest, time.Hour, Expired},
		"a credential of tomorrow":    {honest, -24 * time.Hour, NotYetValid},
		"too many bytes":              {honest + strings.Repeat("A", MaxBytes), 0, Malformed},
	} {
		if err := verify(test.text, now.Add(test.after)); refusal.CodeOf(err) != test.want || (err == nil) != (test.want == "") {
			t.Errorf("%s: got %v, want %q", what, err, test.want)
		}
	}
}

// crafted signs claims in which DIGEST stands for the one disclosure's.
func crafted(claims, disclosure string) string {
	text := jws.Encode([]byte(disclosure))
	claims = strings.ReplaceAll(claims, "DIGEST", `"`+digestOf(crypto.SHA256, text)+`"`)
	payload := `{"iss":"i","cnf":{"jwk":` + string(ok(marshal(jws.JWKOf(holderKey.Public())))) + `},` + claims + `}`
	return join(ok(jws.Sign(issuerKey, "vc+sd-jwt", "", []byte(payload))), []string{text})
}

func TestAnAmbiguousCredentialIsRefused(t *testing.T) {
	const member = `["salt","a",1]`
	for _, test := range []struct {
		claims, disclosure string
		want               refusal.Code
	}{
		{`"_sd":[DIGEST,"decoy"]`, member, ""},
		{`"_sd":[DIGEST],"b":{"_sd":[DIGEST]}`, member, BadDisclosure},
		{`"_sd":[DIGEST,"decoy","decoy"]`, member, BadDisclosure},
		{`"_sd":[DIGEST],"a":2`, member, BadDisclosure},
		{`"b":[{"...":DIGEST}]`, member, BadDisclosure},
		{`"_sd":[DIGEST]`, `["salt",1]`, BadDisclosure},
		{`"_sd":[DIGEST]`, `["salt","_sd",[]]`, BadDisclosure},
		{`"_sd":[DIGEST]`, `["salt","...",1]`, BadDisclosure},
		{`"_sd":[DIGEST],"_sd_alg":"sha-1"`, member, BadAlgorithm},
		{`"_sd":[DIGEST,null]`, member, Malformed},
		{`"_sd":[DIGEST],"b":null,"c":[null]`, `["salt","a",null]`, ""},
		{`"_sd":[DIGEST],"iss":"j"`, member, Malformed},
		{`"_sd":[DIGEST],"issuer":"j"`, member, Malformed},
		{`"_sd":[DIGEST],"exp":0`, member, Expired},
		{`"_sd":[DIGEST],"aud":"elsewhere"`, member, WrongAudience},
		{`"_sd":[DIGEST]`, `["salt","a",` + strings.Repeat("[", 99) + strings.Repeat("]", 99) + `]`, Malformed},
	} {
		parts := strings.Split(crafted(test.claims, test.disclosure), separator)
		if err := verify(bound(holderKey, bindingType, shop, parts[0], parts[1]), now); refusal.CodeOf(err) != test.want {
			t.Errorf("%s with %.30s: got %v, want %q", test.claims, test.disclosure, err, test.want)
		}
	}
}

func TestNoClaimIsShownWithoutConsent(t *testing.T) {
	inner := jws.Encode([]byte(`["salt","method","video"]`))
	c := ok(Parse(crafted(`"_sd":[DIGEST]`, `["salt","check",{"place":"Bern","_sd":["`+digestOf(crypto.SHA256, inner)+`"]}]`) + inner + separator))
	if _, err := c.Present(holderKey, []string{"check.method"}, shop, now); refusal.CodeOf(err) != NeedsConsent {
		t.Errorf("a claim that drags another along gives %v", err)
	}
	if got := shown(ok(Parse(ok(c.Present(holderKey, []string{"check.place"}, shop, now))))); got != `check={"place":"Bern"}` {
		t.Errorf("the presentation shows %s", got)
	}
}

func FuzzDisclosures(f *testing.F) {
	f.Add(`"_sd":[DIGEST]`, `["salt","a",{"b":[1,{"...":"x"}]}]`, "")
	f.Add(`"vc":{"credentialSubject":{"a":[{"...":DIGEST}]},"credentialStatus":[{}]}`, `["salt",null]`, "e30.e30.")
	f.Fuzz(func(t *testing.T, claims, disclosure, tail string) {
		c, err := Parse(crafted(claims, disclosure) + tail)
		if err != nil {
			if refusal.CodeOf(err) == "" {
				t.Fatalf("an error has no code: %v", err)
			}
			return
		}
		if shown(c); !json.Valid(c.Payload) || c.Verify(shop, now, issuerKey.Public()) == nil {
			t.Fatalf("%s passes with no binding, or is not JSON", c.Payload)
		}
	})
}
