package wire

// IssueClaim is one thing that an issuer says of a holder.
type IssueClaim struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// IssueRequest is the body of POST /v1/issuer/credentials.
type IssueRequest struct {
	Holder         string       `json:"holder" doc:"Words or a key, or me."`
	Class          string       `json:"class" doc:"personhood, kyc, education, employment or other."`
	Claims         []IssueClaim `json:"claims"`
	ExpiresSeconds int64        `json:"expires_seconds,omitempty" doc:"How long it lasts; 365 days if not given."`
	As             string       `json:"as,omitempty" doc:"A did:web; the node's did:key if not given."`
	Status         string       `json:"status,omitempty" doc:"The kind of status list: bitstring, the default, or 2021."`
	URL            string       `json:"url,omitempty" doc:"The origin at which verifiers reach a node that serves the status list."`
}

// IssuedCredential is what an issuer remembers of a credential. It holds no claim.
type IssuedCredential struct {
	ID        string `json:"id" doc:"Its index in the status list."`
	Issuer    string `json:"issuer" doc:"A did:web, or four words."`
	Holder    string `json:"holder" doc:"Four words."`
	Class     string `json:"class"`
	IssuedAt  int64  `json:"issued_at"`
	ExpiresAt int64  `json:"expires_at"`
	RevokedAt int64  `json:"revoked_at,omitempty"`
	State     string `json:"state" enum:"valid,expired,revoking,revoked" doc:"revoking: the chain has yet to hear of it."`
	Anchored  bool   `json:"anchored"`
}

// NewCredential is a credential that was just issued.
type NewCredential struct {
	IssuedCredential
	Credential string   `json:"credential" doc:"The SD-JWT with every disclosure, for the holder. The node keeps no copy."`
	StatusURL  string   `json:"status_url"`
	Warnings   []string `json:"warnings"`
}

// RevokeCredential is the body of POST /v1/issuer/revoke.
type RevokeCredential struct {
	ID string `json:"id"`
}

// CredentialRevocation is a revocation that the issuer's node has stored.
type CredentialRevocation struct {
	ID      string `json:"id"`
	CID     string `json:"cid,omitempty" doc:"The event that announces it, if one was sent."`
	Warning string `json:"warning,omitempty" doc:"Why the chain has not been told."`
}

// Issuing is the node's record as an issuer.
type Issuing struct {
	Issuers     []IssuerStanding   `json:"issuers"`
	Total       int64              `json:"total"`
	Credentials []IssuedCredential `json:"credentials" doc:"The newest 1,000."`
}

// IssuerStanding says what an issuer's word is worth.
type IssuerStanding struct {
	Issuer      string   `json:"issuer" doc:"A did:web, or four words."`
	Classes     []string `json:"classes" doc:"Those for which it is accredited."`
	Reputation  float64  `json:"reputation"`
	Weight      float64  `json:"weight"`
	Epoch       int64    `json:"epoch"`
	AnnouncedAt int64    `json:"announced_at,omitempty"`
	StaleAt     int64    `json:"stale_at,omitempty"`
	Stale       bool     `json:"stale"`
}

// CredentialAnchor is a credential as the chain knows it.
type CredentialAnchor struct {
	CID        string  `json:"cid" doc:"Of the event that anchored it."`
	Issuer     string  `json:"issuer"`
	Class      string  `json:"class"`
	Commitment string  `json:"commitment"`
	Index      int64   `json:"index"`
	ExpiresAt  int64   `json:"expires_at"`
	Weight     float64 `json:"weight"`
	Why        string  `json:"why"`
}

// WithdrawAnchor is the body of POST /v1/anchors/withdraw.
type WithdrawAnchor struct {
	Anchor string `json:"anchor" doc:"The CID of the event that anchored it."`
}

// StatusEdition is one edition of an issuer's status list.
type StatusEdition struct {
	Issuer      string            `json:"issuer" doc:"A did:web, or an identity's account in hex."`
	Epoch       int64             `json:"epoch" doc:"0 for an edition that only the issuer's node has."`
	URI         string            `json:"statuslistURI"`
	CID         string            `json:"bitmapCID"`
	Event       string            `json:"event,omitempty"`
	AnnouncedAt int64             `json:"announced_at,omitempty"`
	Bitmap      string            `json:"bitmap" doc:"GZIP, in base64url. Index 0 is the first byte's highest bit."`
	Lists       map[string]string `json:"lists" doc:"The signed list as a JWT, by the last step of its address, such as bitstring or 2021."`
	Receipt     MirrorReceipt     `json:"receipt"`
}

// MirrorReceipt is a node's word that it served an edition at a time.
type MirrorReceipt struct {
	Mirror    string `json:"mirror" doc:"The node's peer ID, whose key signs."`
	CID       string `json:"bitmapCID"`
	At        int64  `json:"at"`
	Signature string `json:"sig"`
}

// DIDDocument is what the owner of a did:web publishes as did.json.
type DIDDocument struct {
	Context            []string             `json:"@context"`
	ID                 string               `json:"id"`
	VerificationMethod []VerificationMethod `json:"verificationMethod"`
	AssertionMethod    []string             `json:"assertionMethod"`
}

// VerificationMethod is one key of a DIDDocument.
type VerificationMethod struct {
	ID                 string `json:"id"`
	Type               string `json:"type"`
	Controller         string `json:"controller"`
	PublicKeyMultibase string `json:"publicKeyMultibase"`
}
