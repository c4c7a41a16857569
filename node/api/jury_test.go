package api_test

var juryRoutes = featureRoutes{
	token: []string{
		"GET /v1/jury/duty", "POST /v1/jury/join", "POST /v1/jury/leave", "POST /v1/jury/vote", "POST /v1/jury/report", "POST /v1/jury/appeal",
	},
	public: []string{"GET /v1/jury/cases", "GET /v1/jury/cases/{id}"},
}
