package tokens

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"strings"

	"github.com/repute-net/repute/node/wire"
)

const (
	// expiringPrefix is followed by the time at which a record may go, so that a
	// sweep reads only what it removes.
	expiringPrefix = "tokens/until/"
	// sweepBatch is more than any one request adds.
	sweepBatch = 8
)

func expiring(at int64) string { return fmt.Sprintf("%s%016x/", expiringPrefix, at) }

// periodPrefix is followed by "grant/", "key" or "spent/". A sweep so takes the
// key before any spent mark, and a clock set back revives no token.
func periodPrefix(p wire.TokenPeriod) string {
	return fmt.Sprintf("%s%s/%d/", expiring(p.Expiry()), p.Offer, p.Seconds)
}

// Terms describes an offer's present period, and makes its key if there is none.
func (i *Issuer) Terms(name string) (wire.TokenTerms, error) {
	i.mu.Lock()
	defer i.mu.Unlock()
	offer, err := i.offer(name)
	if err == nil {
		err = i.checkOrigin()
	}
	if err != nil {
		return wire.TokenTerms{}, err
	}
	now := i.now().Unix()
	period := wire.TokenPeriod{
		Network: i.gate.Genesis().HexID(), Issuer: i.origin, Offer: name,
		Start: now - now%offer.PeriodSeconds, Seconds: offer.PeriodSeconds,
	}
	key, err := i.key(period)
	if err == nil && key == nil {
		key, err = i.makeKey(period)
	}
	if err != nil {
		return wire.TokenTerms{}, err
	}
	modulus := key.N.Bytes()
	return wire.TokenTerms{Period: period, Policy: offer.Policy, PerPeriod: offer.PerPeriod, Modulus: modulus, Fingerprint: fingerprint(modulus)}, nil
}

// key returns nil if the period has none.
func (i *Issuer) key(p wire.TokenPeriod) (*rsa.PrivateKey, error) {
	der, err := i.local.Get([]byte(periodPrefix(p) + "key"))
	if err != nil || len(der) == 0 {
		return nil, err
	}
	return x509.ParsePKCS1PrivateKey(der)
}

func (i *Issuer) makeKey(p wire.TokenPeriod) (*rsa.PrivateKey, error) {
	if err := i.sweep(); err != nil {
		return nil, err
	}
	key, err := rsa.GenerateKey(rand.Reader, 8*modulusBytes)
	if err != nil {
		return nil, err
	}
	return key, i.local.Put([]byte(periodPrefix(p)+"key"), x509.MarshalPKCS1PrivateKey(key))
}

// sweep removes a few expired records. Whatever adds a record calls it first.
func (i *Issuer) sweep() error {
	now, removed := i.now().Unix(), 0
	alive := expiring(now + 1)
	return i.local.Scan([]byte(expiringPrefix), nil, func(key, _ []byte) (bool, error) {
		if string(key) >= alive {
			return false, nil
		}
		if name := string(key[len(alive):]); strings.HasPrefix(name, bindingPrefix) {
			if err := i.unbind(name, now); err != nil {
				return false, err
			}
		}
		removed++
		return removed < sweepBatch, i.local.Delete(key)
	})
}
