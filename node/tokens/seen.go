package tokens

import (
	"fmt"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
)

const (
	seenPrefix = "tokens/seen/"
	maxSeen    = 1000
	// skewSeconds is small, as an issuer could sort holders by the period it names.
	skewSeconds = 60
)

// seen is the key that an issuer showed for a period.
type seen struct {
	Period      wire.TokenPeriod `json:"period"`
	Fingerprint string           `json:"fingerprint"`
}

func (s seen) record() string {
	return fmt.Sprintf("%s%s %s %d", seenPrefix, s.Period.Issuer, s.Period.Offer, s.Period.Start)
}

// clashes is also true of overlapping periods, since their lengths would tag a
// holder as well as their keys.
func (s seen) clashes(other seen) bool {
	a, b := s.Period, other.Period
	return s != other && a.Issuer == b.Issuer && a.Offer == b.Offer && a.Start < b.End() && b.Start < a.End()
}

// accept checks terms before the holder is named, and remembers their key.
func (w *Wallet) accept(terms wire.TokenTerms, pinned string) error {
	period, now, network := terms.Period, w.now().Unix(), w.holder.Genesis().HexID()
	switch {
	case period.Network != network:
		return refusal.New(OtherNetwork, "%s is on network %.12s, and this node is on %.12s", period.Issuer, period.Network, network)
	case now < period.Start-skewSeconds || now >= period.End()+skewSeconds:
		return refusal.New(BadIssuer, "%s shows a period from %s to %s, which is not now; check this machine's clock", period.Issuer, utc(period.Start), utc(period.End()))
	case pinned != "" && pinned != terms.Fingerprint:
		return refusal.New(TwoKeys, "%s shows the key %s, not the one that you gave; it was not told who you are", period.Issuer, terms.Fingerprint)
	}
	all, err := loadAll[seen](w.local, seenPrefix)
	if err != nil {
		return err
	}
	shown, others := seen{period, terms.Fingerprint}, 0
	for _, old := range all {
		switch {
		case old.clashes(shown):
			return refusal.New(TwoKeys, "%s has shown two keys for one period, %s and now %s, which could tell its holders apart; it was not told who you are", period.Issuer, old.Fingerprint, shown.Fingerprint)
		case now >= old.Period.End()+skewSeconds:
			if err := w.local.Delete([]byte(old.record())); err != nil {
				return err
			}
		case old != shown:
			others++
		}
	}
	if others >= maxSeen {
		return refusal.New(Full, "a wallet remembers the keys of at most %d running periods; wait for one to end", maxSeen)
	}
	return save(w.local, shown.record(), shown)
}
