package wire

import "encoding/json"

// CredentialState is what is known of whether an issuer still stands by a credential.
type CredentialState string

// The states of a credential.
const (
	CredentialIrrevocable CredentialState = "none"
	CredentialGood        CredentialState = "good"
	CredentialStale       CredentialState = "stale"
	CredentialUnknown     CredentialState = "unknown"
	CredentialSuspended   CredentialState = "suspended"
	CredentialRevoked     CredentialState = "revoked"
)

// CredentialStatus is a state, and how it is known.
type CredentialStatus struct {
	State  CredentialState `json:"state" enum:"none,good,stale,unknown,suspended,revoked"`
	Detail string          `json:"detail"`
}

// ShownClaim is one thing that a credential says of its holder.
type ShownClaim struct {
	Name     string          `json:"name"`
	Value    json.RawMessage `json:"value"`
	Text     string          `json:"text" doc:"The value for people to read."`
	Optional bool            `json:"optional" doc:"False if every presentation shows it."`
}

// CredentialFacts is what a credential or a presentation says.
type CredentialFacts struct {
	Issuer      string `json:"issuer"`
	IssuerWords string `json:"issuer_words,omitempty"`
	// Accredited says that the active ruleset accredits the issuer for the class.
	Accredited  bool             `json:"accredited"`
	Holder      string           `json:"holder"`
	HolderWords string           `json:"holder_words"`
	Class       string           `json:"class,omitempty"`
	IssuedAt    int64            `json:"issued_at,omitempty"`
	ExpiresAt   int64            `json:"expires_at,omitempty"`
	Claims      []ShownClaim     `json:"claims"`
	Status      CredentialStatus `json:"status"`
}

// AnchorTerms are the five things that anchoring puts on the chain.
type AnchorTerms struct {
	Issuer     string `json:"issuer"`
	Class      string `json:"class"`
	Commitment string `json:"commitment"`
	Status     string `json:"status_reference"`
	ExpiresAt  int64  `json:"expires_at"`
}

// HeldCredential is a credential in the owner's wallet.
type HeldCredential struct {
	ID string `json:"id"`
	CredentialFacts
	// Obstacle says why it can't be presented.
	Obstacle string `json:"obstacle,omitempty"`
	// Anchor is nil for a credential that works only off the chain.
	Anchor *AnchorTerms `json:"anchor,omitempty"`
	// AnchoredBy is the CID of the event that anchored it.
	AnchoredBy string `json:"anchored_by,omitempty"`
}

// CredentialWallet lists the owner's credentials.
type CredentialWallet struct {
	Credentials []HeldCredential `json:"credentials"`
}

// HoldCredential puts a credential in the wallet.
type HoldCredential struct {
	Credential string `json:"credential"`
	// IssuerKeys stand for an issuer whose key the node can't find out.
	IssuerKeys []string `json:"issuer_keys,omitempty"`
}

// HeldID names a credential by its ID, or by the start of it.
type HeldID struct {
	ID string `json:"id"`
}

// PresentCredential is the owner's consent to show some claims to one verifier.
type PresentCredential struct {
	ID       string   `json:"id"`
	Disclose []string `json:"disclose,omitempty"`
	Audience string   `json:"audience"`
	Nonce    string   `json:"nonce"`
}

// Presentation is an SD-JWT with a key binding, and the claims that it shows.
type Presentation struct {
	Presentation string       `json:"presentation"`
	Claims       []ShownClaim `json:"claims"`
	ExpiresAt    int64        `json:"expires_at"`
}

// VerifyPresentation asks whether a presentation is to be believed.
type VerifyPresentation struct {
	Presentation string `json:"presentation"`
	Audience     string `json:"audience"`
	Nonce        string `json:"nonce"`
	// Issuer, if given, is the only one accepted.
	Issuer      string   `json:"issuer,omitempty"`
	IssuerKeys  []string `json:"issuer_keys,omitempty"`
	StatusLists []string `json:"status_lists,omitempty"`
	// RequireStatus refuses a credential whose status is unknown or stale.
	RequireStatus bool `json:"require_status,omitempty"`
}

// PresentationVerdict answers VerifyPresentation.
type PresentationVerdict struct {
	Valid  bool   `json:"valid"`
	Code   string `json:"code,omitempty"`
	Reason string `json:"reason,omitempty"`
	// Credential is nil unless the presentation is valid.
	Credential *CredentialFacts `json:"credential,omitempty"`
}
