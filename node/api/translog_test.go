package api_test

var translogRoutes = featureRoutes{}
