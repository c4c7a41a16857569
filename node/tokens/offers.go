package tokens

import (
	"cmp"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/store"
)

const (
	offerPrefix = "tokens/offer/"

	maxOffers             = 32
	maxPerPeriod          = 100
	defaultBindingPeriods = 12
	maxBindingPeriods     = 400
	// maxIssued bounds the tokens of one offer and period, and so their records.
	maxIssued = 100_000
)

// Issuer signs and redeems tokens. It is safe for concurrent use, and starts no
// goroutine.
type Issuer struct {
	gate   signin.Gate
	local  *store.Local
	origin string
	now    func() time.Time
	limit  int

	// mu makes each check and the write that follows it one step.
	mu     sync.Mutex
	issued map[string]tally // by offer
}

// NewIssuer returns the issuer that the world reaches at origin. With an empty
// origin it keeps offers, but serves none.
func NewIssuer(gate signin.Gate, local *store.Local, origin string) *Issuer {
	return &Issuer{gate: gate, local: local, origin: origin, now: time.Now, limit: maxIssued, issued: map[string]tally{}}
}

// Offers lists the offers by name.
func (i *Issuer) Offers() ([]wire.TokenOffer, error) {
	return loadAll[wire.TokenOffer](i.local, offerPrefix)
}

// SetOffer makes an offer or changes it. A bad policy is a *policy.Error.
func (i *Issuer) SetOffer(offer wire.TokenOffer) (wire.TokenOffer, error) {
	offer.Policy = cmp.Or(offer.Policy, policy.Default)
	offer.BindingPeriods = cmp.Or(offer.BindingPeriods, defaultBindingPeriods)
	if err := cmp.Or(checkOffer(offer), i.checkOrigin()); err != nil {
		return offer, err
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	offers, err := i.Offers()
	if err != nil {
		return offer, err
	}
	others := 0
	for _, old := range offers {
		if old.Name != offer.Name {
			others++
		} else if old.PeriodSeconds != offer.PeriodSeconds {
			return offer, refusal.New(Malformed, "%s has a period of %s, and another would show wallets a second key; keep it, or choose a new name", old.Name, time.Duration(old.PeriodSeconds)*time.Second)
		}
	}
	if others >= maxOffers {
		return offer, refusal.New(Full, "a node makes at most %d offers; withdraw one first", maxOffers)
	}
	return offer, save(i.local, offerPrefix+offer.Name, offer)
}

func checkOffer(offer wire.TokenOffer) error {
	switch {
	case offer.PerPeriod < 1 || offer.PerPeriod > maxPerPeriod:
		return refusal.New(Malformed, "an offer gives 1 to %d tokens in a period, not %d", maxPerPeriod, offer.PerPeriod)
	case offer.BindingPeriods < 1 || offer.BindingPeriods > maxBindingPeriods:
		return refusal.New(Malformed, "a key stays bound for 1 to %d periods, not %d", maxBindingPeriods, offer.BindingPeriods)
	}
	_, err := policy.Compile(offer.Policy)
	return cmp.Or(checkPeriod(wire.TokenPeriod{Offer: offer.Name, Seconds: offer.PeriodSeconds}), err)
}

func (i *Issuer) checkOrigin() error {
	if i.origin == "" {
		return refusal.New(NoPublicURL, "holders have no address for this node; its owner must restart it with --public 127.0.0.1:PORT, and with --public-url URL behind a TLS proxy")
	}
	return nil
}

// Withdraw ends an offer. Its other records stay until they expire, so making it
// again with the same period resets no quota and revives no spent token.
func (i *Issuer) Withdraw(name string) (wire.TokenOffer, error) {
	i.mu.Lock()
	defer i.mu.Unlock()
	offer, err := i.offer(name)
	if err != nil {
		return offer, err
	}
	delete(i.issued, name)
	return offer, i.local.Delete([]byte(offerPrefix + name))
}

func (i *Issuer) offer(name string) (wire.TokenOffer, error) {
	if err := checkName(name); err != nil {
		return wire.TokenOffer{}, err
	}
	offer, found, err := load[wire.TokenOffer](i.local, offerPrefix+name)
	if err == nil && !found {
		err = refusal.New(NoSuchOffer, "this node has no offer named %s", name)
	}
	return offer, err
}

// offerFor returns the offer of a period that someone else names.
func (i *Issuer) offerFor(p wire.TokenPeriod) (wire.TokenOffer, error) {
	network := i.gate.Genesis().HexID()
	switch err := cmp.Or(checkPeriod(p), i.checkOrigin()); {
	case err != nil:
		return wire.TokenOffer{}, err
	case p.Network != network:
		return wire.TokenOffer{}, refusal.New(OtherNetwork, "that is for network %.12q, and this is network %.12s", p.Network, network)
	case p.Issuer != i.origin:
		return wire.TokenOffer{}, refusal.New(OtherIssuer, "that is for the issuer %.200q, and this is %s", p.Issuer, i.origin)
	}
	return i.offer(p.Offer)
}
