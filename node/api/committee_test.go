package api_test

var committeeRoutes = featureRoutes{}
