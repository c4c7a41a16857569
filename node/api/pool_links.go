package api

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

const linkCodePrefix = "repute-link:"

// packedLink is a pool.Consent inside its code.
type packedLink struct {
	Key       identity.PublicKey `json:"key"`
	With      identity.Account   `json:"with"`
	Serial    int64              `json:"serial"`
	Expires   int64              `json:"expires"`
	Signature []byte             `json:"signature"`
}

// parseLinkCode reads a code however it was broken into lines.
func (s *Server) parseLinkCode(text string) (pool.Consent, error) {
	_, packed, found := strings.Cut(strings.Join(strings.Fields(text), ""), linkCodePrefix)
	if !found {
		return pool.Consent{}, malformed("a link's code starts with %s; the other identity makes one with `repute pool consent`", linkCodePrefix)
	}
	var link packedLink
	raw, err := base64.RawURLEncoding.DecodeString(packed)
	if err != nil || json.Unmarshal(raw, &link) != nil || link.Key.IsZero() ||
		link.Key.Verify(pool.Consent(link).Statement(s.base.Genesis().ID()), link.Signature) != nil {
		return pool.Consent{}, malformed("the code is cut short, damaged or for another network; copy all of it again")
	}
	return pool.Consent(link), nil
}

func linkWarning(other identity.Account) []string {
	return []string{
		fmt.Sprintf("A link says in public that you and %s are one holder. Either can undo it, but the chain remembers it.", other.Words()),
		"While it lasts, each can use the other's claim in a Sybil proof and keep the payment. It shares no place.",
	}
}

func (s *Server) previewLinkConsent(_ context.Context, in *withBody[wire.LinkPartner]) (wire.PoolWarning, error) {
	other, err := s.named("identity", in.Body.Identity)
	if err != nil {
		return wire.PoolWarning{}, err
	}
	return wire.PoolWarning{Warnings: linkWarning(other.Account)}, nil
}

func (s *Server) consentToLink(_ context.Context, in *withBody[wire.LinkPartner]) (answer wire.LinkConsent, err error) {
	other, err := s.named("identity", in.Body.Identity)
	if err != nil {
		return answer, err
	}
	consent := pool.Consent{Key: s.base.Key(), With: other.Account}
	err = s.asOwner(func(v *rule.View, own identity.Account) error {
		if own == other.Account {
			return refusal.New(pool.BadLinkConsent, "an identity can't be linked to itself; name the other one")
		}
		links, err := pool.LinksOf(v, own)
		if err != nil {
			return err
		}
		consent.Serial, consent.Expires = links.Serial, v.Block.Time/1000+v.Params.PoolRequestSeconds
		answer.With, err = nameOf(v, other.Account)
		return err
	})
	if err != nil {
		return answer, poolFailure(err)
	}
	if consent.Signature, err = s.base.Sign(consent.Statement(s.base.Genesis().ID())); err != nil {
		return answer, err
	}
	raw, err := json.Marshal(packedLink(consent))
	answer.Code, answer.ExpiresAt = linkCodePrefix+base64.RawURLEncoding.EncodeToString(raw), consent.Expires
	return answer, err
}

func (s *Server) planLink(in wire.LinkCode, plan *poolPlan) error {
	consent, err := s.parseLinkCode(in.Code)
	if err != nil {
		return err
	}
	return s.asOwner(func(v *rule.View, _ identity.Account) error {
		other, err := v.Resolve(consent.Key)
		if err == nil {
			plan.draft, plan.warning = consent.Draft(), linkWarning(other.Account)
			plan.summary = fmt.Sprintf("You are linked to %s.", other.Account.Words())
		}
		return err
	})
}

func (s *Server) planUnlink(in wire.LinkPartner, plan *poolPlan) error {
	other, err := s.named("identity", in.Identity)
	if err == nil {
		plan.draft, plan.summary = pool.UnlinkDraft(other.Account), fmt.Sprintf("You are no longer linked to %s.", other.Account.Words())
	}
	return err
}
