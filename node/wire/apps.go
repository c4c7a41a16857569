package wire

// AppRequest registers an application. It needs a redirect URI or an origin.
type AppRequest struct {
	Name         string   `json:"name" doc:"Shown to people who sign in. Subjects derive from it, so an application that is added again under its name keeps its users."`
	Policy       string   `json:"policy,omitempty" doc:"Who may sign in, in CEL. Without it, authenticated."`
	RedirectURIs []string `json:"redirect_uris,omitempty" doc:"For OpenID Connect: https, or http on loopback. They match exactly."`
	Origins      []string `json:"origins,omitempty" doc:"For forward auth: the origins of the guarded site."`
	Public       bool     `json:"public,omitempty" doc:"The client can keep no secret, and must use PKCE."`
	Anonymous    bool     `json:"anonymous,omitempty" doc:"People prove that they meet the policy, and the node never learns who they are. It needs a policy of lower bounds, and one origin."`
	Keys         string   `json:"keys,omitempty" doc:"For an anonymous application: the CID of a setup's keys. Without it, the network's."`
}

// App is a registered application.
type App struct {
	ClientID     string   `json:"client_id"`
	ClientSecret string   `json:"client_secret,omitempty" doc:"Given once, when a confidential client is registered."`
	Issuer       string   `json:"issuer" doc:"The OpenID Connect issuer; empty while the node has no public URL."`
	Name         string   `json:"name"`
	Policy       string   `json:"policy"`
	RedirectURIs []string `json:"redirect_uris"`
	Origins      []string `json:"origins"`
	Public       bool     `json:"public"`
	Anonymous    bool     `json:"anonymous"`
	Keys         string   `json:"keys,omitempty" doc:"The keys that the application pins, if it does not use the network's."`
	Warning      string   `json:"warning,omitempty" doc:"Given once, when an application is registered under unsafe keys."`
	CreatedAt    int64    `json:"created_at" doc:"Unix seconds."`
}
