package client

import (
	"context"
	"net/http"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// TokenOffers lists the node's offers of blind tokens.
func (c *Client) TokenOffers(ctx context.Context) ([]wire.TokenOffer, error) {
	return get[[]wire.TokenOffer](ctx, c, "/v1/token-offers")
}

// OfferTokens makes an offer, or changes the one of that name.
func (c *Client) OfferTokens(ctx context.Context, offer wire.TokenOffer) (wire.TokenOffer, error) {
	return post[wire.TokenOffer](ctx, c, "/v1/token-offers", offer)
}

// WithdrawTokenOffer ends an offer, and returns it.
func (c *Client) WithdrawTokenOffer(ctx context.Context, name string) (wire.TokenOffer, error) {
	return call[wire.TokenOffer](ctx, c, http.MethodDelete, "/v1/token-offers/"+url.PathEscape(name), nil)
}

// TokenBinding says whether a key is bound under one of the node's offers.
func (c *Client) TokenBinding(ctx context.Context, offer, key string) (wire.TokenBinding, error) {
	return get[wire.TokenBinding](ctx, c, "/v1/tokens/binding?"+url.Values{"offer": {offer}, "key": {key}}.Encode())
}

// HeldTokens lists the tokens in the node's wallet.
func (c *Client) HeldTokens(ctx context.Context) ([]wire.HeldToken, error) {
	return get[[]wire.HeldToken](ctx, c, "/v1/held-tokens")
}

// GetTokens has the node name itself to an issuer, and get tokens.
func (c *Client) GetTokens(ctx context.Context, order wire.TokenOrder) (wire.TokenDelivery, error) {
	return post[wire.TokenDelivery](ctx, c, "/v1/held-tokens", order)
}

// RedeemToken has the node redeem a held token, from its own address.
func (c *Client) RedeemToken(ctx context.Context, id string) (wire.TokenBinding, error) {
	return call[wire.TokenBinding](ctx, c, http.MethodPost, heldTokenPath(id)+"/redeem", nil)
}

// ExportToken returns a held token with its private key.
func (c *Client) ExportToken(ctx context.Context, id string) (wire.TokenFile, error) {
	return call[wire.TokenFile](ctx, c, http.MethodPost, heldTokenPath(id)+"/export", nil)
}

// ForgetToken removes a token and its key from the wallet.
func (c *Client) ForgetToken(ctx context.Context, id string) (wire.HeldToken, error) {
	return call[wire.HeldToken](ctx, c, http.MethodDelete, heldTokenPath(id), nil)
}

func heldTokenPath(id string) string { return "/v1/held-tokens/" + url.PathEscape(id) }
