package api_test

var custodyRoutes = featureRoutes{
	public: []string{"GET /v1/identities/{id}/custody", "GET /v1/identities/{id}/keys"},
	token: []string{
		"POST /v1/custody/preview", "POST /v1/key/rotate", "POST /v1/revocation/prepare", "POST /v1/revocation/publish",
		"POST /v1/devices/request", "POST /v1/devices/add", "POST /v1/devices/update", "POST /v1/devices/remove",
		"POST /v1/devices/quorum", "POST /v1/devices/approve",
		"POST /v1/recovery/guardians", "POST /v1/recovery/request", "POST /v1/recovery/approve",
		"POST /v1/recovery/withdraw", "POST /v1/recovery/object",
	},
}
