package api_test

var walletRoutes = featureRoutes{}
