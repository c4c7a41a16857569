package wire

// WotDeclaration is the body of POST /v1/wot/declare.
type WotDeclaration struct {
	Pseudonym string `json:"pseudonym"`
}

// WotCertify is the body of POST /v1/wot/certify.
type WotCertify struct {
	To string `json:"to" doc:"A key, four words or a pseudonym."`
}

// WotCertified is an event that certifies an identity.
type WotCertified struct {
	Submission
	To      WotName     `json:"to"`
	Waiting *WotWaiting `json:"waiting,omitempty" doc:"Set if the certification is expected to wait."`
}

// WotName is an identity as the web of trust knows it.
type WotName struct {
	Name
	Pseudonym string `json:"pseudonym" doc:"Chosen by its holder; empty if there is none."`
	Member    bool   `json:"member"`
	Sentry    bool   `json:"sentry"`
}

// String gives the words too, as a pseudonym alone proves nothing.
func (n WotName) String() string {
	if n.Pseudonym == "" {
		return n.Words
	}
	return n.Pseudonym + " (" + n.Words + ")"
}

// WotMembers is a page of the members.
type WotMembers struct {
	Total       int64       `json:"total"`
	Requirement int64       `json:"requirement" doc:"The certifications that make a member a sentry."`
	Members     []WotMember `json:"members"`
	Next        *string     `json:"next" doc:"Pass it as after for the next page; null on the last."`
}

// WotMember is a member in a list.
type WotMember struct {
	WotName
	Received  int64 `json:"received"`
	Issued    int64 `json:"issued"`
	ExpiresAt int64 `json:"expires_at"`
}

// WotStatus is where an identity stands in the web of trust. Times are Unix seconds.
type WotStatus struct {
	WotName
	State   string   `json:"state" enum:"undeclared,candidate,member,former"`
	Setback string   `json:"setback,omitempty" doc:"Why it last lost membership or failed to get it."`
	Missing []string `json:"missing" doc:"What keeps it from membership, or would stop a renewal, in words."`
	Warning string   `json:"warning,omitempty" doc:"What threatens the membership, or how it ended."`

	ExpiresAt      int64 `json:"expires_at,omitempty" doc:"When the membership ends unless renewed, or else when its open request dies."`
	CertifiedUntil int64 `json:"certified_until,omitempty" doc:"When a member falls under the certifications needed, unless more come."`

	Renewing bool `json:"renewing" doc:"A request for a new term is open."`

	Certifications int64       `json:"certifications" doc:"Those received that are in force."`
	Needed         int64       `json:"needed" doc:"How many a member must hold."`
	Distance       WotDistance `json:"distance"`
	Helpers        []WotHelper `json:"helpers" doc:"Members whose certification would help, best first."`

	Stock      int64 `json:"stock" doc:"How many more certifications it may have in force."`
	MaxStock   int64 `json:"max_stock"`
	NextTurnAt int64 `json:"next_turn_at,omitempty" doc:"When its next certification can count; absent if at once."`

	Received []WotCertification `json:"received" doc:"At most 100, the soonest to expire first."`
	Issued   []WotCertification `json:"issued" doc:"At most 100, the soonest to expire first."`
	Incoming []WotWaiting       `json:"incoming" doc:"Certifications of it that wait."`
	Queue    []WotWaiting       `json:"queue" doc:"Certifications by it that wait, in order."`

	Partial bool `json:"partial,omitempty" doc:"From a light node, which leaves out sentries, the distance, what is missing, and all lists but the queue."`
}

// WotDistance is the distance rule's verdict.
type WotDistance struct {
	Sentries int64 `json:"sentries" doc:"Not counting the identity itself."`
	Reached  int64 `json:"reached_sentries"`
	Needed   int64 `json:"needed_sentries"`
	Steps    int64 `json:"steps"`
	Passes   bool  `json:"passes"`
	Senior   bool  `json:"senior" doc:"It passes among the senior sentries, and only they are counted."`
}

// WotHelper is a member whose certification would help a candidate.
type WotHelper struct {
	WotName
	Gain       int64 `json:"gain" doc:"How many more sentries would reach the candidate."`
	NextTurnAt int64 `json:"next_turn_at,omitempty"`
}

// WotCertification is a certification in force, named by its other end.
type WotCertification struct {
	WotName
	ExpiresAt int64 `json:"expires_at"`
}

// WotWaiting is a certification that does not count yet, named by its other end.
type WotWaiting struct {
	WotName
	TurnAt int64 `json:"turn_at" doc:"When its turn is expected."`
	DiesAt int64 `json:"dies_at"`
	InTime bool  `json:"in_time" doc:"False if it is expected to die before its turn."`
}
