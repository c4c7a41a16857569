package wire

// Amounts here are strings of decimal credits, and times are Unix seconds.

// Page is a part of a long list.
type Page[T any] struct {
	Items []T    `json:"items"`
	Next  string `json:"next,omitempty" doc:"Pass it as after for more. The last page has none."`
}

// Pool is an identity pool's public record.
type Pool struct {
	Name           string  `json:"name"`
	Operator       Name    `json:"operator"`
	Fee            string  `json:"fee"`
	Share          string  `json:"share" doc:"The operator's part of each fee, in percent."`
	CreatedAt      int64   `json:"created_at"`
	Members        uint64  `json:"members"`
	Requests       uint64  `json:"requests" doc:"Those that await an answer."`
	Fund           string  `json:"fund"`
	Proofs         uint64  `json:"proofs" doc:"Those that succeeded."`
	Destroyed      uint64  `json:"destroyed"`
	DestroyedShare float64 `json:"destroyed_share" doc:"Of all places ever issued, from 0 to 1."`
	MaxSize        uint64  `json:"max_size" doc:"The most participants of one proof."`
	Reward         string  `json:"reward" doc:"What a proof of max_size would earn now, beside deposits and fees."`
	Deposit        string  `json:"deposit"`
}

// PoolPlace is what a pool issued to one identity.
type PoolPlace struct {
	Pool       string `json:"pool"`
	Holder     Name   `json:"holder"`
	Identifier string `json:"identifier" doc:"The operator's text."`
	IssuedAt   int64  `json:"issued_at"`
	State      string `json:"state" enum:"held,in_proof,destroyed"`
	Proof      string `json:"proof,omitempty" doc:"The last that it took part in."`
}

// PoolRequest awaits an operator's answer, with its fee in escrow.
type PoolRequest struct {
	Pool      string `json:"pool"`
	From      Name   `json:"from"`
	At        int64  `json:"at"`
	ExpiresAt int64  `json:"expires_at"`
}

// Places is an identity's standing in the pools.
type Places struct {
	Identity Name          `json:"identity"`
	Places   []PoolPlace   `json:"places" doc:"The first 100, by pool."`
	Requests []PoolRequest `json:"requests" doc:"The first 100, by pool."`
	Links    []PoolLink    `json:"links"`
}

// PoolLink is a linked identity.
type PoolLink struct {
	Name
	Pools []string `json:"pools" doc:"Where it holds a place, of its first 20."`
}

// SybilProof is a proof that several places of one pool have one holder.
type SybilProof struct {
	ID               string `json:"id"`
	Pool             string `json:"pool"`
	Number           uint64 `json:"number"`
	Initiator        Name   `json:"initiator"`
	SecretHash       string `json:"secret_hash"`
	Stage            string `json:"stage" enum:"enrolling,closing,revealing,waiting,paid,stolen,failed,abandoned"`
	Ended            bool   `json:"ended"`
	StartedAt        int64  `json:"started_at"`
	EnrollmentEndsAt int64  `json:"enrollment_ends_at"`
	Until            int64  `json:"until" doc:"When this stage ends, or when the proof ended."`
	Enrolled         uint64 `json:"enrolled"`
	Valid            uint64 `json:"valid" doc:"0 until a claim shows the secret."`
	Deposits         string `json:"deposits"`
	Fees             string `json:"fees"`
	Reward           string `json:"reward"`
	Claims           uint64 `json:"claims"`
	Payment          string `json:"payment" doc:"Before a claim, what it would be if every participant were valid."`
	Payee            *Name  `json:"payee,omitempty"`
}

// ProofParticipant is a place's part in a proof.
type ProofParticipant struct {
	Name
	Identifier string `json:"identifier"`
	Valid      *bool  `json:"valid,omitempty" doc:"Absent until a claim shows the secret."`
	Claim      uint64 `json:"claim" doc:"Which claim was made for it, from 1, or 0."`
}

// NewPool is the body of POST /v1/pool/create.
type NewPool struct {
	Name  string `json:"name"`
	Fee   string `json:"fee"`
	Share string `json:"share,omitempty" doc:"The operator's part of each fee, in percent; 0 if not given."`
}

// PoolChoice names the pool of a step.
type PoolChoice struct {
	Pool string `json:"pool"`
}

// PoolAnswer is an operator's answer to a request.
type PoolAnswer struct {
	Pool       string `json:"pool"`
	Identity   string `json:"identity" doc:"Words or a key."`
	Identifier string `json:"identifier,omitempty" doc:"Needed to accept. It is public for ever."`
}

// LinkPartner names the other side of a link.
type LinkPartner struct {
	Identity string `json:"identity" doc:"Words or a key."`
}

// LinkCode carries one side's consent to a link.
type LinkCode struct {
	Code string `json:"code"`
}

// LinkConsent lets one identity link itself to the node's.
type LinkConsent struct {
	LinkCode
	With      Name  `json:"with"`
	ExpiresAt int64 `json:"expires_at"`
}

// ProofChoice names the proof of a step.
type ProofChoice struct {
	Proof   string `json:"proof" doc:"Its ID, or POOL:NUMBER."`
	Secret  string `json:"secret,omitempty" doc:"64 hex digits, if the node does not hold it."`
	Replace bool   `json:"replace,omitempty" doc:"Lets a claim replace one that stands."`
}

// ProofSecret is for the token's holder alone.
type ProofSecret struct {
	Proof  string `json:"proof"`
	Secret string `json:"secret"`
}

// PoolWarning says what a step would pay, risk or destroy.
type PoolWarning struct {
	Warnings []string `json:"warnings"`
}

// PoolStep is an event that the node sent.
type PoolStep struct {
	Submission
	Summary string `json:"summary" doc:"What is so once the event is in a block."`
	Proof   string `json:"proof,omitempty" doc:"The ID of the proof that it concerns."`
}
