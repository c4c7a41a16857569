package api_test

var poolRoutes = featureRoutes{}
