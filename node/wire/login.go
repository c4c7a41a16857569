package wire

// The codes with which a node declines to answer a sign-in page.
const (
	CodeBadProvider  = "bad_provider"
	CodeOtherSite    = "other_site"
	CodeOtherTerms   = "other_terms"
	CodeSignInClosed = "signin_closed"
)

// LoginRequest is the body of POST /v1/login/preview.
type LoginRequest struct {
	URL string `json:"url" doc:"The address of the sign-in page."`
}

// LoginPreview says what approving a sign-in would mean. App is the provider's
// word, and so is Policy unless the sign-in is anonymous.
type LoginPreview struct {
	App       string          `json:"app" doc:"The name that the application gives itself."`
	Origin    string          `json:"origin" doc:"The site that asks."`
	Provider  string          `json:"provider" doc:"The origin to which the proof would be sent."`
	Policy    string          `json:"policy"`
	DID       string          `json:"did,omitempty" doc:"The identity that would be named, unless the sign-in is anonymous."`
	Words     string          `json:"words,omitempty" doc:"That identity's four words."`
	ExpiresAt int64           `json:"expires_at" doc:"Unix seconds."`
	Anonymous *AnonymousTerms `json:"anonymous,omitempty" doc:"Present if the sign-in is anonymous. An approval must repeat it."`
	Crowd     *Crowd          `json:"crowd,omitempty" doc:"Present if the sign-in is anonymous."`
}

// Shortfall is the outcome of an anonymous sign-in whose bar the identity does
// not meet. The wallet decides it alone, and tells the provider nothing.
func (p LoginPreview) Shortfall() SignIn {
	return SignIn{
		App: p.App, Origin: p.Origin, Provider: p.Provider, Policy: p.Policy, ExpiresAt: p.ExpiresAt,
		Status: SignInDenied, Anonymous: p.Anonymous,
		Verdict: &Verdict{Policy: p.Policy, Facts: Facts{}, Reasons: p.Crowd.Reasons, Help: []string{}, Height: p.Crowd.Height, Current: true},
	}
}

// LoginApproval is the body of POST /v1/login/approve.
type LoginApproval struct {
	URL       string          `json:"url" doc:"The address of the sign-in page."`
	Origin    string          `json:"origin" doc:"The site that the owner was shown. The node signs for no other."`
	Anonymous *AnonymousTerms `json:"anonymous,omitempty" doc:"The preview's, unchanged. The node proves nothing else, and with it never names the identity."`
}
