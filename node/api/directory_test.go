package api_test

var directoryRoutes = featureRoutes{}
