package api

import (
	"context"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/sponsor"
)

// invitationIDStart matches enough of an ID to name one of a sponsor's invitations.
var invitationIDStart = regexp.MustCompile(`^[0-9a-f]{8,40}$`)

func (s *Server) addSponsorRoutes(l *listener) {
	addJSON(l, s.sponsoring(l), route{pattern: "GET /v1/identities/{id}/sponsoring", access: anyone, cost: 25,
		id: "get-sponsoring", summary: "Get an identity's sponsor, budget, invitations and newcomers"})
	addJSON(l, s.consentToSponsor, route{pattern: "POST /v1/sponsor/consent", access: tokenHolder,
		id: "consent-to-sponsor", summary: "Agree that a sponsor brings the node's key onto the chain"})
	addJSON(l, s.sponsorNewcomer, route{pattern: "POST /v1/sponsor/add", access: tokenHolder, status: http.StatusAccepted,
		id: "sponsor-newcomer", summary: "Bring in a newcomer who has consented"})
	addJSON(l, s.invite, route{pattern: "POST /v1/sponsor/invite", access: tokenHolder, status: http.StatusAccepted,
		id: "invite", summary: "Open an invitation, and get its code"})
	addJSON(l, s.redeemInvitation, route{pattern: "POST /v1/sponsor/redeem", access: tokenHolder, status: http.StatusAccepted,
		id: "redeem-invitation", summary: "Register the node's key with an invitation code"})
	addJSON(l, s.cancelInvitation, route{pattern: "POST /v1/sponsor/cancel", access: tokenHolder, status: http.StatusAccepted,
		id: "cancel-invitation", summary: "Withdraw an invitation"})
}

func (s *Server) consentToSponsor(_ context.Context, in *withBody[wire.ConsentRequest]) (answer wire.Consent, err error) {
	chosen, err := s.named("sponsor", in.Body.Sponsor)
	if err != nil {
		return answer, err
	}
	consent := sponsor.Consent{Newcomer: s.base.Key(), Sponsor: chosen.Account}
	err = s.view(func(v *rule.View) error {
		if known, err := v.Resolve(consent.Newcomer); err == nil {
			return refusal.New(reputation.AlreadyRegistered, "this node's key is on the chain already, with %s; only a new key can be sponsored, on a node run with --no-register", known)
		} else if refusal.CodeOf(err) != rule.NotRegistered {
			return err
		}
		consent.Expires = v.Block.Time/1000 + v.Params.InvitationSeconds
		answer.Sponsor, err = nameOf(v, chosen.Account)
		return err
	})
	if err != nil {
		return answer, err
	}
	if err := s.base.HoldRegistration(); err != nil {
		return answer, err
	}
	if consent.Signature, err = s.base.Sign(consent.Statement(s.base.Genesis().ID())); err != nil {
		return answer, err
	}
	answer.ExpiresAt = consent.Expires
	answer.Code, err = consent.Code()
	return answer, err
}

func (s *Server) sponsorNewcomer(ctx context.Context, in *withBody[wire.SponsorCode]) (wire.Admission, error) {
	consent, err := sponsor.ParseConsent(in.Body.Code)
	if err != nil {
		return wire.Admission{}, malformed("%v", err)
	}
	sent, err := s.act(ctx, consent.Draft())
	return admissionOf(sent, consent.Newcomer), err
}

func admissionOf(sent wire.Submission, key identity.PublicKey) wire.Admission {
	return wire.Admission{Submission: sent, Newcomer: wire.Name{Words: key.Account().Words().String(), DID: key.DID()}}
}

func (s *Server) invite(ctx context.Context, _ *none) (answer wire.NewInvitation, err error) {
	code := sponsor.NewCode()
	draft, err := code.InviteDraft(s.base.Genesis().ID(), s.base.Key())
	if err != nil {
		return answer, err
	}
	answer.Code, answer.ID = code.String(), code.ID().String()
	// The term runs from the block that takes the event, so it ends a little later than this.
	answer.ExpiresAt = time.Now().Unix() + s.base.Genesis().Params.InvitationSeconds
	answer.Submission, err = s.act(ctx, draft)
	return answer, err
}

func (s *Server) redeemInvitation(ctx context.Context, in *withBody[wire.SponsorCode]) (wire.Admission, error) {
	code, err := sponsor.ParseCode(in.Body.Code)
	if err != nil {
		return wire.Admission{}, malformed("%v", err)
	}
	draft, err := code.RedeemDraft(s.base.Genesis().ID(), s.base.Key())
	if err != nil {
		return wire.Admission{}, err
	}
	sent, err := s.act(ctx, draft)
	return admissionOf(sent, s.base.Key()), err
}

func (s *Server) cancelInvitation(ctx context.Context, in *withBody[wire.CancelInvitation]) (wire.Submission, error) {
	id, err := s.ownInvitation(in.Body.Invitation)
	if err != nil {
		return wire.Submission{}, refused(err, nil, http.StatusUnprocessableEntity)
	}
	return s.act(ctx, sponsor.CancelDraft(id))
}

// ownInvitation finds an invitation by its code, or by the start of its ID.
func (s *Server) ownInvitation(text string) (id identity.Account, err error) {
	code, err := sponsor.ParseCode(text)
	if err == nil {
		return code.ID(), nil
	}
	start := strings.ToLower(strings.TrimSpace(text))
	if !invitationIDStart.MatchString(start) {
		return id, malformed("name an invitation by at least 8 digits of its ID, or by its code; %v", err)
	}
	err = s.base.Pending(func(v *rule.View) error {
		own, err := v.Resolve(s.base.Key())
		if err != nil {
			return err
		}
		open, err := sponsor.InvitationsOf(v, own)
		open = slices.DeleteFunc(open, func(i sponsor.Invitation) bool { return !strings.HasPrefix(i.ID.String(), start) })
		switch {
		case err != nil:
			return err
		case len(open) == 0:
			return refusal.New(sponsor.NoSuchInvitation, "%s has no open invitation %s; `repute sponsor list` shows those that it has", own, start)
		case len(open) > 1:
			return malformed("%d invitations start with %s; give more of the ID", len(open), start)
		}
		id = open[0].ID
		return nil
	})
	return id, err
}
