package wire

// Factors holds a number for each part of a score.
type Factors struct {
	K float64 `json:"K" doc:"Personhood."`
	A float64 `json:"A" doc:"Other credentials."`
	V float64 `json:"V" doc:"Vouches."`
	R float64 `json:"R" doc:"Verdicts."`
	T float64 `json:"T" doc:"Time."`
}

// ScoreRuleset names the ruleset under which a score was computed.
type ScoreRuleset struct {
	ID   string `json:"id"`
	Hash string `json:"hash"`
}

// ScoreItem is one thing behind a factor.
type ScoreItem struct {
	Factor string  `json:"factor" enum:"K,A,V,R,T"`
	What   string  `json:"what"`
	CID    *string `json:"cid" doc:"Its event; null for what no single event made."`
	From   *Name   `json:"from" doc:"The voucher; null for other items."`
	Weight float64 `json:"weight" doc:"What it brings to its factor, from 0 to 1, before any cap or root."`
	Why    *string `json:"why" doc:"Why it counts for less, or for nothing."`
}

// ScoreRecord is an identity's score in a context, with all that explains it.
type ScoreRecord struct {
	Name
	Ctx       string       `json:"ctx" enum:"general,commerce,hiring"`
	Score     float64      `json:"score" doc:"From 0 to 100."`
	Reason    *string      `json:"reason" doc:"Why the score is 0; null if it is not."`
	Factors   Factors      `json:"factors" doc:"Each from 0 to its cap."`
	Points    Factors      `json:"points" doc:"What each factor adds to the score; that of R is negative."`
	MaxPoints Factors      `json:"max_points" doc:"The points of each factor at its cap."`
	Flags     []string     `json:"flags" doc:"The detections that implicate it: dense_core, reciprocal, spraying."`
	Ruleset   ScoreRuleset `json:"ruleset"`
	Table     TrustTable   `json:"table"`
	Evidence  []ScoreItem  `json:"evidence" doc:"What is behind the factors: the heaviest 50 of each."`
	Pending   []ScoreItem  `json:"pending" doc:"What came after the table, and counts from a later one."`
	Changes   []string     `json:"changes" doc:"How the factors would differ in a table computed now."`
	Truncated []string     `json:"truncated" doc:"The factors that have more items than are listed."`
	Proofs    ScoreProofs  `json:"proofs"`
	Finality
}

// Vouch is one that stands, with the identity at its other end.
type Vouch struct {
	Name
	Ctx   string `json:"ctx" enum:"general,commerce,hiring"`
	Epoch string `json:"epoch"`
	CID   string `json:"cid"`
	At    int64  `json:"at" doc:"Unix seconds."`
	Until int64  `json:"until" doc:"When it has decayed to nothing and is removed, in Unix seconds."`
}

// VouchBudget is what an identity may vouch in one context this month.
type VouchBudget struct {
	Ctx      string  `json:"ctx" enum:"general,commerce,hiring"`
	Total    int64   `json:"total"`
	Left     int64   `json:"left"`
	Obstacle *string `json:"obstacle" doc:"Why it can't vouch now; null if it can."`
}

// Vouches is an identity's record as a voucher and as a receiver.
type Vouches struct {
	Name
	Epoch     string        `json:"epoch"`
	Budgets   []VouchBudget `json:"budgets"`
	Bond      string        `json:"bond" doc:"What a voucher risks, in a sentence."`
	Given     []Vouch       `json:"given" doc:"Newest first."`
	Received  []Vouch       `json:"received" doc:"Newest first."`
	Truncated bool          `json:"truncated" doc:"A list has more than are shown."`
	Partial   bool          `json:"partial,omitempty" doc:"From a light node, which leaves both lists empty."`
}

// VouchRequest asks the node to vouch for an identity.
type VouchRequest struct {
	To         string `json:"to" maxLength:"8192" doc:"A did:key, a key in hex or four words."`
	Ctx        string `json:"ctx,omitempty" maxLength:"64" doc:"general (the default), commerce or hiring."`
	PayloadCID string `json:"payloadCID,omitempty" maxLength:"256" doc:"A blob that gives the grounds."`
}

// VouchSent is a vouch on its way to a block.
type VouchSent struct {
	Submission
	To         Name   `json:"to"`
	Ctx        string `json:"ctx"`
	Epoch      string `json:"epoch"`
	CountsFrom uint64 `json:"counts_from" doc:"The first block whose table holds it, if the next block takes it."`
}
