package rings

import (
	"cmp"
	"context"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/testnet/rulesim"
)

const (
	day     = 24 * time.Hour
	listURI = "urn:repute:rings"
	// periodBlocks is short, as one block stands for the thousands that a day has.
	periodBlocks = 2
	// emptyBlob stands for the issuer's status list, which no rule reads.
	emptyBlob = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku"
)

// town is a world whose founder is an accredited issuer.
type town struct {
	*rulesim.World
	issuer *identity.PrivateKey
	// settled counts the identities, and editions the issuer's announcements.
	settled, editions int64
}

func found() (*town, error) {
	p, issuer := rulesim.FreeEntry(params.Standard()), rulesim.Key(0)
	p.ScoringPeriodBlocks, p.ScoringLagBlocks = periodBlocks, 1
	g, err := params.New(p, []identity.PublicKey{issuer.Public()}, rulesim.Start)
	if err != nil {
		return nil, err
	}
	g.Ruleset.Issuers = []params.Issuer{params.KeyIssuer(issuer.Public(), rule.One)}
	w, err := rulesim.Found(*g)
	if err != nil {
		return nil, err
	}
	return &town{World: w, issuer: issuer}, w.Advance(time.Millisecond, identity.Account{})
}

// settle registers n members of a group, with credentials of personhood unless
// their life is 0.
func (t *town) settle(ctx context.Context, g *group, n int, life time.Duration) error {
	for range n {
		t.settled++
		key := rulesim.Key(int(t.settled))
		g.members = append(g.members, key)
		err := t.Register(key)
		if err == nil && life > 0 {
			err = t.attest(key, t.Now().Add(life))
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (t *town) attest(holder *identity.PrivateKey, expires time.Time) (err error) {
	a := credential.Attestation{
		Issuer: t.issuer.Public().String(), Holder: holder.Public().Account(), Class: "personhood",
		List: listURI, Index: t.settled, Expires: expires.Unix(),
	}
	if a.Signature, err = t.issuer.Sign(a.Statement(t.Network())); err != nil {
		return err
	}
	return t.Do(holder, credential.AnchorDraft(a))
}

// pass lets time go by, keeps the issuer's list fresh, and then adds blocks until
// a table of that moment is in force.
func (t *town) pass(d time.Duration) error {
	if err := t.Advance(d, identity.Account{}); err != nil {
		return err
	}
	t.editions++
	edition := credential.Announcement{Epoch: t.editions, URI: listURI, CID: emptyBlob}
	err := t.Do(t.issuer, credential.AnnounceDraft(credential.IssuerOf(t.issuer.Public().Account()), edition, nil))
	for n := 0; err == nil && n < 2*periodBlocks-1; n++ {
		err = t.Advance(time.Millisecond, identity.Account{})
	}
	return err
}
