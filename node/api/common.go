package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/node/wire"
)

// nodeRoutes are the handlers that each kind of node writes for itself.
type nodeRoutes struct {
	status      func(context.Context, *none) (wire.Status, error)
	register    func(context.Context, *none) (wire.Registration, error)
	network     func(context.Context, *none) (wire.Network, error)
	eventStatus func(context.Context, *eventInput) (wire.EventStatus, error)
	ready       func(context.Context, *none) (wire.OK, error)
}

// addCommonRoutes declares the routes that a light node has too. Their handlers
// must use s.base and s.gate, as s.node is nil there.
func (s *Server) addCommonRoutes(l *listener, own nodeRoutes, pages http.Handler) {
	addJSON(l, own.status, route{pattern: "GET /api/status", access: owner,
		id: "status", summary: "Describe the node and its view of the chain"})
	addJSON(l, s.myIdentity, route{pattern: "GET /api/my-identity", access: owner,
		id: "my-identity", summary: "Describe the node's own identity"})
	addJSON(l, own.register, route{pattern: "POST /api/register", access: owner,
		id: "register", summary: "Start registering the node's identity"})
	addJSON(l, s.authenticate, route{pattern: "POST /api/authenticate", access: anyone, shortcut: s.authenticatePlainly,
		id: "authenticate", summary: "Say whether a key is in good standing"})
	addJSON(l, s.connect, route{pattern: "POST /api/connect", access: owner,
		id: "connect", summary: "Dial a peer"})
	addJSON(l, s.peers, route{pattern: "GET /api/peers", access: owner,
		id: "list-peers", summary: "List connected peers as host:port"})
	addJSON(l, s.logEntries, route{pattern: "GET /api/logs", access: owner,
		id: "logs", summary: "Follow the node's log"})
	addLong[[]byte](l, s.backUp, wire.BackupType, route{pattern: "GET /v1/backup", access: tokenOnly,
		id: "backup", summary: "Stream a backup, which holds the node's private key"})

	addJSON(l, own.network, route{pattern: "GET /v1/network", access: anyone,
		id: "network", summary: "Describe the network and the price of joining it"})
	addJSON(l, s.identity, route{pattern: "GET /v1/identities/{id}", access: anyone,
		id: "get-identity", summary: "Get an identity and its open challenge"})
	addJSON(l, s.verdict, route{pattern: "GET /v1/verdict", access: anyone, cost: 5,
		id: "verdict", summary: "Say whether an identity meets a policy, and why"})
	addJSON(l, namedPolicies, route{pattern: "GET /v1/policies", access: anyone,
		id: "list-policies", summary: "List the named policies, from lenient to strict"})
	addJSON(l, s.submit, route{pattern: "POST /v1/events", access: anyone, cost: 5,
		status: http.StatusAccepted, maxBody: maxSubmissionBytes,
		id: "submit-event", summary: "Submit a signed event"})
	addJSON(l, own.eventStatus, route{pattern: "GET /v1/events/{cid}", access: anyone, cost: 5,
		id: "get-event", summary: "Say how far an event has come"})

	addJSON(l, s.previewLogin, route{pattern: "POST /v1/login/preview", access: tokenHolder,
		id: "preview-login", summary: "Say which site asks on a sign-in page"})
	addJSON(l, s.approveLogin, route{pattern: "POST /v1/login/approve", access: tokenHolder,
		id: "approve-login", summary: "Answer a sign-in page with the node's key"})

	s.addThresholdRoutes(l)

	addJSON(l, l.guard.issueCode, route{pattern: "POST /v1/dashboard/codes", access: tokenOnly,
		id: "issue-dashboard-code", summary: "Make a one-time code that opens a session"})
	addJSON(l, l.guard.openSession, route{pattern: "POST /v1/dashboard/session", access: doorway,
		id: "open-session", summary: "Exchange a one-time code for a session"})
	addJSON(l, healthy, route{pattern: "GET /v1/dashboard/session", access: tokenHolder,
		id: "check-session", summary: "Answer 200 while the caller's session lasts"})
	addJSON(l, l.guard.closeSession, route{pattern: "DELETE /v1/dashboard/session", access: tokenHolder,
		id: "close-session", summary: "End the caller's session"})

	addJSON(l, healthy, route{pattern: "GET /healthz", access: probe,
		id: "health", summary: "Answer while the process lives"})
	addJSON(l, own.ready, route{pattern: "GET /readyz", access: probe,
		id: "readiness", summary: "Answer 200 when the node is running and caught up"})
	l.handle(route{pattern: "GET /{$}", access: doorway}, pages)
	l.handle(route{pattern: "GET /dashboard/{file...}", access: doorway}, pages)
	l.handle(route{pattern: "GET /metrics", access: owner}, s.metrics.Handler())
	l.handle(route{pattern: "GET /openapi.json", access: anyone, cost: 5}, http.HandlerFunc(l.serveDescription))
}
