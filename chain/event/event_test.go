package event

import (
	"bytes"
	"crypto/ed25519"
	"crypto/elliptic"
	"encoding/json"
	"fmt"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gowebpki/jcs"
	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

var (
	network = [32]byte{0xab}
	alice   = identity.FromSeed(identity.P256, [32]byte{1})
	bob     = identity.FromSeed(identity.Ed25519, [32]byte{2})
	carol   = identity.FromSeed(identity.MLDSA65, [32]byte{3})
	issued  = time.Date(2026, 12, 18, 20, 12, 45, 999, time.FixedZone("", 3600))
	full    = Draft{
		Type: "vouch", To: bob.Public(), Ctx: "a \"b\"\n<é>", Epoch: "2026-12", PayloadCID: ID{1}.String(),
		Body: json.RawMessage(`{"a":1,"sig":"decoy"}`),
	}
)

func signed(key *identity.PrivateKey, d Draft) *Event {
	return must(Sign(network, key, d, issued, Nonce{3}))
}

// withField returns e's canonical JSON with one field set, or left out if the
// value is empty.
func withField(e *Event, name, value string) []byte {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(e.Bytes(), &fields); err != nil {
		panic(err)
	}
	if fields[name] = json.RawMessage(value); value == "" {
		delete(fields, name)
	}
	return must(jcs.Transform(must(json.Marshal(fields))))
}

func TestSignedEventDecodesToItsDraft(t *testing.T) {
	for _, key := range []*identity.PrivateKey{alice, bob, carol} {
		for _, draft := range []Draft{full, {Type: "presence"}} {
			raw := bytes.Clone(signed(key, draft).Bytes())
			e := must(Decode(raw))
			clear(raw) // gossip may reuse its buffer
			if !reflect.DeepEqual(e.Draft, draft) || e.From != key.Public() || e.IssuedAt != issued.Unix() || e.Nonce != (Nonce{3}) {
				t.Errorf("got %+v", e)
			}
			if err := e.Verify(network); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestEventBetweenMLDSAKeysLeavesRoomForABody(t *testing.T) {
	filled := func(size int) Draft {
		body := fmt.Appendf(nil, `{"a":%q}`, strings.Repeat("x", size-len(`{"a":""}`)))
		return Draft{Type: "vouch", To: identity.FromSeed(identity.MLDSA65, [32]byte{4}).Public(), Body: body}
	}
	e := signed(carol, filled(6400))
	if err := e.Verify(network); err != nil || e.To != filled(10).To {
		t.Errorf("got an event to %v: %v", e.To, err)
	}
	if err := e.Verify([32]byte{0xac}); refusal.CodeOf(err) != BadSignature || len(err.Error()) > 300 {
		t.Errorf("on another network: got %.400v", err)
	}
	if _, err := Sign(network, carol, filled(6600), issued, Nonce{}); refusal.CodeOf(err) != TooLarge {
		t.Errorf("past the limit: got %v", err)
	}
}

func TestSignatureCoversTheNetworkAndTheEventWithoutSig(t *testing.T) {
	e := signed(bob, full)
	message := fmt.Appendf(nil, "repute:%x\n%s", network, withField(e, "sig", ""))
	if !ed25519.Verify(bob.Public().Bytes(), message, e.sig) {
		t.Errorf("the signature is not over %s", message)
	}
	if err := e.Verify([32]byte{0xac}); refusal.CodeOf(err) != BadSignature || !strings.Contains(err.Error(), "another network") {
		t.Errorf("on another network: got %v", err)
	}
}

func TestNoChangedByteGoesUnnoticed(t *testing.T) {
	raw := signed(alice, full).Bytes()
	for i := range raw {
		altered := bytes.Clone(raw)
		altered[i] ^= 1
		e, err := Decode(altered)
		if err == nil {
			err = e.Verify(network)
		}
		if refusal.CodeOf(err) == "" {
			t.Errorf("got %v for %s", err, altered)
		}
	}
}

func TestHighSHasItsOwnCode(t *testing.T) {
	e := signed(alice, full)
	sig := bytes.Clone(e.sig)
	s := new(big.Int).SetBytes(sig[32:])
	s.Sub(elliptic.P256().Params().N, s).FillBytes(sig[32:])
	mirrored := must(Decode(withField(e, "sig", `"`+base64url.EncodeToString(sig)+`"`)))
	if err := mirrored.Verify(network); refusal.CodeOf(err) != HighS {
		t.Errorf("got %v", err)
	}
}

func TestBadFieldIsRefusedByName(t *testing.T) {
	e := signed(alice, full)
	sig := base64url.EncodeToString(e.sig)
	spareBits := sig[:85] + string(rune(sig[85]+1))
	for name, values := range map[string][]string{
		"body":       {`null`, `[]`, `"x"`},
		"ctx":        {`""`, `1`, `"` + strings.Repeat("a", maxLabelBytes+1) + `"`},
		"epoch":      {`""`, `null`},
		"payloadCID": {`""`, `{}`},
		"from":       {``, `""`, `"` + alice.Public().Hex() + `"`, `" ` + alice.Public().DID() + `"`},
		"to":         {`""`, `null`, `"did:key:z6Mk"`},
		"type":       {``, `""`, `10`, `"Vouch"`, `"a\u001bb"`, `"` + strings.Repeat("a", maxTypeBytes+1) + `"`},
		"nonce":      {``, `1`, `"AAAA"`, `"AAAAAAAAAAAAAAAAAA"`, `"AAAAAAAAAAAAAAA+"`, `"AAAAAAAA\nAAAAAAAA"`},
		"sig":        {``, `""`, `1`, `"` + sig + `=="`, `"` + sig + `\n"`, `"` + spareBits + `"`},
		"issuedAt": {
			``, `1797621165`, `"2026-12-18T19:12:45.0Z"`, `"2026-12-18T19:12:45+00:00"`, `"2026-12-18T20:12:45+01:00"`,
			`"2026-12-18t19:12:45z"`, `"2026-12-18T9:12:45Z"`, `"2026-02-30T19:12:45Z"`, `"2026-12-31T23:59:60Z"`,
		},
		"fee":  {`1`},
		"Type": {`"vouch"`},
	} {
		for _, value := range values {
			_, err := Decode(withField(e, name, value))
			if refusal.CodeOf(err) != Malformed || !strings.Contains(err.Error(), `"`+name+`"`) {
				t.Errorf("%s = %.40s: got %v", name, value, err)
			}
		}
	}
}

func TestOnlyCanonicalBytesDecode(t *testing.T) {
	raw := string(signed(alice, full).Bytes())
	for _, respelled := range []string{
		raw + "\n",
		strings.Replace(raw, `"a":1`, `"a":1.0`, 1),
		strings.Replace(raw, `"a":1,"sig":"decoy"`, `"sig":"decoy","a":1`, 1),
		strings.Replace(raw, `vouch`, `\u0076ouch`, 1),
	} {
		if _, err := Decode([]byte(respelled)); refusal.CodeOf(err) != NotCanonical {
			t.Errorf("got %v for %s", err, respelled)
		}
		if got := must(Canonicalize([]byte(respelled))); string(got) != raw {
			t.Errorf("canonicalized to %s", got)
		}
	}
	for _, other := range []string{``, `{}`, `null`, `[` + raw + `]`, raw[:len(raw)-1] + `,"type":"vouch"}`} {
		if _, err := Decode([]byte(other)); refusal.CodeOf(err) != Malformed {
			t.Errorf("got %v for %s", err, other)
		}
	}
}

func TestLimitIsExactlyMaxBytes(t *testing.T) {
	padded := func(n int) Draft {
		return Draft{Type: "note", Body: fmt.Appendf(nil, `{ "a": %q }`, strings.Repeat("a", n))}
	}
	room := MaxBytes - len(signed(bob, padded(0)).Bytes())
	if size := len(signed(bob, padded(room)).Bytes()); size != MaxBytes {
		t.Errorf("got %d bytes", size)
	}
	if _, err := Sign(network, bob, padded(room+1), issued, Nonce{}); refusal.CodeOf(err) != TooLarge {
		t.Errorf("got %v", err)
	}
}

func TestSignRefusesWhatPeersWould(t *testing.T) {
	for _, draft := range []Draft{
		{}, {Type: "a", Ctx: "\xff"}, {Type: "a", Body: []byte(`[]`)}, {Type: "a", Body: []byte(`{},"ctx":"smuggled"`)},
	} {
		if _, err := Sign(network, bob, draft, issued, NewNonce()); refusal.CodeOf(err) != Malformed {
			t.Errorf("%+v: got %v", draft, err)
		}
	}
}

func TestIDIsTheJSONCIDOfTheBytes(t *testing.T) {
	e := signed(alice, full)
	const jsonCodec, sha256Code = 0x0200, 0x12
	want := must(cid.V1Builder{Codec: jsonCodec, MhType: sha256Code}.Sum(e.Bytes())).String()
	var back ID
	if err := json.Unmarshal(must(json.Marshal(e.ID())), &back); err != nil || back != e.ID() || back.String() != want {
		t.Errorf("got %s (%v), want %s", back, err, want)
	}
}

func FuzzParseID(f *testing.F) {
	good := ID{1}.String()
	for _, text := range []string{good, "", "b", good[:60], good + "a", good[:60] + "b", "bb" + good[2:], strings.ToUpper(good)} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if id, err := ParseID(text); err == nil && id.String() != text {
			t.Errorf("%q is a second spelling of %s", text, id)
		}
	})
}

func FuzzDecode(f *testing.F) {
	f.Add(signed(alice, full).Bytes())
	f.Add(signed(bob, Draft{Type: "presence"}).Bytes())
	f.Fuzz(func(t *testing.T, raw []byte) {
		e, err := Decode(raw)
		if err != nil {
			if refusal.CodeOf(err) == "" {
				t.Errorf("not a refusal: %v", err)
			}
			return
		}
		if !bytes.Equal(must(jcs.Transform(raw)), raw) {
			t.Errorf("accepted %q, which is not canonical", raw)
		}
		if unsigned := string(e.raw[:e.sigStart]) + string(e.raw[e.sigEnd:]); unsigned != string(withField(e, "sig", "")) {
			t.Errorf("the signature of %s would cover %s", raw, unsigned)
		}
	})
}

var registration = Draft{
	Type: "identity_register",
	Body: fmt.Appendf(nil, `{"pow_nonce":"00000000000cf7ba","seed":"%x"}`, network),
}

func BenchmarkDecode(b *testing.B) {
	for _, key := range []*identity.PrivateKey{alice, carol} {
		raw := signed(key, registration).Bytes()
		b.Run(string(key.Public().Type()), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(Decode(raw))
			}
		})
	}
}

func BenchmarkVerify(b *testing.B) {
	for _, key := range []*identity.PrivateKey{alice, bob, carol} {
		e := signed(key, registration)
		b.Run(string(e.From.Type()), func(b *testing.B) {
			for b.Loop() {
				if err := e.Verify(network); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
