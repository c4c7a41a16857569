package wire

import (
	"encoding/json"

	"github.com/repute-net/repute/chain/params"
)

// Network answers GET /v1/network.
type Network struct {
	ID               string        `json:"id" doc:"The network ID, which every signature covers."`
	Params           params.Params `json:"params"`
	Height           uint64        `json:"height"`
	Head             string        `json:"head" doc:"The hash of the head block, in hex."`
	RegistrationBits int           `json:"registration_bits" doc:"The price of a registration now."`
	RegistrationSeed string        `json:"registration_seed" doc:"The seed for a registration begun now."`
	Finality
}

// Block answers GET /v1/blocks/{height or CID}.
type Block struct {
	Height     uint64            `json:"height"`
	Hash       string            `json:"hash"`
	CID        string            `json:"cid"`
	Time       int64             `json:"time" doc:"Unix milliseconds."`
	StateRoot  string            `json:"state_root"`
	Events     []json.RawMessage `json:"events" doc:"The signed events, in order."`
	EventCIDs  []string          `json:"event_cids" doc:"The CID of each event, in the same order."`
	Parent     string            `json:"parent"`
	Difficulty uint64            `json:"difficulty" doc:"The expected number of hashes."`
	Miner      string            `json:"miner" doc:"The miner's account, in hex."`
	MainChain  bool              `json:"main_chain" doc:"False for a block of a losing fork."`
}

// IdentityDetail answers GET /v1/identities/{id}. Its key is the one that was
// asked about, or the main key if words were.
type IdentityDetail struct {
	Identity
	KeyRole
	Challenge *OpenChallenge `json:"challenge" doc:"Null unless a challenge awaits this identity's answer."`
}

// OpenChallenge is all that a target needs in order to answer.
type OpenChallenge struct {
	CID     string `json:"cid"`
	DataHex string `json:"challenge_data_hex"`
	Issuer  string `json:"issuer" doc:"The issuer's did:key."`
}

// Submission answers POST /v1/events.
type Submission struct {
	CID     string  `json:"cid"`
	Receipt Receipt `json:"receipt"`
}

// Receipt says what a node accepted. It is no promise of a place in a block.
type Receipt struct {
	CID     string `json:"cid"`
	Type    string `json:"type"`
	From    string `json:"from"`
	Network string `json:"network"`
	Height  uint64 `json:"height" doc:"The node's height when it accepted the event."`
	URL     string `json:"url" doc:"The path at which to follow the event."`
}

// EventState is how far an event has come.
type EventState string

// The states of an event.
const (
	Pending   EventState = "pending"
	Confirmed EventState = "confirmed"
	Final     EventState = "final"
	Dropped   EventState = "dropped"
)

// EventStatus answers GET /v1/events/{cid}.
type EventStatus struct {
	Status     EventState      `json:"status" enum:"pending,confirmed,final,dropped"`
	Height     *uint64         `json:"height" doc:"The height of its block; null unless confirmed or final."`
	Reason     *string         `json:"reason" doc:"Why it was dropped; otherwise null."`
	ReasonCode string          `json:"reason_code,omitempty" doc:"The stable name of that reason."`
	Event      json.RawMessage `json:"event" doc:"The signed event."`
	// FinalitySeconds is set by light nodes only.
	FinalitySeconds int64 `json:"finality_seconds,omitempty" doc:"From a light node, which sees an event only once it is final: about how long that takes. The height is then the checkpoint's."`
}

// Name is an identity that an answer mentions.
type Name struct {
	Words string `json:"words"`
	DID   string `json:"did" doc:"The main key of the moment."`
}
