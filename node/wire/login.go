package wire

// The codes with which a node declines to answer a sign-in page.
const (
	CodeBadProvider  = "bad_provider"
	CodeOtherSite    = "other_site"
	CodeSignInClosed = "signin_closed"
)

// LoginRequest is the body of POST /v1/login/preview.
type LoginRequest struct {
	URL string `json:"url" doc:"The address of the sign-in page."`
}

// LoginPreview says what approving a sign-in would mean. App and Policy are the
// provider's words.
type LoginPreview struct {
	App       string `json:"app" doc:"The name that the application gives itself."`
	Origin    string `json:"origin" doc:"The site that asks."`
	Provider  string `json:"provider" doc:"The origin to which the proof would be sent."`
	Policy    string `json:"policy"`
	DID       string `json:"did" doc:"The identity that would sign in."`
	Words     string `json:"words" doc:"That identity's four words."`
	ExpiresAt int64  `json:"expires_at" doc:"Unix seconds."`
}

// LoginApproval is the body of POST /v1/login/approve.
type LoginApproval struct {
	URL    string `json:"url" doc:"The address of the sign-in page."`
	Origin string `json:"origin" doc:"The site that the owner was shown. The node signs for no other."`
}
