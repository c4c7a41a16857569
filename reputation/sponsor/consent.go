package sponsor

import (
	"strconv"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Consent is a newcomer's word that one sponsor may bring it in. Without it, a
// sponsor could tie its name to any key that it has seen.
type Consent struct {
	Newcomer  identity.PublicKey
	Sponsor   identity.Account
	Expires   int64 // Unix seconds
	Signature []byte
}

type addBody struct {
	Consent rule.Base64      `json:"consent"`
	Expires int64            `json:"expires"`
	Sponsor identity.Account `json:"sponsor"`
}

// Statement returns what the newcomer signs.
func (c Consent) Statement(network params.ID) []byte {
	return rule.Statement(network, "sponsor-consent", c.Newcomer.Account().String(), c.Sponsor.String(), strconv.FormatInt(c.Expires, 10))
}

// Draft returns the event by which the sponsor takes up the consent.
func (c Consent) Draft() event.Draft {
	return rule.Draft(TypeAdd, c.Newcomer, addBody{Consent: c.Signature, Expires: c.Expires, Sponsor: c.Sponsor})
}

func prepareAdd(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[addBody](e)
	if err != nil {
		return nil, err
	}
	consent := Consent{Newcomer: e.To, Sponsor: body.Sponsor, Expires: body.Expires}
	if e.To.Verify(consent.Statement(g.ID()), body.Consent) != nil {
		return nil, refusal.New(BadConsent, "%s did not sign this consent for this network; check that both nodes are on the same one", e.To.Account().Words())
	}
	return consent.apply, nil
}

func (c Consent) apply(change *rule.Change, from *rule.Holder) error {
	if c.Sponsor != from.Account {
		return refusal.New(BadConsent, "this consent is for the sponsor %s, and not for %s", c.Sponsor.Words(), from)
	}
	if change.Block.Time/1000 >= c.Expires {
		return refusal.New(ConsentExpired, "this consent has expired; ask %s for a new one", c.Newcomer.Account().Words())
	}
	if err := spend(change, from); err != nil {
		return err
	}
	return admit(change, from.Account, c.Newcomer, false)
}
