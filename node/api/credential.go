package api

import (
	"context"
	"encoding/hex"
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

// maxIssueBytes holds the most claims at their longest, and a post-quantum key.
const maxIssueBytes = 64 << 10

func (s *Server) addCredentialRoutes(l *listener) {
	addJSON(l, s.anchorsOf(l), route{pattern: "GET /v1/identities/{id}/anchors", access: anyone, cost: 5,
		id: "list-anchors", summary: "List an identity's credentials on the chain, with their weights"})
	addJSON(l, s.withdrawAnchor, route{pattern: "POST /v1/anchors/withdraw", access: tokenHolder, status: http.StatusAccepted,
		id: "withdraw-anchor", summary: "Take a credential of the node's identity off the chain"})
	addJSON(l, s.accreditedIssuers, route{pattern: "GET /v1/issuers", access: anyone, cost: 25,
		id: "list-issuers", summary: "List the accredited issuers, with their reputations"})
	addJSON(l, s.statusEdition(l), route{pattern: "GET /v1/status/{issuer}/{epoch}", access: anyone, cost: 25,
		id: "get-status-list", summary: "Get an edition of an issuer's status list, with a mirror receipt"})
	add(l, route{pattern: "GET /v1/status/{issuer}/{epoch}/{list}", access: anyone, cost: 25,
		id: "get-signed-status-list", summary: "Get a status list as its issuer signed it"}, nil, s.signedStatusList(l))
	addJSON(l, s.issueCredential(l), route{pattern: "POST /v1/issuer/credentials", access: tokenHolder, maxBody: maxIssueBytes,
		id: "issue-credential", summary: "Sign a credential for a holder"})
	addJSON(l, s.issuing(l), route{pattern: "GET /v1/issuer/credentials", access: tokenHolder,
		id: "list-issued-credentials", summary: "List what the node has issued, and its standing as an issuer"})
	addJSON(l, s.revokeCredential, route{pattern: "POST /v1/issuer/revoke", access: tokenHolder,
		id: "revoke-credential", summary: "Revoke a credential that the node issued"})
	addJSON(l, s.didDocument, route{pattern: "GET /v1/issuer/did", access: tokenHolder,
		id: "get-did-document", summary: "Get the did.json that lets the node issue as a did:web"})
}

type anchorsInput struct {
	ID string `path:"id" doc:"Words or a key; on the owner's listener, also me."`
}

func (s *Server) anchorsOf(l *listener) func(context.Context, *anchorsInput) ([]wire.CredentialAnchor, error) {
	return func(_ context.Context, in *anchorsInput) ([]wire.CredentialAnchor, error) {
		who, err := s.namedOrOwn(l, "id", in.ID)
		if err != nil {
			return nil, err
		}
		var all []credential.Evidence
		err = s.view(func(v *rule.View) (err error) {
			all, err = credential.Of(v, who.Account)
			return err
		})
		return describeEach(all, func(e credential.Evidence) wire.CredentialAnchor {
			return wire.CredentialAnchor{
				CID: e.Event.String(), Issuer: e.Issuer, Class: e.Class, Commitment: hex.EncodeToString(e.Commitment[:]),
				Index: e.Index, ExpiresAt: e.Expires, Weight: float64(e.Weight) / rule.One, Why: e.Why,
			}
		}), err
	}
}

func (s *Server) withdrawAnchor(ctx context.Context, in *withBody[wire.WithdrawAnchor]) (wire.Submission, error) {
	id, err := event.ParseID(strings.TrimSpace(in.Body.Anchor))
	if err != nil {
		return wire.Submission{}, malformed("anchor: %v; `repute credential anchors` lists yours", err)
	}
	return s.act(ctx, credential.WithdrawDraft(id))
}

func (s *Server) accreditedIssuers(context.Context, *none) (all []wire.IssuerStanding, err error) {
	err = s.view(func(v *rule.View) error {
		accredited, err := credential.Accredited(v)
		if err == nil {
			all, err = describeIssuers(v, describeEach(accredited, func(a credential.Accreditation) credential.Issuer { return a.Issuer }))
		}
		return err
	})
	return all, err
}

func describeIssuers(v *rule.View, issuers []credential.Issuer) ([]wire.IssuerStanding, error) {
	standings, err := credential.Standings(v, issuers)
	all := make([]wire.IssuerStanding, len(standings))
	for i, s := range standings {
		all[i] = wire.IssuerStanding{
			Issuer: issuers[i].Label(), Classes: append([]string{}, s.Classes...),
			Reputation: float64(s.Reputation) / rule.One, Weight: float64(s.Weight) / rule.One,
			Epoch: s.Epoch, AnnouncedAt: s.AnnouncedAt / 1000, StaleAt: s.StaleAt / 1000, Stale: s.Stale,
		}
	}
	return all, err
}
