package api_test

var honeypotRoutes = featureRoutes{token: []string{"POST /v1/peers/probe"}}
