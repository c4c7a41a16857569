package api_test

var wotRoutes = featureRoutes{}
