package wire

import "encoding/json"

// RulesetVersion says where a proposed or adopted ruleset stands.
type RulesetVersion struct {
	ID        string `json:"id"`
	Hash      string `json:"hash" doc:"sha256: and the hash of the document in the form of RFC 8785."`
	Status    string `json:"status" enum:"proposed,expired,locked,active,superseded,cancelled"`
	ValidFrom string `json:"validFrom,omitempty" doc:"When its time lock ends, in RFC 3339; absent unless adopted and not cancelled."`
	AdoptedAt int64  `json:"adopted_at,omitempty"`
	ExpiresAt int64  `json:"expires_at,omitempty" doc:"When a proposal stops taking signatures."`
	Signed    int    `json:"signed" doc:"Its signatures; for a proposal, those that count now."`
}

// Ruleset is a document with its standing and its signatures.
type Ruleset struct {
	_ struct{} `additionalProperties:"true"`
	RulesetVersion
	Network    string             `json:"network" doc:"The ID that the signatures are bound to."`
	Document   json.RawMessage    `json:"document" doc:"What was signed. Its fields are repeated beside it."`
	Needed     int                `json:"needed" doc:"The signatures that adopt a proposal now."`
	Signatures []RulesetSignature `json:"signatures" doc:"Empty for the first ruleset, which the network's ID covers."`
	RulesetEffect
}

// MarshalJSON repeats the document's fields at the top, where Credence's clients read them.
func (r Ruleset) MarshalJSON() ([]byte, error) {
	type nested Ruleset
	own, err := json.Marshal(nested(r))
	if err != nil || r.Document == nil {
		return own, err
	}
	members := map[string]json.RawMessage{}
	for _, object := range [][]byte{r.Document, own} {
		if err := json.Unmarshal(object, &members); err != nil {
			return nil, err
		}
	}
	return json.Marshal(members)
}

// RulesetSignature is a signer's event, which anyone can verify.
type RulesetSignature struct {
	Signer Name            `json:"signer"`
	CID    string          `json:"cid"`
	Event  json.RawMessage `json:"event,omitempty"`
}

// RulesetEffect is what a ruleset that is not yet in force would do.
type RulesetEffect struct {
	Changes []RulesetChange `json:"changes" doc:"Its differences from the ruleset in force."`
	Cancels string          `json:"cancels,omitempty" doc:"The locked ruleset that its adoption would cancel."`
}

// RulesetChange is one difference between rulesets.
type RulesetChange struct {
	Field string `json:"field"`
	From  string `json:"from" doc:"Empty for what is added."`
	To    string `json:"to" doc:"Empty for what is removed."`
}

// Rulesets lists a network's proposals and its adopted rulesets.
type Rulesets struct {
	Signers  int              `json:"signers"`
	Needed   int              `json:"needed"`
	CanSign  bool             `json:"can_sign" doc:"Whether the node's identity is a signer; never true on the public listener."`
	Versions []RulesetVersion `json:"versions" doc:"The proposals, then the last 100 adopted, newest first."`
	Template string           `json:"template" doc:"The last adopted document under an unused id, to edit and propose."`
}

// RulesetText is a ruleset as a person wrote it.
type RulesetText struct {
	Text string `json:"text" doc:"The JSON of the file."`
}

// RulesetPreview is what proposing a text would mean.
type RulesetPreview struct {
	RulesetChoice
	RulesetEffect
	Withdraws string `json:"withdraws,omitempty" doc:"The node's own open proposal, which this one would replace."`
}

// RulesetChoice names one exact text.
type RulesetChoice struct {
	ID   string `json:"id"`
	Hash string `json:"hash"`
}
