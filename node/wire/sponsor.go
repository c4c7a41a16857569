package wire

// ConsentRequest is the body of POST /v1/sponsor/consent.
type ConsentRequest struct {
	Sponsor string `json:"sponsor" doc:"The sponsor's words or key."`
}

// Consent lets one sponsor bring the node's key onto the chain.
type Consent struct {
	Code      string `json:"code" doc:"For the sponsor. It is of no use to anyone else."`
	Sponsor   Name   `json:"sponsor"`
	ExpiresAt int64  `json:"expires_at"`
}

// SponsorCode is the body of a request that takes a consent or an invitation.
type SponsorCode struct {
	Code string `json:"code"`
}

// Admission is an event that brings a newcomer in.
type Admission struct {
	Submission
	Newcomer Name `json:"newcomer"`
}

// NewInvitation is an event that opens an invitation.
type NewInvitation struct {
	Submission
	Code string `json:"code" doc:"A secret, which the node does not keep. Whoever has it can come in."`
	Invitation
}

// Invitation is an open invitation, as anyone may know it.
type Invitation struct {
	ID        string `json:"id"`
	ExpiresAt int64  `json:"expires_at"`
}

// CancelInvitation is the body of POST /v1/sponsor/cancel.
type CancelInvitation struct {
	Invitation string `json:"invitation" doc:"Its code, its ID, or the first 8 or more digits of its ID."`
}

// Sponsoring is an identity's record as a sponsor. Trust and shares run from 0 to 1.
type Sponsoring struct {
	Identity     Name         `json:"identity"`
	SponsoredBy  *Name        `json:"sponsored_by,omitempty"`
	CanSponsor   bool         `json:"can_sponsor"`
	Obstacle     string       `json:"obstacle,omitempty" doc:"Why it can't."`
	ObstacleCode string       `json:"obstacle_code,omitempty"`
	Trust        float64      `json:"trust"`
	TrustNeeded  float64      `json:"trust_needed"`
	Places       int64        `json:"places" doc:"What is left of the budget."`
	MaxPlaces    int64        `json:"max_places"`
	PlaceSeconds int64        `json:"place_seconds" doc:"The time in which it earns one place."`
	Strikes      int64        `json:"strikes" doc:"Abusive newcomers for whom it answers."`
	Cost         float64      `json:"cost" doc:"The share of its trust that they take."`
	Invitations  []Invitation `json:"invitations"`
	Sponsored    int64        `json:"sponsored" doc:"How many it has brought in."`
	Newcomers    []Newcomer   `json:"newcomers" doc:"The latest 200, newest first."`
}

// Newcomer is an identity that a sponsor brought in.
type Newcomer struct {
	Name
	SponsoredAt int64   `json:"sponsored_at"`
	Invited     bool    `json:"invited" doc:"False if it came by consent."`
	LiableUntil int64   `json:"liable_until"`
	Abusive     bool    `json:"abusive"`
	Cost        float64 `json:"cost" doc:"The share of the sponsor's trust that it takes now."`
}
