// Package wire holds the JSON shapes of the HTTP API, shared by the server and
// its client. The doc tags become the descriptions in /openapi.json.
package wire

// Error is the body of every answer with a status of 400 or above.
type Error struct {
	Message string `json:"error" doc:"A sentence for people."`
	Code    string `json:"code" doc:"A stable name for programs."`
	Line    int    `json:"line,omitempty" doc:"Where a policy is wrong, from 1."`
	Column  int    `json:"column,omitempty" doc:"The character in that line, from 1."`
}

// The codes that the API itself gives. A broken rule of the chain is reported
// under that rule's own code.
const (
	CodeMalformed        = "malformed"
	CodeTooLarge         = "too_large"
	CodeNotFound         = "not_found"
	CodePruned           = "pruned"
	CodeMethodNotAllowed = "method_not_allowed"
	CodeUnauthorized     = "unauthorized"
	CodeForeignHost      = "foreign_host"
	CodeCrossOrigin      = "cross_origin"
	CodeRateLimited      = "rate_limited"
	CodeTimeout          = "timeout"
	CodeNotReady         = "not_ready"
	CodeInternal         = "internal"

	CodeInProgress    = "in_progress"
	CodeUnregistered  = "node_unregistered"
	CodeNoPeers       = "no_peers"
	CodeNothingToMine = "nothing_to_mine"
	CodeUnreachable   = "unreachable"
	CodeOtherNetwork  = "other_network"
	CodeSelfConnect   = "self_connect"
)

// OK acknowledges a request that has nothing else to report.
type OK struct {
	OK bool `json:"ok"`
}
