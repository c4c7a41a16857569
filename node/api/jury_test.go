package api_test

var juryRoutes = featureRoutes{}
