package api_test

var vouchRoutes = featureRoutes{}
