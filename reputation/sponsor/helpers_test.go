package sponsor_test

import (
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/sponsor"
)

var (
	founder, cofounder = forge.Key(1), forge.Key(2)
	ann, bob, eve      = forge.Key(11), forge.Key(12), forge.Key(13)
)

func accountOf(key *identity.PrivateKey) identity.Account { return key.Public().Account() }

// consent lasts a minute.
func consent(w *ruletest.World, newcomer, to *identity.PrivateKey) sponsor.Consent {
	w.Helper()
	c := sponsor.Consent{Newcomer: newcomer.Public(), Sponsor: accountOf(to), Expires: time.Now().Unix() + 60}
	var err error
	c.Signature, err = newcomer.Sign(c.Statement(w.Genesis.ID()))
	w.Must(err)
	return c
}

func add(w *ruletest.World, by *identity.PrivateKey, newcomers ...*identity.PrivateKey) {
	w.Helper()
	for _, newcomer := range newcomers {
		w.Do(by, consent(w, newcomer, by).Draft())
	}
}

func inviting(w *ruletest.World, code sponsor.Code, by *identity.PrivateKey) event.Draft {
	w.Helper()
	d, err := code.InviteDraft(w.Genesis.ID(), by.Public())
	w.Must(err)
	return d
}

func redeeming(w *ruletest.World, code sponsor.Code, by *identity.PrivateKey) event.Draft {
	w.Helper()
	d, err := code.RedeemDraft(w.Genesis.ID(), by.Public())
	w.Must(err)
	return d
}

func invite(w *ruletest.World, by *identity.PrivateKey) sponsor.Code {
	w.Helper()
	code := sponsor.NewCode()
	w.Do(by, inviting(w, code, by))
	return code
}

func standing(w *ruletest.World, key *identity.PrivateKey) sponsor.Standing {
	w.Helper()
	return ruletest.Read(w, func(v *rule.View) (sponsor.Standing, error) {
		h, err := v.Resolve(key.Public())
		if err != nil {
			return sponsor.Standing{}, err
		}
		return sponsor.StandingOf(v, h)
	})
}

// sponsorOf returns the zero account for a key that nobody sponsored.
func sponsorOf(w *ruletest.World, key *identity.PrivateKey) identity.Account {
	w.Helper()
	return ruletest.Read(w, func(v *rule.View) (identity.Account, error) {
		s, _, err := sponsor.Of(v, accountOf(key))
		return s.Sponsor, err
	})
}

// nextTable mines until a table that has seen every event so far is in force.
func nextTable(w *ruletest.World) {
	w.Helper()
	w.Pass(w.Genesis.Params.ScoringPeriodBlocks + w.Genesis.Params.ScoringLagBlocks + 1)
}
