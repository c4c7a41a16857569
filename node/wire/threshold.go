package wire

// ThresholdTerms name a bar and a setup. Given both a threshold and a policy,
// the bar is the two together.
type ThresholdTerms struct {
	Ctx       string   `json:"ctx,omitempty" doc:"The context of the threshold: general (the default), commerce or hiring."`
	Threshold *float64 `json:"threshold,omitempty" doc:"The least score, a whole number from 0 to 100."`
	Policy    string   `json:"policy,omitempty" doc:"A policy that the circuit can express."`
	Keys      string   `json:"keys,omitempty" doc:"The CID of a setup's keys, in place of the network's."`
}

// ThresholdRequest asks for a proof.
type ThresholdRequest struct {
	ThresholdTerms
	Audience string `json:"audience" doc:"The application's origin."`
	Nonce    string `json:"nonce" doc:"Chosen by the application, and accepted by it once. At most 256 bytes."`
}

// ThresholdCheck asks whether a proof answers a request.
type ThresholdCheck struct {
	ThresholdRequest
	Proof ThresholdProof `json:"proof"`
}

// ThresholdVerdict says whether a proof holds. One that does not has only a
// code and a reason.
type ThresholdVerdict struct {
	Valid     bool   `json:"valid"`
	Code      string `json:"code,omitempty"`
	Reason    string `json:"reason,omitempty"`
	Bar       string `json:"bar,omitempty" doc:"What was proved, as a policy."`
	Audience  string `json:"audience,omitempty"`
	Nullifier string `json:"nullifier,omitempty" doc:"The identity's one name at this audience."`
	Keys      string `json:"keys,omitempty"`
	Unsafe    bool   `json:"unsafe,omitempty" doc:"One party made the keys, and can forge proofs."`
	Height    uint64 `json:"height,omitempty" doc:"The block of the tree."`
	ExpiresAt int64  `json:"expires_at,omitempty" doc:"When the root stops being acceptable, in Unix seconds."`
}
