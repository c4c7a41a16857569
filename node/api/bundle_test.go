package api_test

var bundleRoutes = featureRoutes{}
