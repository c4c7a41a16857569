package api_test

var credentialRoutes = featureRoutes{}
