package wire

// CodeBadCode refuses a dashboard code that is wrong, used or expired.
const CodeBadCode = "bad_code"

// DashboardCode answers POST /v1/dashboard/codes.
type DashboardCode struct {
	Code      string `json:"code" doc:"Opens one session, once."`
	ExpiresAt int64  `json:"expires_at" doc:"Unix seconds."`
}

// SessionRequest is the body of POST /v1/dashboard/session.
type SessionRequest struct {
	Code string `json:"code"`
}

// Session answers POST /v1/dashboard/session.
type Session struct {
	Credential string `json:"credential" doc:"Send it as Authorization: Bearer CREDENTIAL."`
	ExpiresAt  int64  `json:"expires_at" doc:"Unix seconds."`
}

// BalancePoint is one element of GET /v1/history/balance.
type BalancePoint struct {
	At      int64  `json:"at" doc:"When the node saw the change, in Unix seconds."`
	Height  uint64 `json:"height"`
	Balance int64  `json:"balance"`
	Change  int64  `json:"change" doc:"Since the point before; 0 for the first."`
	Reason  string `json:"reason"`
}

// ChallengeOutcome is one element of GET /v1/history/challenges.
type ChallengeOutcome struct {
	CID       string `json:"cid"`
	Incoming  bool   `json:"incoming" doc:"This node is the target."`
	Issuer    string `json:"issuer" doc:"A did:key."`
	Target    string `json:"target" doc:"A did:key."`
	IssuedAt  int64  `json:"issued_at" doc:"Unix seconds."`
	ExpiresAt int64  `json:"expires_at" doc:"Unix seconds."`
	Status    string `json:"status" enum:"pending,solved,ignored,void"`
	Reason    string `json:"reason"`
}

// IdentitySearch answers GET /v1/identities.
type IdentitySearch struct {
	Identities []Identity `json:"identities"`
	Examined   int        `json:"examined" doc:"How many identities this call looked at."`
	Next       *string    `json:"next" doc:"The value of after for the next call; null once all have been looked at."`
}

// BlockSummary is one element of GET /v1/blocks.
type BlockSummary struct {
	Height uint64 `json:"height"`
	Hash   string `json:"hash"`
	Time   int64  `json:"time" doc:"Unix milliseconds."`
	Miner  string `json:"miner" doc:"The miner's account, in hex."`
	Mine   bool   `json:"mine" doc:"This node's identity mined it."`
	Events int    `json:"events" doc:"How many events it holds; 0 if it is pruned."`
	Pruned bool   `json:"pruned,omitempty" doc:"This node keeps only its header."`
}

// Neighbourhood answers GET /v1/peers.
type Neighbourhood struct {
	Join      string   `json:"join" doc:"What others give to repute run --join."`
	Addresses []string `json:"addresses" doc:"Multiaddrs at which peers can reach the node, best first."`
	Bootstrap []string `json:"bootstrap" doc:"Multiaddrs of trusted peers, for newcomers to start from."`
	Peers     []Peer   `json:"peers"`
}

// Peer is a connected node.
type Peer struct {
	ID      string `json:"id" doc:"The libp2p peer ID."`
	Address string `json:"address" doc:"host:port"`

	Identity     *Name    `json:"identity,omitempty" doc:"Who runs it, with the key that it proved; absent without a proof."`
	OnChain      bool     `json:"on_chain"`
	Trust        float64  `json:"trust" doc:"From 0 to 1."`
	Capabilities []string `json:"capabilities" doc:"Those of routing, storage and bootstrap that its trust gives it."`
	Favoured     []string `json:"favoured" doc:"The capabilities for which this node has chosen it."`

	Honeypots Honeypots `json:"honeypots"`
}
