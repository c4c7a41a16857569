package wire

import (
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/reputation/anon"
)

// ThresholdProofKind names the format of a ThresholdProof.
const ThresholdProofKind = "repute-threshold-proof/1"

// ThresholdProof shows that some identity meets a bar, and names none.
type ThresholdProof struct {
	Kind      string       `json:"kind"`
	Network   string       `json:"network"`
	Audience  string       `json:"audience" doc:"The application's origin."`
	Provider  string       `json:"provider,omitempty" doc:"The origin that runs the sign-in, if this answers one."`
	Nonce     string       `json:"nonce"`
	Bar       anon.Bar     `json:"bar"`
	Root      anon.Root    `json:"root"`
	Nullifier anon.Element `json:"nullifier" doc:"The identity's one name at this audience."`
	Keys      string       `json:"keys" doc:"The CID of the setup's keys."`
	Proof     []byte       `json:"proof" doc:"The Groth16 proof."`
	// Checkpoint is nil on a network with no committee. In a sign-in it holds
	// only the final checkpoint, since the provider knows the committees.
	Checkpoint *finality.Trail `json:"checkpoint,omitempty" doc:"The trail to the final checkpoint that signs the root."`
	// KeysBlob and Ruleset let a verifier do without a node. A sign-in has neither.
	KeysBlob []byte `json:"keys_blob,omitempty" doc:"The blob that keys names. Carrying it does not make it trusted."`
	Ruleset  []byte `json:"ruleset,omitempty" doc:"The canonical ruleset whose hash the checkpoint signs, if it pins keys."`
}

// Crowd is what a wallet tells its owner before it proves. It is never sent
// to an application.
type Crowd struct {
	Bar      string   `json:"bar" doc:"What the proof reveals, as a policy."`
	Size     int      `json:"size" doc:"How many identities meet the bar."`
	Meets    bool     `json:"meets" doc:"Whether this one does."`
	Reasons  []string `json:"reasons" doc:"Why it does not, and what would help."`
	Warnings []string `json:"warnings" doc:"That the crowd is small, or that the keys are unsafe or the site's own choice."`
	Height   uint64   `json:"height" doc:"The block whose tree was counted."`
}
