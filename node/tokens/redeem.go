package tokens

import (
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/cloudflare/circl/blindsign/blindrsa"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
)

const bindingPrefix = "tokens/bound/"

// bindingRecord holds the time until which a key is bound.
func bindingRecord(offer string, key identity.PublicKey) string {
	return bindingPrefix + offer + "/" + key.Account().String()
}

func utc(unix int64) string { return time.Unix(unix, 0).UTC().Format("2006-01-02 15:04:05 UTC") }

// Redeem spends a token and binds its key. It succeeds at most once for a token.
func (i *Issuer) Redeem(redemption wire.TokenRedemption) (wire.TokenBinding, error) {
	token := redemption.Token
	offer, err := i.offerFor(token.Period)
	if err != nil {
		return wire.TokenBinding{}, err
	}
	key, err := identity.ParseDID(token.Key)
	if err != nil || len(token.Prefix) != prefixBytes {
		return wire.TokenBinding{}, refusal.New(Malformed, "a token has a did:key and a prefix of %d bytes", prefixBytes)
	}
	if err := key.Verify(redemptionMessage(token), redemption.Sig); err != nil {
		return wire.TokenBinding{}, refusal.New(WrongKey, "only the token's own key can redeem it: %v", err)
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	if err := i.verify(token); err != nil {
		return wire.TokenBinding{}, err
	}
	mark := fmt.Sprintf("%sspent/%x", periodPrefix(token.Period), sha256.Sum256(tokenMessage(token)))
	spent, _, err := load[bool](i.local, mark)
	if err != nil {
		return wire.TokenBinding{}, err
	}
	if spent {
		return wire.TokenBinding{}, refusal.New(Spent, "the token has been redeemed already; `repute token bound` says whether its key is still bound")
	}
	// The binding goes first. A kill between the two then leaves a token that can
	// only repeat it, where the other order would spend one for nothing.
	until, err := i.bind(bindingRecord(offer.Name, key), token.Period.Expiry()+offer.BindingPeriods*token.Period.Seconds)
	if err == nil {
		err = save(i.local, mark, true)
	}
	if err != nil {
		return wire.TokenBinding{}, err
	}
	return wire.TokenBinding{Offer: offer.Name, Key: token.Key, Bound: true, Until: until}, nil
}

func (i *Issuer) verify(token wire.Token) error {
	if i.now().Unix() >= token.Period.Expiry() {
		return refusal.New(Expired, "the token expired at %s; get a new one", utc(token.Period.Expiry()))
	}
	key, err := i.key(token.Period)
	if err != nil {
		return err
	}
	if key == nil {
		return refusal.New(BadToken, "this node has no key for the token's period")
	}
	verifier, err := blindrsa.NewVerifier(variant, &key.PublicKey)
	if err != nil {
		return err
	}
	if verifier.Verify(tokenMessage(token), token.Signature) != nil {
		return refusal.New(BadToken, "this node did not sign that token")
	}
	return nil
}

// bind never shortens a binding, and returns its end.
func (i *Issuer) bind(record string, until int64) (int64, error) {
	if err := i.sweep(); err != nil {
		return 0, err
	}
	before, _, err := load[int64](i.local, record)
	if err != nil || before >= until {
		return before, err
	}
	if err := save(i.local, expiring(until)+record, true); err != nil {
		return 0, err
	}
	return until, save(i.local, record, until)
}

// unbind leaves a binding that a later token has renewed.
func (i *Issuer) unbind(record string, now int64) error {
	until, _, err := load[int64](i.local, record)
	if err != nil || until > now {
		return err
	}
	return i.local.Delete([]byte(record))
}

// Binding says whether a key, as a did:key or in hex, is bound under an offer.
func (i *Issuer) Binding(offer, key string) (wire.TokenBinding, error) {
	parsed, err := identity.Parse(key)
	if err != nil {
		return wire.TokenBinding{}, refusal.New(Malformed, "key: %v", err)
	}
	if _, err := i.offer(offer); err != nil {
		return wire.TokenBinding{}, err
	}
	binding := wire.TokenBinding{Offer: offer, Key: parsed.DID()}
	until, _, err := load[int64](i.local, bindingRecord(offer, parsed))
	if until > i.now().Unix() {
		binding.Bound, binding.Until = true, until
	}
	return binding, err
}
