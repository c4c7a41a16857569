package api_test

var trustRoutes = featureRoutes{}
