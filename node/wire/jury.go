package wire

// JuryVote is a juror's choice, or a verdict.
type JuryVote struct {
	Outcome  string `json:"outcome" doc:"guilty, not_guilty or malicious in a report; reinstate or uphold in a plea. A verdict may be no_quorum."`
	Severity int64  `json:"severity,omitempty" doc:"From 1 to 5, and only with guilty."`
}

// JurySeat is one juror's part in a round.
type JurySeat struct {
	Words     string    `json:"words"`
	Filled    bool      `json:"filled" doc:"A founder took a seat that no ticket had."`
	Committed bool      `json:"committed"`
	Vote      *JuryVote `json:"vote,omitempty" doc:"Once it is revealed."`
	Paid      int64     `json:"paid" doc:"The balance gained, or lost if below 0."`
}

// JuryRound is one hearing by one jury.
type JuryRound struct {
	OpenedAt  int64      `json:"opened_at"`
	Evidence  string     `json:"evidence,omitempty" doc:"The CID of a blob."`
	Size      int64      `json:"size"`
	Quorum    int64      `json:"quorum"`
	Seats     []JurySeat `json:"seats"`
	Verdict   *JuryVote  `json:"verdict,omitempty"`
	DecidedAt int64      `json:"decided_at,omitempty"`
}

// JuryCase is a report, or a revoked identity's plea. Times are Unix seconds.
type JuryCase struct {
	ID          string      `json:"id" doc:"The CID of the event that opened it."`
	Plea        bool        `json:"plea" doc:"The appeal of a revocation, whose reporter and target are the same."`
	Reporter    Name        `json:"reporter"`
	Target      Name        `json:"target"`
	Context     string      `json:"ctx"`
	Reason      string      `json:"reason,omitempty"`
	Stage       string      `json:"stage" enum:"seeding,drawing,committing,revealing,appealable,closed"`
	Until       int64       `json:"until,omitempty" doc:"The stage ends once until and until_height are both reached, or everyone has acted."`
	UntilHeight uint64      `json:"until_height,omitempty"`
	Choices     []string    `json:"choices" doc:"What a juror may vote for."`
	Verdict     *JuryVote   `json:"verdict,omitempty" doc:"The one in force."`
	Appellant   string      `json:"may_appeal,omitempty" doc:"The words of the party that may appeal now."`
	Fine        int64       `json:"fine,omitempty" doc:"The balance that a malicious report cost."`
	Rounds      []JuryRound `json:"rounds"`
}

// JuryCases is a page of cases, newest first.
type JuryCases struct {
	Cases []JuryCase `json:"cases"`
	Next  string     `json:"next,omitempty" doc:"The after of the next page."`
}

// JuryTask is the node's identity's part in one case.
type JuryTask struct {
	Step string    `json:"step" enum:"vote,sealed,sealed_elsewhere,appeal"`
	Case JuryCase  `json:"case"`
	Vote *JuryVote `json:"vote,omitempty" doc:"The node's sealed vote, which is still secret."`
}

// JuryDuty is all that juries ask of a node's owner.
type JuryDuty struct {
	Draw    string     `json:"draw" enum:"in,enrolling,out,unqualified,elsewhere"`
	Why     string     `json:"why"`
	Revoked bool       `json:"revoked" doc:"The identity is revoked, and a jury could undo that."`
	Tasks   []JuryTask `json:"tasks"`
	Reasons []string   `json:"reasons" doc:"The reasons that a report can give."`
}

// JuryFiling is what a report and an appeal have in common.
type JuryFiling struct {
	Evidence []byte `json:"evidence,omitempty" doc:"A file, in base64. It becomes a public blob."`
	DryRun   bool   `json:"dry_run,omitempty" doc:"Only check, and say what it would mean."`
}

// JuryReport accuses an identity.
type JuryReport struct {
	Target  string `json:"target"`
	Reason  string `json:"reason"`
	Context string `json:"ctx,omitempty" doc:"general if left out."`
	JuryFiling
}

// JuryAppeal appeals a verdict or, with no case, the identity's revocation.
type JuryAppeal struct {
	Case string `json:"case,omitempty"`
	JuryFiling
}

// JuryFiled is a report or an appeal that was sent or, in a dry run, could be.
type JuryFiled struct {
	Warnings []string    `json:"warnings" doc:"What it means, for the owner to read first."`
	Bits     int         `json:"bits" doc:"The work that it costs."`
	Case     string      `json:"case,omitempty"`
	Sent     *Submission `json:"sent,omitempty"`
}

// JuryBallot is the owner's vote in a case.
type JuryBallot struct {
	Case string `json:"case"`
	JuryVote
}
