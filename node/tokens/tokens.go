// Package tokens gives identities that meet a policy a few blind tokens in each
// period (RFC 9474). A token binds a fresh key, and its issuer can't tell whose
// it was. Issuer and Wallet are the two sides.
package tokens

import (
	"crypto/rsa"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/big"
	"regexp"

	"github.com/cloudflare/circl/blindsign/blindrsa"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
)

// The ways in which this package refuses.
const (
	Malformed    refusal.Code = wire.CodeMalformed
	Unreachable  refusal.Code = wire.CodeUnreachable
	OtherNetwork refusal.Code = wire.CodeOtherNetwork
	OtherIssuer  refusal.Code = "other_issuer"
	BadIssuer    refusal.Code = "bad_issuer"
	NoPublicURL  refusal.Code = "no_public_url"
	NoSuchOffer  refusal.Code = "no_such_offer"
	NoSuchToken  refusal.Code = "no_such_token"
	BadSignature refusal.Code = "bad_signature"
	Stale        refusal.Code = "stale_request"
	Denied       refusal.Code = "denied"
	OverQuota    refusal.Code = "over_quota"
	PeriodOver   refusal.Code = "period_over"
	TwoKeys      refusal.Code = "two_keys"
	BadToken     refusal.Code = "bad_token"
	WrongKey     refusal.Code = "wrong_key"
	Expired      refusal.Code = "token_expired"
	Spent        refusal.Code = "token_spent"
	Full         refusal.Code = "tokens_full"
)

const (
	variant      = blindrsa.SHA384PSSRandomized
	modulusBytes = 256
	exponent     = 65537
	prefixBytes  = 32

	maxBatch         = 16
	minPeriodSeconds = 60
	maxPeriodSeconds = 366 * 24 * 3600
)

var offerName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,39}$`)

func checkName(name string) error {
	if !offerName.MatchString(name) {
		return refusal.New(Malformed, "an offer's name has 1 to 40 lower-case letters, digits or hyphens, and starts with no hyphen; %.50q does not", name)
	}
	return nil
}

// checkPeriod also keeps the sums in End and Expiry from overflowing.
func checkPeriod(p wire.TokenPeriod) error {
	if p.Seconds < minPeriodSeconds || p.Seconds > maxPeriodSeconds || p.Start < 0 || p.Start >= 1<<53 || p.Start%p.Seconds != 0 {
		return refusal.New(Malformed, "a period lasts from a minute to 366 days, and starts at a multiple of its length")
	}
	return checkName(p.Offer)
}

func checkCount(count int) error {
	if count < 1 || count > maxBatch {
		return refusal.New(Malformed, "one request is for 1 to %d tokens, not %d", maxBatch, count)
	}
	return nil
}

func publicKey(modulus []byte) *rsa.PublicKey {
	return &rsa.PublicKey{N: new(big.Int).SetBytes(modulus), E: exponent}
}

func fingerprint(modulus []byte) string {
	sum := sha256.Sum256(modulus)
	return hex.EncodeToString(sum[:])
}

// heading starts all that is signed. It parts from the "repute:" of events and
// the "repute-signin:" of sign-ins, so no signature holds for two purposes.
func heading(purpose string, p wire.TokenPeriod) []byte {
	return fmt.Appendf(nil, "repute-token-%s:%s\n%s\n%s\n%d\n%d\n", purpose, p.Network, p.Issuer, p.Offer, p.Start, p.Seconds)
}

// requestMessage is what an identity signs to ask for tokens.
func requestMessage(r wire.TokenRequest) []byte {
	message := fmt.Appendf(heading("request", r.Period), "%d\n%s\n", r.ExpiresAt, r.From)
	for _, blinded := range r.Blinded {
		message = fmt.Appendf(message, "%x\n", blinded)
	}
	return message
}

// tokenMessage is what the issuer signs unseen: RFC 9474's prepared message.
func tokenMessage(t wire.Token) []byte {
	return fmt.Appendf(nil, "%s%s%s\n", t.Prefix, heading("key", t.Period), t.Key)
}

// redemptionMessage is what a token's key signs to spend it.
func redemptionMessage(t wire.Token) []byte {
	return fmt.Appendf(heading("redeem", t.Period), "%s\n%x\n", t.Key, t.Prefix)
}
