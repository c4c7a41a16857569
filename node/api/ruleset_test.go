package api_test

var rulesetRoutes = featureRoutes{}
