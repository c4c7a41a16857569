package wire

// TrustTable describes the scoring period's table that is in force.
type TrustTable struct {
	Height     uint64 `json:"height" doc:"The block whose state it was computed from."`
	Digest     string `json:"digest" doc:"The SHA-256 of its encoding, in hex, as the state holds it."`
	NextHeight uint64 `json:"next_height" doc:"The block whose state the next is computed from."`
	NextFrom   uint64 `json:"next_from" doc:"The block that brings the next into force."`
	NextIn     int64  `json:"next_in_seconds" doc:"An estimate of the time until then."`
	CountsFrom uint64 `json:"counts_from" doc:"The first block whose table holds a rating sent now."`
}

// Capability is something that enough trust permits.
type Capability struct {
	Name  string  `json:"name" enum:"routing,storage,witness,bootstrap"`
	Needs float64 `json:"needs" doc:"The least trust that gives it."`
	Has   bool    `json:"has"`
}

// Trust is an identity's standing in the table.
type Trust struct {
	Name
	Trust        float64      `json:"trust" doc:"From 0 to 1, in steps of a millionth."`
	Reason       *string      `json:"reason" doc:"Why trust is 0; null if it is not."`
	Distrusted   bool         `json:"distrusted"`
	Founder      bool         `json:"founder"`
	Mature       bool         `json:"mature"`
	MatureFrom   uint64       `json:"mature_from" doc:"The first block in which it may rate."`
	Capabilities []Capability `json:"capabilities"`
	RatingsGiven int64        `json:"ratings_given" doc:"How many of its ratings stand."`
	RatingsSaved int64        `json:"ratings_saved" doc:"How many it may send at once."`
	Table        TrustTable   `json:"table"`
}

// Rating is one that stands, with the identity at its other end.
type Rating struct {
	Name
	Value int64   `json:"value"`
	Trust float64 `json:"trust" doc:"That of the other identity."`
}

// Ratings is one page of the ratings that an identity received or gave.
type Ratings struct {
	Ratings []Rating `json:"ratings"`
	Next    *string  `json:"next" doc:"The after of the next page; null on the last."`
}

// RatingRequest asks the node to rate an identity.
type RatingRequest struct {
	To    string `json:"to" maxLength:"8192" doc:"A did:key, a key in hex or four words."`
	Value *int64 `json:"value" doc:"From -10 to 10; 0 withdraws a rating."`
}

// RatingSent is a rating on its way to a block.
type RatingSent struct {
	Submission
	To         Name   `json:"to"`
	CountsFrom uint64 `json:"counts_from" doc:"The first block whose table holds it, if the next block takes it."`
}
