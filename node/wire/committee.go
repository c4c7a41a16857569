package wire

// Committee is the committee that the newest block names. It signs once its
// predecessor has finalized the hand-over.
type Committee struct {
	Number uint64          `json:"number"`
	Hash   string          `json:"hash"`
	Since  uint64          `json:"since_height"`
	Quorum int             `json:"quorum"`
	Seats  []CommitteeSeat `json:"seats"`
	Draw   CommitteeDraw   `json:"draw"`
}

// CommitteeSeat is one member. A founder that has published no key has none, and can't vote.
type CommitteeSeat struct {
	Name
	BLSKey  string `json:"bls_key,omitempty"`
	Founder bool   `json:"founder"`
}

// CommitteeDraw is the draw that is open, or else the next.
type CommitteeDraw struct {
	Open bool `json:"open"`
	// At is the earliest Unix time at which an open draw closes, or the next opens.
	At         int64 `json:"at"`
	Tickets    int   `json:"tickets"`
	Volunteers int64 `json:"volunteers"`
}

// CommitteeDuty is a node's own part in the committee.
type CommitteeDuty struct {
	Standing string `json:"standing" enum:"in,enrolling,out,unqualified,elsewhere"`
	Why      string `json:"why"`
	// Seated says that a seat has this node's key.
	Seated bool `json:"seated"`
}

// CommitteeChange answers a join or a leave. CID is empty if the chain needed no event.
type CommitteeChange struct {
	CommitteeDuty
	CID string `json:"cid,omitempty"`
}
