package tokens

import (
	"crypto/rand"
	"crypto/sha3"
	"strings"

	"github.com/cloudflare/circl/blindsign/blindrsa"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
)

const (
	heldPrefix = "tokens/held/"
	idLength   = 10
)

// held is the wallet's record of one token.
type held struct {
	ID      string          `json:"id"`
	State   wire.TokenState `json:"state"`
	File    wire.TokenFile  `json:"file"`
	Modulus []byte          `json:"modulus"`
	// Seed gives the salt and the blinding factor, since circl's state can't be
	// stored. It links the token to its request, so it goes once the token is signed.
	Seed string `json:"seed,omitempty"`
}

// newHeld starts a token for the named key or, with none, for a new one.
func newHeld(terms wire.TokenTerms, named identity.PublicKey) (held, error) {
	h := held{ID: strings.ToLower(rand.Text()[:idLength]), State: wire.TokenPending, Modulus: terms.Modulus, Seed: rand.Text() + rand.Text()}
	if named.IsZero() {
		key, err := identity.Generate(identity.P256)
		if err != nil {
			return h, err
		}
		pem, err := key.MarshalPEM()
		if err != nil {
			return h, err
		}
		named, h.File.PrivateKey = key.Public(), string(pem)
	}
	h.File.Token = wire.Token{Period: terms.Period, Key: named.DID(), Prefix: make([]byte, prefixBytes)}
	_, err := rand.Read(h.File.Token.Prefix)
	return h, err
}

func (h held) period() wire.TokenPeriod { return h.File.Token.Period }

// blind returns the same message each time, and what unblinds its signature.
func (h held) blind() (blinded []byte, unblind func([]byte) ([]byte, error), err error) {
	client, err := blindrsa.NewClient(variant, publicKey(h.Modulus))
	if err != nil {
		return nil, nil, err
	}
	random := sha3.NewSHAKE256()
	if _, err := random.Write([]byte(h.Seed)); err != nil {
		return nil, nil, err
	}
	blinded, state, err := client.Blind(random, tokenMessage(h.File.Token))
	return blinded, func(signature []byte) ([]byte, error) { return client.Finalize(state, signature) }, err
}

// lapsed is false for a token whose key may be in use somewhere.
func (h held) lapsed(now int64) bool {
	return now >= h.period().Expiry() && (h.State == wire.TokenPending || h.State == wire.TokenReady)
}

func (h held) describe(now int64) wire.HeldToken {
	if h.lapsed(now) {
		h.State = wire.TokenExpired
	}
	return wire.HeldToken{
		ID: h.ID, Issuer: h.period().Issuer, Offer: h.period().Offer, Key: h.File.Token.Key,
		Fingerprint: fingerprint(h.Modulus), State: h.State, ExpiresAt: h.period().Expiry(),
	}
}
