package api_test

var directoryRoutes = featureRoutes{
	owner:  []string{"GET /v1/directory"},
	token:  []string{"POST /v1/directory", "DELETE /v1/directory"},
	public: []string{"GET /v1/directory/{id}"},
}
