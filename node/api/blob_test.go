package api_test

var blobRoutes = featureRoutes{}
