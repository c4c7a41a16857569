package api_test

var creditRoutes = featureRoutes{}
