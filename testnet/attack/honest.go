package attack

import (
	"fmt"
	"math"

	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
)

const (
	// A newcomer with no invitation works for this long each day, at these hashes a second.
	patienceSeconds           = 600
	nativeHashes, browserHash = 20e6, 1e6

	poolFee        = 10 * credit.One
	credentialDays = 365
	statusList     = "urn:repute:attack"
	// emptyBlob stands for the issuer's status list, which no rule reads.
	emptyBlob = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku"
)

// open sets up the pool and the attacker's purse.
func (t *town) open() error {
	first := t.people[0].key
	if err := t.Do(first, pool.CreateDraft(honestPool, poolFee, pool.WholeShare/10)); err != nil {
		return err
	}
	if err := t.Register(t.purse); err != nil || t.budget.Credits == 0 {
		return err
	}
	return t.Do(first, credit.TransferDraft(t.purse.Public(), credit.Amount(t.budget.Credits)*credit.One))
}

// liveHonestly sends the community's events of one step.
func (t *town) liveHonestly() error {
	issuer := t.people[0].key
	t.editions++
	edition := credential.Announcement{Epoch: t.editions, URI: statusList, CID: emptyBlob}
	if err := t.Do(issuer, credential.AnnounceDraft(credential.IssuerOf(issuer.Public().Account()), edition, nil)); err != nil {
		return err
	}
	for n := range t.people {
		p := &t.people[n]
		err := t.join(p)
		if err == nil && p.joined && p.has != browserKey {
			if err = t.attest(n); err == nil {
				err = t.takePlace(n)
			}
		}
		if err != nil {
			return err
		}
	}
	if err := t.socialize(); err != nil {
		return err
	}
	return t.runNodes()
}

// join has a newcomer ask its friends for an invitation, or else work at the price of the moment.
func (t *town) join(p *person) (err error) {
	if p.joined || p.arrives > t.day {
		return nil
	}
	for _, friend := range p.ties {
		if by := &t.people[friend.to]; p.invitable && friend.rating >= 0 && by.signs() {
			if p.invited, err = t.invite(by.key, p.key); p.invited || err != nil {
				p.joined = p.invited
				return err
			}
		}
	}
	rate := nativeHashes
	if p.has == browserKey {
		rate = browserHash
	}
	p.worked += math.Ldexp(rate*patienceSeconds*float64(t.span), -t.price)
	if p.joined = p.worked >= p.luck; !p.joined {
		return nil
	}
	return t.Register(p.key)
}

// signs reports whether a person signs events for its friends.
func (p *person) signs() bool { return p.joined && p.has != browserKey && !p.corrupted }

// attest anchors a credential of personhood, and the next before that one expires.
func (t *town) attest(n int) (err error) {
	p, issuer := &t.people[n], t.people[0].key
	if !p.wantsProof || n == 0 || t.day-p.attested < credentialDays-2*longStep {
		return nil
	}
	p.attested = t.day
	a := credential.Attestation{
		Issuer: issuer.Public().String(), Holder: p.account(), Class: "personhood",
		List: statusList, Index: int64((t.day+historyDays)/(credentialDays-2*longStep)*maxHonest + n), Expires: t.Now().Add(credentialDays * day).Unix(),
	}
	if a.Signature, err = issuer.Sign(a.Statement(t.Network())); err != nil {
		return err
	}
	_, err = t.try(p.key, credential.AnchorDraft(a))
	return err
}

// takePlace joins the honest pool once dividends have paid for it.
func (t *town) takePlace(n int) error {
	p := &t.people[n]
	if !p.wantsPlace || n == 0 {
		return nil
	}
	if held, err := credit.Balance(t.View(), p.account()); err != nil || held < poolFee {
		return err
	}
	if asked, err := t.try(p.key, pool.RequestDraft(honestPool, poolFee)); !asked {
		return err
	}
	p.wantsPlace = false
	_, err := t.try(t.people[0].key, pool.AcceptDraft(honestPool, p.account(), fmt.Sprint("person-", n)))
	return err
}
