package api_test

var custodyRoutes = featureRoutes{}
