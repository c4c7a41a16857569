package wire

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

// Status answers GET /api/status.
type Status struct {
	Ready         bool   `json:"ready" doc:"The node is running and is not catching up."`
	Pubkey        string `json:"pubkey" doc:"The node's identity key, in hex."`
	Balance       *int64 `json:"balance" doc:"Null until the node is registered."`
	Authenticated bool   `json:"authenticated"`
	Blocks        uint64 `json:"blocks" doc:"The length of the chain, genesis included."`
	Peers         int    `json:"peers"`
	Mempool       int    `json:"mempool"`
	Identities    uint64 `json:"identities"`
	AuthCount     uint64 `json:"auth_count"`
	RevCount      uint64 `json:"rev_count"`
	Integrity     bool   `json:"integrity" doc:"The stored state has the root that the head block names."`

	DID       string            `json:"did"`
	Words     string            `json:"words" doc:"The four words of the node's identity."`
	Role      string            `json:"role,omitempty" enum:"main,active,headless,frozen" doc:"The role of the node's key, once it has one."`
	Present   bool              `json:"present" doc:"The node's identity can be challenged."`
	Network   string            `json:"network" doc:"The network ID."`
	Height    uint64            `json:"height"`
	Head      string            `json:"head" doc:"The hash of the head block."`
	StateRoot string            `json:"state_root"`
	Behind    bool              `json:"behind"`
	Snapshot  *SnapshotProgress `json:"snapshot,omitempty" doc:"Present while the node joins by snapshot."`
	Addresses []string          `json:"addresses" doc:"Multiaddrs at which peers can reach the node, best first."`
	Bootstrap []string          `json:"bootstrap,omitempty" doc:"Multiaddrs of trusted peers, for newcomers to start from."`
	Light     *Light            `json:"light,omitempty" doc:"Given by a light node, whose height and head are its final checkpoint's."`
	Finality
}

// Standing is what the chain records of a registered identity.
type Standing struct {
	Balance       int64  `json:"balance"`
	Solved        uint64 `json:"solved"`
	Ignored       uint64 `json:"ignored"`
	Authenticated bool   `json:"authenticated"`
	Revoked       bool   `json:"revoked"`
	Present       bool   `json:"present"`
	RegisteredAt  int64  `json:"registered_at" doc:"Unix seconds."`
}

// Identity is one element of GET /api/identities.
type Identity struct {
	Pubkey string `json:"pubkey"`
	DID    string `json:"did"`
	Words  string `json:"words" doc:"A handle, and never a proof."`
	Standing
}

// KeyRole says what one key is to its identity.
type KeyRole struct {
	Role    string `json:"role" enum:"main,active,headless,frozen"`
	MainKey string `json:"main_key" doc:"The identity's main key of the moment, as a did:key."`
}

// MyIdentity answers GET /api/my-identity. Standing and KeyRole are nil unless Registered.
type MyIdentity struct {
	Pubkey     string `json:"pubkey"`
	DID        string `json:"did"`
	Words      string `json:"words"`
	Registered bool   `json:"registered"`
	*Standing
	*KeyRole
}

// Registration answers POST /api/register.
type Registration struct {
	Started           bool   `json:"started,omitempty"`
	AlreadyRegistered bool   `json:"already_registered,omitempty"`
	Balance           *int64 `json:"balance,omitempty" doc:"Given with already_registered."`
}

// AuthenticateRequest is the body of POST /api/authenticate.
type AuthenticateRequest struct {
	Pubkey string `json:"pubkey" doc:"A key in hex, a did:key, or four words."`
}

// Authentication answers POST /api/authenticate.
type Authentication struct {
	Authenticated bool   `json:"authenticated"`
	Registered    bool   `json:"registered"`
	Balance       *int64 `json:"balance" doc:"Null for an unknown key."`
	Revoked       *bool  `json:"revoked" doc:"Null for an unknown key."`
	Role          string `json:"role,omitempty" enum:"active,headless,frozen" doc:"Given for a key that is not the main key."`
}

// ConnectRequest is the body of POST /api/connect: a host and a port, or else
// an address.
type ConnectRequest struct {
	Host    string `json:"host,omitempty" doc:"A host name or an IP address."`
	Port    Port   `json:"port,omitempty"`
	Address string `json:"address,omitempty" doc:"A multiaddr or host:port, in place of host and port."`
}

// Port is a port number, which JSON may give as a number or as a string.
type Port uint16

// UnmarshalJSON accepts 6000 and "6000".
func (p *Port) UnmarshalJSON(raw []byte) error {
	text := string(raw)
	if text == "null" {
		return nil
	}
	if bytes.HasPrefix(raw, []byte(`"`)) {
		if err := json.Unmarshal(raw, &text); err != nil {
			return err
		}
	}
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 16)
	if err != nil || n == 0 {
		return errors.New("port must be a whole number from 1 to 65535")
	}
	*p = Port(n)
	return nil
}

// Connection answers POST /api/connect.
type Connection struct {
	OK   bool   `json:"ok"`
	Peer string `json:"peer" doc:"The libp2p peer ID that the handshake revealed."`
}

// Started answers POST /api/mine.
type Started struct {
	Started bool `json:"started"`
}

// PendingEvent is one element of GET /api/mempool.
type PendingEvent struct {
	UID       string `json:"uid" doc:"The event's CID."`
	Type      int    `json:"type" doc:"The code of the event's type."`
	TypeName  string `json:"type_name"`
	Requester string `json:"requester" doc:"The signer's key, in hex."`
	Timestamp int64  `json:"timestamp" doc:"Unix seconds."`
}

// ChallengeRequest is the body of POST /api/challenge.
type ChallengeRequest struct {
	TargetPubkey string `json:"target_pubkey" doc:"A key in hex, a did:key, or four words."`
}

// ChallengeSent answers POST /api/challenge.
type ChallengeSent struct {
	OK  bool   `json:"ok"`
	CID string `json:"cid" doc:"The CID of the challenge event."`
}

// IssuedChallenge is one element of GET /api/issued-challenges.
type IssuedChallenge struct {
	TargetPubkey string `json:"target_pubkey"`
	IssuedAt     int64  `json:"issued_at" doc:"Unix seconds."`
	ExpiresAt    int64  `json:"expires_at" doc:"Unix seconds."`
	Resolved     bool   `json:"resolved"`
	Status       string `json:"status" enum:"pending,solved,ignored,void"`
	CID          string `json:"cid"`
}

// ChallengeNotice is one thing that happened to a challenge.
type ChallengeNotice struct {
	Kind         string `json:"kind" enum:"received,solved,expired"`
	Status       string `json:"status" enum:"pending,solved,ignored,void"`
	IssuerPubkey string `json:"issuer_pubkey"`
	TargetPubkey string `json:"target_pubkey"`
	IssuedAt     int64  `json:"issued_at" doc:"Unix seconds."`
	ExpiresAt    int64  `json:"expires_at" doc:"Unix seconds."`
	CID          string `json:"cid"`
}

// IncomingChallenges answers GET /api/incoming-challenges.
type IncomingChallenges struct {
	Events []ChallengeNotice `json:"events"`
	Next   uint64            `json:"next" doc:"The value of since for the next call."`
}

// LogEntry is one line of the node's log.
type LogEntry struct {
	TS      string `json:"ts" doc:"HH:MM:SS in the node's time zone."`
	Message string `json:"msg"`
	Level   string `json:"level"`
}

// Logs answers GET /api/logs.
type Logs struct {
	Entries []LogEntry `json:"entries"`
	Next    uint64     `json:"next" doc:"The value of since for the next call."`
}
