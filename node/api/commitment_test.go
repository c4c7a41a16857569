package api_test

var commitmentRoutes = featureRoutes{token: []string{"GET /v1/anon/status", "POST /v1/anon/replace", "POST /v1/anon/cancel"}}
