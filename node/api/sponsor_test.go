package api_test

var sponsorRoutes = featureRoutes{}
