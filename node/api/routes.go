package api

import (
	"net/http"

	"github.com/repute-net/repute/node/web/dashboard"
	"github.com/repute-net/repute/node/wire"
)

// access says who may call a route. The zero value is the strictest, so a route
// that names none is closed.
type access int

const (
	// tokenOnly routes need the token itself, which no browser holds. Any route
	// that reveals the node's key, or gives out sessions, belongs here.
	tokenOnly access = iota
	// tokenHolder routes need the token, or a dashboard's session, even on
	// loopback. Any route beyond Anonity's that uses the node's key belongs here.
	tokenHolder
	// owner routes are served on the owner's listener only. They need the token
	// unless the caller is on loopback.
	owner
	// doorway routes lead to a session, and so need no token. They are served on
	// the owner's listener only.
	doorway
	// anyone routes are served on the public listener too.
	anyone
	// probe routes reveal nothing, and need no token on either listener.
	probe
)

// route is all that the server knows of a route beside its handler.
type route struct {
	pattern string // as http.ServeMux takes it
	access  access
	id      string
	summary string

	cost    int   // of a public caller's allowance; 1 if not given
	status  int   // on success; 200 if not given
	maxBody int64 // maxBodyBytes if not given
	// unmetered routes are called by a proxy for every request to its site.
	unmetered bool
	// anyOrigin routes read no cookie, so other origins' pages may post to them.
	anyOrigin bool
	// shortcut sees a request after the guard, and may answer it in the handler's
	// place. It must answer exactly as the handler would.
	shortcut func(http.ResponseWriter, *http.Request) (answered bool)
}

// addFeatureRoutes declares the routes of each kind of evidence.
func (s *Server) addFeatureRoutes(l *listener) {
	s.addTrustRoutes(l)
	s.addCustodyRoutes(l)
	s.addSponsorRoutes(l)
	s.addDirectoryRoutes(l)
	s.addHoneypotRoutes(l)
	s.addCreditRoutes(l)
	s.addWotRoutes(l)
	s.addPoolRoutes(l)
	s.addCredentialRoutes(l)
	s.addVouchRoutes(l)
	s.addJuryRoutes(l)
	s.addRulesetRoutes(l)
	s.addWalletRoutes(l)
	s.addBlobRoutes(l)
	s.addCommitteeRoutes(l)
	s.addCommitmentRoutes(l)
	s.addTranslogRoutes(l)
	s.addCheckpointRoutes(l)
	s.addBundleRoutes(l)
}

// addRoutes declares the core routes. A listener takes those that it may serve.
func (s *Server) addRoutes(l *listener) {
	s.addCommonRoutes(l, nodeRoutes{
		status: s.status, register: s.register, network: s.network,
		eventStatus: s.eventStatus, ready: s.ready,
	}, dashboard.Handler())

	addStream(l, s.identities(l.guard.maxPage), route{pattern: "GET /api/identities", access: anyone, cost: 25,
		id: "list-identities", summary: "List registered identities"})
	addJSON(l, s.sync, route{pattern: "POST /api/sync", access: owner,
		id: "sync", summary: "Compare chains with peers now"})
	addJSON(l, s.mine, route{pattern: "POST /api/mine", access: owner,
		id: "mine", summary: "Mine at full speed until the next block"})
	addJSON(l, s.mempool, route{pattern: "GET /api/mempool", access: owner,
		id: "list-mempool", summary: "List the events that wait for a block"})
	addJSON(l, s.challenge, route{pattern: "POST /api/challenge", access: owner,
		id: "challenge", summary: "Challenge an identity"})
	addJSON(l, s.issuedChallenges, route{pattern: "GET /api/issued-challenges", access: owner,
		id: "list-issued-challenges", summary: "List the node's recent challenges to others"})
	addJSON(l, s.incomingChallenges, route{pattern: "GET /api/incoming-challenges", access: owner,
		id: "list-incoming-challenges", summary: "Follow what happens to the node's challenges"})

	addJSON(l, s.block, route{pattern: "GET /v1/blocks/{ref}", access: anyone, cost: 5,
		id: "get-block", summary: "Get a block by height, CID or hash"})

	addJSON(l, s.diagnose, route{pattern: "GET /v1/doctor", access: owner,
		id: "doctor", summary: "Check the node's health, with a remedy for each fault"})
	addLong[wire.Verification](l, s.verifyChain, jsonType, route{pattern: "POST /v1/chain/verify", access: tokenHolder,
		id: "verify-chain", summary: "Replay the chain and compare it with what is stored"})

	addJSON(l, s.balanceHistory, route{pattern: "GET /v1/history/balance", access: owner,
		id: "balance-history", summary: "List the changes of the node's balance"})
	addJSON(l, s.challengeHistory, route{pattern: "GET /v1/history/challenges", access: owner,
		id: "challenge-history", summary: "List challenges from and to the node, with reasons"})
	addJSON(l, s.searchIdentities, route{pattern: "GET /v1/identities", access: owner,
		id: "search-identities", summary: "Find identities by all or part of a key"})
	addJSON(l, s.blocks, route{pattern: "GET /v1/blocks", access: owner,
		id: "list-blocks", summary: "List blocks, newest first"})
	addJSON(l, s.neighbourhood, route{pattern: "GET /v1/peers", access: owner,
		id: "describe-peers", summary: "List peers, and say how others can join"})
}
