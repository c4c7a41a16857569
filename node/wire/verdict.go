package wire

import "encoding/json"

// CodeBadPolicy is the code of a policy that does not compile.
const CodeBadPolicy = "bad_policy"

// Verdict says whether an identity meets a policy, and why.
type Verdict struct {
	Allowed bool     `json:"allowed"`
	DID     string   `json:"did"`
	Words   string   `json:"words,omitempty" doc:"The identity's four words, if it is registered or was named by them."`
	Policy  string   `json:"policy" doc:"The policy that was applied."`
	Facts   Facts    `json:"facts" doc:"The facts that the policy reads, by name. A duration is in seconds."`
	Reasons []string `json:"reasons" doc:"What decided, in words."`
	Help    []string `json:"help" doc:"The steps that would together turn a denial."`
	Height  uint64   `json:"height" doc:"The block whose state was read."`
	Current bool     `json:"current" doc:"False if the node is behind or cut off, and so denies everyone."`
	Finality
}

// Facts holds a JSON boolean, number or list of names for each fact's name.
type Facts map[string]json.RawMessage

// Policies lists the named policies, from lenient to strict.
type Policies struct {
	Policies []NamedPolicy `json:"policies"`
}

// NamedPolicy is a name that is taken wherever a policy is.
type NamedPolicy struct {
	Name   string `json:"name"`
	Policy string `json:"policy" doc:"The condition that the name stands for."`
	Admits string `json:"admits" doc:"Whom it lets in, in words."`
}
