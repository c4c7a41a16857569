package api_test

var blindTokenRoutes = featureRoutes{
	token: []string{
		"GET /v1/token-offers", "POST /v1/token-offers", "DELETE /v1/token-offers/{id}",
		"GET /v1/held-tokens", "POST /v1/held-tokens", "DELETE /v1/held-tokens/{id}",
		"POST /v1/held-tokens/{id}/redeem", "POST /v1/held-tokens/{id}/export",
	},
	public: []string{"GET /v1/tokens/terms", "POST /v1/tokens/issue", "POST /v1/tokens/redeem", "GET /v1/tokens/binding"},
}
