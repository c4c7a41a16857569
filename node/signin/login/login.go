// Package login answers a sign-in page for a node's owner, by name or anonymously.
// The page's provider is a stranger, so nothing that it says is trusted.
package login

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
)

// proofLifetime allows for clocks that disagree. The nonce stops a replay.
const proofLifetime = 10 * time.Minute

// The ways in which answering fails.
const (
	BadURL       refusal.Code = wire.CodeMalformed
	Unreachable  refusal.Code = wire.CodeUnreachable
	BadProvider  refusal.Code = wire.CodeBadProvider
	OtherNetwork refusal.Code = wire.CodeOtherNetwork
	OtherSite    refusal.Code = wire.CodeOtherSite
	OtherTerms   refusal.Code = wire.CodeOtherTerms
	Closed       refusal.Code = wire.CodeSignInClosed
)

// Signer is the node whose identity signs in.
type Signer interface {
	Genesis() *params.Genesis
	Key() identity.PublicKey
	Prove(proof.Statement) (proof.Statement, error)
}

// Preview says what approving the sign-in at address would mean. It tells the
// provider nothing of the signer's identity.
func Preview(ctx context.Context, signer Signer, prover Prover, address string) (wire.LoginPreview, error) {
	at, attempt, err := fetch(ctx, signer, address)
	if err != nil {
		return wire.LoginPreview{}, err
	}
	if attempt.Anonymous != nil {
		return previewAnonymously(ctx, prover, at, attempt)
	}
	return wire.LoginPreview{
		App: attempt.App, Origin: attempt.Origin, Provider: at.provider, Policy: attempt.Policy,
		DID: signer.Key().DID(), ExpiresAt: attempt.ExpiresAt,
	}, nil
}

// Approve answers a sign-in, if it is still for the origin and on the terms that
// the owner was shown. A denial is an outcome and not an error.
func Approve(ctx context.Context, signer Signer, prover Prover, approval wire.LoginApproval) (wire.SignIn, error) {
	origin, err := proof.NormalizeOrigin(approval.Origin)
	if err != nil {
		return wire.SignIn{}, refusal.New(BadURL, "origin must name the site that the preview showed: %v", err)
	}
	at, attempt, err := fetch(ctx, signer, approval.URL)
	if err != nil {
		return wire.SignIn{}, err
	}
	if attempt.Origin != origin {
		return wire.SignIn{}, refusal.New(OtherSite, "you approved a sign-in to %s, but %s now asks for %s; nothing was signed", origin, at.provider, attempt.Origin)
	}
	if err := sameTerms(at, approval.Anonymous, attempt.Anonymous); err != nil {
		return wire.SignIn{}, err
	}
	if approval.Anonymous != nil {
		return approveAnonymously(ctx, prover, at, attempt)
	}
	// Provider is where the statement goes, and not what the other side calls
	// itself, so a go-between gets nothing that the real provider accepts.
	statement, err := signer.Prove(proof.Statement{
		Network: attempt.Network, Origin: origin, Provider: at.provider, Nonce: attempt.Nonce,
		ExpiresAt: time.Now().Add(proofLifetime).Unix(),
	})
	if rule, ok := refusal.As(err); ok {
		return wire.SignIn{}, refusal.New(BadProvider, "%s asks for a statement that can't be signed: %s", at.provider, rule.Message)
	}
	if err != nil {
		return wire.SignIn{}, err
	}
	return deliver(ctx, at, attempt, statement)
}

// deliver posts an answer, and returns what the provider made of it.
func deliver[T proof.Statement | wire.ThresholdProof](ctx context.Context, at page, attempt wire.SignIn, answer T) (wire.SignIn, error) {
	body, err := json.Marshal(answer)
	if err != nil {
		return wire.SignIn{}, err
	}
	outcome, err := at.exchange(ctx, http.MethodPost, "/proof", body)
	if err != nil {
		return wire.SignIn{}, err
	}
	if outcome.Status != wire.SignInApproved && outcome.Status != wire.SignInDenied {
		return wire.SignIn{}, refusal.New(BadProvider, "%s neither approved nor denied the sign-in; look at its page", at.provider)
	}
	outcome.Origin, outcome.Provider, outcome.Network, outcome.Anonymous = attempt.Origin, at.provider, attempt.Network, attempt.Anonymous
	return outcome, nil
}

// fetch returns an attempt that the signer could answer.
func fetch(ctx context.Context, signer Signer, address string) (at page, attempt wire.SignIn, err error) {
	if at, err = parsePage(address); err != nil {
		return at, attempt, err
	}
	if attempt, err = at.exchange(ctx, http.MethodGet, "/state", nil); err != nil {
		return at, attempt, err
	}
	origin, badOrigin := proof.NormalizeOrigin(attempt.Origin)
	switch network := signer.Genesis().HexID(); {
	case badOrigin != nil || origin != attempt.Origin:
		err = refusal.New(BadProvider, "%s does not name the site that asks by a plain origin", at.provider)
	case attempt.Network != network:
		err = refusal.New(OtherNetwork, "%s is on network %.12s, and this node is on %.12s; use a node of that network, or a key in the browser", at.provider, attempt.Network, network)
	case attempt.Status == wire.SignInApproved:
		err = refusal.New(Closed, "that sign-in has been approved already; if not by you, go back to the site and start again")
	case attempt.Status != wire.SignInWaiting && attempt.Status != wire.SignInDenied:
		err = refusal.New(Closed, "that sign-in is over; go back to the site and start again")
	}
	return at, attempt, err
}
