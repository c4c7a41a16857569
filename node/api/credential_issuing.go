package api

import (
	"cmp"
	"context"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/issuer"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

const maxIssuedListed = 1000

func issuerRefused(err error) error {
	return refused(err, map[refusal.Code]int{
		issuer.BadRequest: http.StatusBadRequest, issuer.NotFound: http.StatusNotFound, issuer.Unavailable: http.StatusServiceUnavailable,
	}, http.StatusUnprocessableEntity)
}

// credentialHolder takes a key that is not registered, too.
func (s *Server) credentialHolder(l *listener, text string) (identity.PublicKey, error) {
	if !l.guard.public && strings.EqualFold(strings.TrimSpace(text), "me") {
		return s.node.Key(), nil
	}
	return s.knownKeyNamed("holder", text)
}

func (s *Server) issueCredential(l *listener) func(context.Context, *withBody[wire.IssueRequest]) (wire.NewCredential, error) {
	return func(ctx context.Context, in *withBody[wire.IssueRequest]) (answer wire.NewCredential, err error) {
		r := issuer.Request{Class: in.Body.Class, Claims: in.Body.Claims, Lifetime: in.Body.ExpiresSeconds, As: in.Body.As, Kind: in.Body.Status}
		if r.Holder, err = s.credentialHolder(l, in.Body.Holder); err != nil {
			return answer, err
		}
		if origin := cmp.Or(in.Body.URL, s.issuer); origin != "" {
			if r.Origin, err = signin.ParseOrigin(origin); err != nil {
				return answer, malformed("url: %v", err)
			}
		}
		made, err := s.node.Issuer().Issue(ctx, r)
		if err != nil {
			return answer, issuerRefused(err)
		}
		return wire.NewCredential{
			IssuedCredential: describeIssued(made.Record), Credential: made.Credential, StatusURL: made.StatusURL,
			Warnings: append([]string{}, made.Warnings...),
		}, nil
	}
}

func describeIssued(r issuer.Record) wire.IssuedCredential {
	state := "valid"
	if r.RevokedAt != 0 {
		state = "revoked"
	} else if time.Now().Unix() >= r.Expires {
		state = "expired"
	}
	return wire.IssuedCredential{
		ID: strconv.FormatInt(r.Index, 10), Issuer: r.Issuer.Label(), Holder: r.Holder.Words().String(), Class: r.Class,
		IssuedAt: r.IssuedAt, ExpiresAt: r.Expires, RevokedAt: r.RevokedAt, State: state,
	}
}

type issuingInput struct {
	Holder string `query:"holder" doc:"Words or a key, to list only what was issued to it."`
}

func (s *Server) issuing(l *listener) func(context.Context, *issuingInput) (wire.Issuing, error) {
	return func(_ context.Context, in *issuingInput) (answer wire.Issuing, err error) {
		var only *identity.Account
		if in.Holder != "" {
			key, err := s.credentialHolder(l, in.Holder)
			if err != nil {
				return answer, err
			}
			only = new(key.Account())
			if known, err := s.named("holder", key.DID()); err == nil {
				only = &known.Account
			}
		}
		names, err := s.node.Issuer().Names()
		if err != nil {
			return answer, err
		}
		records, total := s.node.Issuer().Issued(only, maxIssuedListed)
		answer.Total, answer.Credentials = total, describeEach(records, describeIssued)
		err = s.view(func(v *rule.View) (err error) {
			for i, r := range records {
				if err := s.addChainState(v, r, &answer.Credentials[i]); err != nil {
					return err
				}
			}
			answer.Issuers, err = describeIssuers(v, names)
			return err
		})
		return answer, err
	}
}

func (s *Server) addChainState(v *rule.View, r issuer.Record, to *wire.IssuedCredential) (err error) {
	if to.Anchored, err = credential.InUse(v, r.Issuer, r.Index); err != nil {
		return err
	}
	announced, err := credential.IsRevoked(v, r.Issuer, r.Index)
	if announced {
		to.State = "revoked"
	} else if r.RevokedAt != 0 && len(s.node.Genesis().Founders) > 0 {
		to.State = "revoking"
	}
	return err
}

func (s *Server) revokeCredential(ctx context.Context, in *withBody[wire.RevokeCredential]) (wire.CredentialRevocation, error) {
	index, err := strconv.ParseInt(strings.TrimSpace(in.Body.ID), 10, 64)
	if err != nil || credential.CheckIndex(index) != nil {
		return wire.CredentialRevocation{}, malformed("%.40q is not a credential's ID, which is a number below %d; `repute credential issued` lists them", in.Body.ID, credential.ListSize)
	}
	done, err := s.node.Issuer().Revoke(ctx, index)
	return wire.CredentialRevocation{ID: strconv.FormatInt(index, 10), CID: done.Event, Warning: done.Warning}, issuerRefused(err)
}

type didDocumentInput struct {
	DID string `query:"did" doc:"A did:web."`
}

func (s *Server) didDocument(_ context.Context, in *didDocumentInput) (wire.DIDDocument, error) {
	if _, err := credential.WebIssuer(in.DID); err != nil {
		return wire.DIDDocument{}, malformed("%v", err)
	}
	method := wire.VerificationMethod{
		ID: in.DID + "#key-1", Type: "Multikey", Controller: in.DID, PublicKeyMultibase: strings.TrimPrefix(s.node.Key().DID(), "did:key:"),
	}
	return wire.DIDDocument{
		Context: []string{"https://www.w3.org/ns/did/v1", "https://w3id.org/security/multikey/v1"},
		ID:      in.DID, VerificationMethod: []wire.VerificationMethod{method}, AssertionMethod: []string{method.ID},
	}, nil
}
