package api_test

var checkpointRoutes = featureRoutes{}
