package wire

import "github.com/repute-net/repute/reputation/anon"

// The values of SignIn.Status.
const (
	SignInWaiting  = "waiting"
	SignInDenied   = "denied"
	SignInApproved = "approved"
	// SignInExpired is also the status of a sign-in that was finished.
	SignInExpired = "expired"
)

// SignIn is the state of one attempt to sign in to an application.
type SignIn struct {
	App       string          `json:"app" doc:"The application's name."`
	Origin    string          `json:"origin" doc:"The application's origin."`
	Provider  string          `json:"provider" doc:"The origin that serves this sign-in."`
	Network   string          `json:"network"`
	Nonce     string          `json:"nonce" doc:"What the next statement must hold."`
	Policy    string          `json:"policy"`
	ExpiresAt int64           `json:"expires_at" doc:"Unix seconds."`
	Status    string          `json:"status" enum:"waiting,denied,approved,expired"`
	Verdict   *Verdict        `json:"verdict,omitempty" doc:"Given only to the signer, and to the browser that began the sign-in."`
	Anonymous *AnonymousTerms `json:"anonymous,omitempty" doc:"Present if the sign-in takes a threshold proof, and no named statement."`
}

// AnonymousTerms are what an anonymous sign-in asks a wallet to prove.
type AnonymousTerms struct {
	Bar  anon.Bar `json:"bar"`
	Keys string   `json:"keys" doc:"The CID of the setup's keys."`
}
