package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/tokens"
	"github.com/repute-net/repute/node/wire"
)

// maxTokenBytes holds a full request that a post-quantum key has signed.
const maxTokenBytes = 32 << 10

var tokenStatuses = map[refusal.Code]int{
	tokens.Malformed:   http.StatusBadRequest,
	tokens.Denied:      http.StatusForbidden,
	tokens.OverQuota:   http.StatusForbidden,
	tokens.NoSuchOffer: http.StatusNotFound,
	tokens.NoSuchToken: http.StatusNotFound,
	tokens.Spent:       http.StatusConflict,
	tokens.Expired:     http.StatusGone,
	tokens.PeriodOver:  http.StatusGone,
	tokens.Unreachable: http.StatusBadGateway,
	tokens.BadIssuer:   http.StatusBadGateway,
	tokens.TwoKeys:     http.StatusBadGateway,
}

// tokenServer has the routes of blind tokens, which a light node serves too.
type tokenServer struct {
	issuer *tokens.Issuer
	wallet *tokens.Wallet
}

func (s *Server) newTokenServer() tokenServer {
	return tokenServer{tokens.NewIssuer(s.gate, s.db.Local(), s.issuer), tokens.NewWallet(s.base, s.db.Local())}
}

func (s tokenServer) add(l *listener) {
	addJSON(l, s.terms, route{pattern: "GET /v1/tokens/terms", access: anyone, cost: 5,
		id: "get-token-terms", summary: "Describe an offer of blind tokens, with its present key"})
	addJSON(l, s.issue, route{pattern: "POST /v1/tokens/issue", access: anyone, cost: 25, maxBody: maxTokenBytes,
		id: "issue-tokens", summary: "Sign blinded tokens for an identity that meets the offer's policy"})
	addJSON(l, s.redeem, route{pattern: "POST /v1/tokens/redeem", access: anyone, cost: 5, maxBody: maxTokenBytes,
		id: "redeem-token", summary: "Spend a token, and bind its key"})
	addJSON(l, s.binding, route{pattern: "GET /v1/tokens/binding", access: anyone,
		id: "get-token-binding", summary: "Say whether a key is bound under an offer"})

	addJSON(l, s.offers, route{pattern: "GET /v1/token-offers", access: tokenHolder,
		id: "list-token-offers", summary: "List the node's offers of blind tokens"})
	addJSON(l, s.offer, route{pattern: "POST /v1/token-offers", access: tokenHolder,
		id: "offer-tokens", summary: "Make or change an offer"})
	addJSON(l, s.withdraw, route{pattern: "DELETE /v1/token-offers/{id}", access: tokenHolder,
		id: "withdraw-token-offer", summary: "End an offer"})

	addJSON(l, s.held, route{pattern: "GET /v1/held-tokens", access: tokenHolder,
		id: "list-held-tokens", summary: "List the wallet's blind tokens"})
	addJSON(l, s.get, route{pattern: "POST /v1/held-tokens", access: tokenHolder,
		id: "get-tokens", summary: "Get tokens from an issuer, as the node's identity"})
	addJSON(l, s.redeemHeld, route{pattern: "POST /v1/held-tokens/{id}/redeem", access: tokenHolder,
		id: "redeem-held-token", summary: "Redeem a token from this node's address"})
	addJSON(l, s.export, route{pattern: "POST /v1/held-tokens/{id}/export", access: tokenOnly,
		id: "export-held-token", summary: "Reveal a token and its private key"})
	addJSON(l, s.forget, route{pattern: "DELETE /v1/held-tokens/{id}", access: tokenHolder,
		id: "forget-held-token", summary: "Remove a token and its key"})
}

type tokenOfferInput struct {
	Offer string `query:"offer" doc:"An offer's name."`
}

type tokenBindingInput struct {
	Offer string `query:"offer" doc:"An offer's name."`
	Key   string `query:"key" doc:"A did:key, or a key in hex."`
}

type tokenIDInput struct {
	ID string `path:"id" doc:"An offer's name, or a held token's ID."`
}

func tokenAnswer[T any](answer T, err error) (T, error) {
	return answer, refused(policyFailure(err), tokenStatuses, http.StatusUnprocessableEntity)
}

func (s tokenServer) terms(_ context.Context, in *tokenOfferInput) (wire.TokenTerms, error) {
	return tokenAnswer(s.issuer.Terms(in.Offer))
}

func (s tokenServer) issue(_ context.Context, in *withBody[wire.TokenRequest]) (wire.TokenGrant, error) {
	return tokenAnswer(s.issuer.Issue(in.Body))
}

func (s tokenServer) redeem(_ context.Context, in *withBody[wire.TokenRedemption]) (wire.TokenBinding, error) {
	return tokenAnswer(s.issuer.Redeem(in.Body))
}

func (s tokenServer) binding(_ context.Context, in *tokenBindingInput) (wire.TokenBinding, error) {
	return tokenAnswer(s.issuer.Binding(in.Offer, in.Key))
}

func (s tokenServer) offers(context.Context, *none) ([]wire.TokenOffer, error) {
	return s.issuer.Offers()
}

func (s tokenServer) offer(_ context.Context, in *withBody[wire.TokenOffer]) (wire.TokenOffer, error) {
	return tokenAnswer(s.issuer.SetOffer(in.Body))
}

func (s tokenServer) withdraw(_ context.Context, in *tokenIDInput) (wire.TokenOffer, error) {
	return tokenAnswer(s.issuer.Withdraw(in.ID))
}

func (s tokenServer) held(context.Context, *none) ([]wire.HeldToken, error) { return s.wallet.List() }

func (s tokenServer) get(ctx context.Context, in *withBody[wire.TokenOrder]) (wire.TokenDelivery, error) {
	return tokenAnswer(s.wallet.Get(ctx, in.Body))
}

func (s tokenServer) redeemHeld(ctx context.Context, in *tokenIDInput) (wire.TokenBinding, error) {
	return tokenAnswer(s.wallet.Redeem(ctx, in.ID))
}

func (s tokenServer) export(_ context.Context, in *tokenIDInput) (wire.TokenFile, error) {
	return tokenAnswer(s.wallet.Export(in.ID))
}

func (s tokenServer) forget(_ context.Context, in *tokenIDInput) (wire.HeldToken, error) {
	return tokenAnswer(s.wallet.Forget(in.ID))
}
