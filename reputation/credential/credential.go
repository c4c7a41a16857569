// Package credential holds what the chain knows of verifiable credentials: the
// anchors that holders put there, the revocations that issuers announce, and
// each issuer's reputation. It never sees a claim, and never waits for a list.
package credential

import (
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	typeAnchor   event.Type = "credential_anchor"
	typeWithdraw event.Type = "credential_withdraw"
	typeAnnounce event.Type = "revocation_announce"
)

// The codes with which these rules refuse an event.
const (
	BadAttestation refusal.Code = "bad_attestation"
	UnknownIssuer  refusal.Code = "unknown_issuer"
	WrongHolder    refusal.Code = "wrong_holder"
	Expired        refusal.Code = "credential_expired"
	Revoked        refusal.Code = "credential_revoked"
	Anchored       refusal.Code = "already_anchored"
	TooManyAnchors refusal.Code = "too_many_anchors"
	NoSuchAnchor   refusal.Code = "no_such_anchor"
	WrongEpoch     refusal.Code = "wrong_status_epoch"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: typeAnchor, Code: 75, Signer: rule.ActiveKey, Prepare: founded(prepareAnchor)},
		{Type: typeWithdraw, Code: 76, Signer: rule.ActiveKey, Prepare: founded(prepareWithdraw)},
		{Type: typeAnnounce, Code: 77, Epoch: rule.Required, Payload: rule.Required, Signer: rule.ActiveKey, Prepare: founded(prepareAnnounce)},
	},
}

type prepare = func(*params.Genesis, *event.Event) (rule.Rule, error)

func founded(next prepare) prepare {
	return func(g *params.Genesis, e *event.Event) (rule.Rule, error) {
		if len(g.Founders) == 0 {
			return nil, refusal.New(rule.NoRootOfTrust, "this network has no founders, so it accredits no issuer; credentials work here only off the chain")
		}
		return next(g, e)
	}
}

// Classes lists the classes of credential. They are few and fixed, so that a
// class can't carry a personal detail onto the chain.
var Classes = params.CredentialClasses()

// CheckClass returns an error that lists the classes, unless class is one.
func CheckClass(class string) error {
	if !slices.Contains(Classes, class) {
		return fmt.Errorf("%.40q is not a class of credential; use %s", class, strings.Join(Classes, ", "))
	}
	return nil
}

func showsPersonhood(class string) bool { return class == "personhood" || class == "kyc" }

func days(p *params.Params, n int64) (millis int64) { return n * p.DaySeconds * 1000 }
