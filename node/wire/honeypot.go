package wire

// Why a peer can't be probed.
const (
	CodeAmbiguousPeer = "ambiguous_peer"
	CodeUnfitPeer     = "unfit_peer"
)

// ProbeRequest is the body of POST /v1/peers/probe.
type ProbeRequest struct {
	Peer string `json:"peer" doc:"A connected peer's ID or host:port, or its identity's four words or did:key."`
}

// Probe is a honeypot challenge that was sent.
type Probe struct {
	Peer  string `json:"peer" doc:"The libp2p peer ID."`
	CID   string `json:"cid" doc:"The challenge, which no block will ever hold."`
	Flaw  string `json:"flaw" doc:"stale or unknown_issuer."`
	Taken bool   `json:"taken" doc:"The peer claims to have accepted it. Only a signed answer counts against it."`
}

// Honeypots is how a peer has met the honeypot challenges that the node remembers.
type Honeypots struct {
	Sent     int     `json:"sent"`
	Answered int     `json:"answered" doc:"A conforming node answers none."`
	Penalty  float64 `json:"penalty" doc:"What its answers now take off its gossip score at this node."`
}
