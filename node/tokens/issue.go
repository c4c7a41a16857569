package tokens

import (
	"bytes"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/cloudflare/circl/blindsign/blindrsa"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
)

// grant holds the hash of each blinded message that one account has had signed in
// one period. Signing one again gives the same bytes, and so is free.
type grant []string

// tally is how many tokens a period has issued.
type tally struct {
	period wire.TokenPeriod
	count  int
}

// Issue judges a request, counts it durably, and only then signs. It grants all
// of a request or none.
func (i *Issuer) Issue(request wire.TokenRequest) (wire.TokenGrant, error) {
	offer, err := i.offerFor(request.Period)
	if err != nil {
		return wire.TokenGrant{}, err
	}
	from, err := i.authenticate(request)
	if err != nil {
		return wire.TokenGrant{}, err
	}
	// A light node asks its peers for these, so they come before the lock.
	account, err := i.gate.AccountOf(from)
	if err != nil {
		return wire.TokenGrant{}, err
	}
	denial := i.judge(from, offer)
	key, left, err := i.count(request, offer, account, denial)
	if err != nil {
		return wire.TokenGrant{}, err
	}
	answer := wire.TokenGrant{Left: left}
	for _, blinded := range request.Blinded {
		signature, err := blindrsa.NewSigner(key).BlindSign(blinded)
		if err != nil {
			return wire.TokenGrant{}, fmt.Errorf("signing a token: %w", err)
		}
		answer.Signatures = append(answer.Signatures, signature)
	}
	return answer, nil
}

func (i *Issuer) authenticate(request wire.TokenRequest) (from identity.PublicKey, err error) {
	if err := checkCount(len(request.Blinded)); err != nil {
		return from, err
	}
	if now := i.now(); request.ExpiresAt <= now.Unix() || request.ExpiresAt > now.Add(proof.MaxLifetime).Unix() {
		return from, refusal.New(Stale, "a request must expire within the next %s; check the clock, and ask again", proof.MaxLifetime)
	}
	if from, err = identity.DecodeDID(request.From); err != nil {
		return from, refusal.New(Malformed, "from: %v", err)
	}
	if err := from.Verify(requestMessage(request), request.Sig); err != nil {
		return from, refusal.New(BadSignature, "the request is not signed by its key: %v", err)
	}
	return from, nil
}

// judge returns nil if the key may have new tokens.
func (i *Issuer) judge(key identity.PublicKey, offer wire.TokenOffer) error {
	compiled, err := policy.Compile(offer.Policy)
	if err != nil {
		return fmt.Errorf("the policy of %s can't be judged here, so make the offer again: %w", offer.Name, err)
	}
	verdict, err := i.gate.Judge(key, compiled)
	if err != nil {
		return err
	}
	if !verdict.Allowed {
		return refusal.New(Denied, "denied: %s", strings.Join(slices.Concat(verdict.Reasons, verdict.Help), "; "))
	}
	// Keys are free, so a quota means nothing without this, whatever the policy.
	id, err := i.gate.Behind(key.Account())
	if err == nil && id == nil {
		err = refusal.New(Denied, "denied: the key speaks for no registered identity")
	}
	return err
}

// count charges an account for the messages that it has not had signed before. A
// denial stops only those, so that a lost answer can always be had again.
func (i *Issuer) count(request wire.TokenRequest, offer wire.TokenOffer, account identity.Account, denial error) (key *rsa.PrivateKey, left int, err error) {
	i.mu.Lock()
	defer i.mu.Unlock()
	period, now := request.Period, i.now().Unix()
	over := refusal.New(PeriodOver, "this node issues nothing for that period now; ask again for the present one")
	if key, err = i.key(period); err != nil {
		return nil, 0, err
	}
	if key == nil || now >= period.Expiry() {
		return nil, 0, over
	}
	record := periodPrefix(period) + "grant/" + account.String()
	before, _, err := load[grant](i.local, record)
	if err != nil {
		return nil, 0, err
	}
	after, err := before.with(request.Blinded, key)
	switch {
	case err != nil || len(after) == len(before):
		return key, max(0, offer.PerPeriod-len(before)), err
	case denial != nil:
		return nil, 0, denial
	case now < period.Start || now >= period.End() || period.Seconds != offer.PeriodSeconds:
		return nil, 0, over
	case len(after) > offer.PerPeriod:
		return nil, 0, refusal.New(OverQuota, "this identity has %d of its %d tokens left until %s", max(0, offer.PerPeriod-len(before)), offer.PerPeriod, utc(period.End()))
	}
	if err := i.reserve(period, len(after)-len(before)); err != nil {
		return nil, 0, err
	}
	return key, offer.PerPeriod - len(after), save(i.local, record, after)
}

func (g grant) with(messages [][]byte, key *rsa.PrivateKey) (grant, error) {
	all := slices.Clone(g)
	for _, blinded := range messages {
		if len(blinded) != modulusBytes || bytes.Compare(blinded, key.N.Bytes()) >= 0 {
			return nil, refusal.New(Malformed, "a blinded message is a number of %d bytes below the period's modulus", modulusBytes)
		}
		sum := sha256.Sum256(blinded)
		if hash := hex.EncodeToString(sum[:]); !slices.Contains(all, hash) {
			all = append(all, hash)
		}
	}
	return all, nil
}

// reserve makes room for more tokens in a period.
func (i *Issuer) reserve(period wire.TokenPeriod, more int) error {
	issued := i.issued[period.Offer]
	if issued.period != period {
		grants, err := loadAll[grant](i.local, periodPrefix(period)+"grant/")
		if err != nil {
			return err
		}
		issued = tally{period: period}
		for _, g := range grants {
			issued.count += len(g)
		}
		i.issued[period.Offer] = issued
	}
	if issued.count+more > i.limit {
		return refusal.New(OverQuota, "the offer has issued all %d tokens of this period; ask again after %s", i.limit, utc(period.End()))
	}
	i.issued[period.Offer] = tally{period, issued.count + more}
	return i.sweep()
}
