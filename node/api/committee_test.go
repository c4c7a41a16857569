package api_test

var committeeRoutes = featureRoutes{
	token:  []string{"GET /v1/committee/duty", "POST /v1/committee/join", "POST /v1/committee/leave"},
	public: []string{"GET /v1/committee"},
}
