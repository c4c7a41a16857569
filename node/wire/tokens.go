package wire

// TokenOffer is a node's promise of blind tokens to those who meet a policy.
type TokenOffer struct {
	Name           string `json:"name" doc:"1 to 40 lower-case letters, digits or hyphens."`
	Policy         string `json:"policy,omitempty" doc:"Who gets tokens, in CEL. Without it, authenticated."`
	PerPeriod      int    `json:"per_period" doc:"Tokens for each account in each period."`
	PeriodSeconds  int64  `json:"period_seconds"`
	BindingPeriods int64  `json:"binding_periods,omitempty" doc:"How many periods a key stays bound after its token expires. Without it, 12."`
}

// TokenPeriod names one period of an offer, and so one RSA key.
type TokenPeriod struct {
	Network string `json:"network"`
	Issuer  string `json:"issuer" doc:"The origin of the issuer's public listener."`
	Offer   string `json:"offer"`
	Start   int64  `json:"start" doc:"Unix seconds; a multiple of seconds."`
	Seconds int64  `json:"seconds"`
}

// End is when issuing stops, in Unix seconds.
func (p TokenPeriod) End() int64 { return p.Start + p.Seconds }

// Expiry is when redeeming stops: a period after issuing does, so that every
// holder has time to wait.
func (p TokenPeriod) Expiry() int64 { return p.End() + p.Seconds }

// TokenTerms is what an issuer shows anyone of an offer's present period.
type TokenTerms struct {
	Period      TokenPeriod `json:"period"`
	Policy      string      `json:"policy"`
	PerPeriod   int         `json:"per_period"`
	Modulus     []byte      `json:"modulus" doc:"Of the period's RSA key, whose exponent is 65537."`
	Fingerprint string      `json:"fingerprint" doc:"SHA-256 of the modulus, in hex."`
}

// TokenRequest asks an issuer to sign blinded messages.
type TokenRequest struct {
	Period    TokenPeriod `json:"period"`
	Blinded   [][]byte    `json:"blinded"`
	ExpiresAt int64       `json:"expires_at" doc:"Unix seconds."`
	From      string      `json:"from" doc:"The did:key that is judged."`
	Sig       []byte      `json:"sig"`
}

// TokenGrant answers a TokenRequest.
type TokenGrant struct {
	Signatures [][]byte `json:"signatures" doc:"Blind signatures, in the request's order."`
	Left       int      `json:"left" doc:"What the account may still have in this period."`
}

// Token is an issuer's unblinded signature on a key.
type Token struct {
	Period    TokenPeriod `json:"period"`
	Key       string      `json:"key" doc:"The did:key that redeeming binds."`
	Prefix    []byte      `json:"prefix" doc:"RFC 9474's 32 random bytes."`
	Signature []byte      `json:"signature"`
}

// TokenRedemption spends a token.
type TokenRedemption struct {
	Token Token  `json:"token"`
	Sig   []byte `json:"sig" doc:"By the token's key."`
}

// TokenBinding says whether a redeemed token stands behind a key.
type TokenBinding struct {
	Offer string `json:"offer"`
	Key   string `json:"key"`
	Bound bool   `json:"bound"`
	Until int64  `json:"until,omitempty" doc:"Unix seconds."`
}

// TokenOrder has the owner's node get tokens from an issuer.
type TokenOrder struct {
	Issuer      string `json:"issuer"`
	Offer       string `json:"offer"`
	Count       int    `json:"count,omitempty" doc:"Without it, 1."`
	Key         string `json:"key,omitempty" doc:"A key for the one token to bind. Without it, the wallet makes one for each."`
	Fingerprint string `json:"fingerprint,omitempty" doc:"Refuse an issuer that shows another key."`
}

// TokenDelivery answers a TokenOrder.
type TokenDelivery struct {
	Tokens  []HeldToken `json:"tokens"`
	Left    int         `json:"left"`
	Resumed bool        `json:"resumed" doc:"These finish an earlier order that got no answer, and the new order was not placed."`
}

// TokenState is how far a held token has come.
type TokenState string

// The states of a held token.
const (
	TokenPending  TokenState = "pending"
	TokenReady    TokenState = "ready"
	TokenExported TokenState = "exported"
	TokenRedeemed TokenState = "redeemed"
	TokenExpired  TokenState = "expired"
)

// HeldToken describes a token in the wallet, and nothing secret.
type HeldToken struct {
	ID          string     `json:"id" doc:"Known to this wallet only."`
	Issuer      string     `json:"issuer"`
	Offer       string     `json:"offer"`
	Key         string     `json:"key"`
	Fingerprint string     `json:"fingerprint"`
	State       TokenState `json:"state" enum:"pending,ready,exported,redeemed,expired"`
	ExpiresAt   int64      `json:"expires_at" doc:"Unix seconds."`
}

// TokenFile is all that redeeming needs.
type TokenFile struct {
	Token      Token  `json:"token"`
	PrivateKey string `json:"private_key,omitempty" doc:"As PEM; absent if the holder named the key."`
}
