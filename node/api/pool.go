package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

var poolStatuses = map[refusal.Code]int{
	event.Malformed:          http.StatusBadRequest,
	reputation.NotRegistered: http.StatusNotFound,
	pool.NoSuchPool:          http.StatusNotFound,
	pool.NoSuchProof:         http.StatusNotFound,
}

func (s *Server) addPoolRoutes(l *listener) {
	addPoolRead(s, l, listPools, route{pattern: "GET /v1/pools", cost: 25, id: "list-pools", summary: "List the identity pools"})
	addPoolRead(s, l, getPool, route{pattern: "GET /v1/pools/{name}", id: "get-pool", summary: "Get a pool's public record"})
	addPoolRead(s, l, listPoolMembers, route{pattern: "GET /v1/pools/{name}/members", cost: 25, id: "list-pool-members", summary: "List the places that a pool issued"})
	addPoolRead(s, l, listPoolRequests, route{pattern: "GET /v1/pools/{name}/requests", cost: 25, id: "list-pool-requests", summary: "List the requests that await a pool's answer"})
	addPoolRead(s, l, listPoolProofs, route{pattern: "GET /v1/pools/{name}/proofs", cost: 25, id: "list-pool-proofs", summary: "List a pool's Sybil proofs, newest first"})
	addPoolRead(s, l, getSybilProof, route{pattern: "GET /v1/proofs/{id}", id: "get-sybil-proof", summary: "Get a Sybil proof's stage, deadlines and payment"})
	addPoolRead(s, l, listProofParticipants, route{pattern: "GET /v1/proofs/{id}/participants", cost: 25, id: "list-proof-participants", summary: "List a Sybil proof's participants"})
	addJSON(l, s.places(l), route{pattern: "GET /v1/identities/{id}/places", access: anyone, cost: 50,
		id: "get-places", summary: "Get an identity's places, requests and links"})

	addPoolStep(s, l, "create", "Create a pool", planCreate)
	addPoolStep(s, l, "accept", "Issue a place", s.planAccept)
	addPoolStep(s, l, "reject", "Turn a request down", s.planReject)
	addPoolStep(s, l, "request", "Ask a pool for a place", s.planRequest)
	addPoolStep(s, l, "withdraw", "Take a request back", planWithdraw)
	addPoolStep(s, l, "link", "Link with an identity that has consented", s.planLink)
	addPoolStep(s, l, "unlink", "Undo a link", s.planUnlink)
	addPoolStep(s, l, "start", "Start a Sybil proof", s.planStart)
	addPoolStep(s, l, "enroll", "Enroll in a Sybil proof", s.planEnroll)
	addPoolStep(s, l, "steal", "Show the secret during enrollment, and take the deposits", s.planSteal)
	addPoolStep(s, l, "claim", "Reveal the secret, and claim the payment", s.planClaim)
	addJSON(l, s.previewLinkConsent, route{pattern: "POST /v1/pool/consent/preview", access: tokenHolder,
		id: "preview-pool-consent", summary: "Preview: Agree to a link"})
	addJSON(l, s.consentToLink, route{pattern: "POST /v1/pool/consent", access: tokenHolder,
		id: "pool-consent", summary: "Agree to a link"})
	addJSON(l, s.proofSecret, route{pattern: "POST /v1/pool/secret", access: tokenHolder,
		id: "get-proof-secret", summary: "Get the secret that the node holds for a proof"})
}

func poolFailure(err error) error { return refused(err, poolStatuses, http.StatusUnprocessableEntity) }

// addPoolRead adds a public route that reads the confirmed state.
func addPoolRead[In, Out any](s *Server, l *listener, read func(*rule.View, *In) (Out, error), r route) {
	r.access = anyone
	addJSON(l, func(_ context.Context, in *In) (out Out, err error) {
		err = s.base.View(func(v *rule.View) (err error) {
			out, err = read(v, in)
			return err
		})
		return out, poolFailure(err)
	}, r)
}

// poolPlan is a step that is worked out and not yet taken. Making one changes nothing.
type poolPlan struct {
	draft   event.Draft
	warning []string
	summary string
	proof   string
	// before runs ahead of sending, and may complete the plan. after follows it.
	before, after func() error
}

// addPoolStep adds the route of a step, and the one that only warns of it.
func addPoolStep[Body any](s *Server, l *listener, name, summary string, plan func(Body, *poolPlan) error) {
	addJSON(l, func(_ context.Context, in *withBody[Body]) (wire.PoolWarning, error) {
		var p poolPlan
		err := plan(in.Body, &p)
		return wire.PoolWarning{Warnings: append([]string{}, p.warning...)}, poolFailure(err)
	}, route{pattern: "POST /v1/pool/" + name + "/preview", access: tokenHolder, id: "preview-pool-" + name, summary: "Preview: " + summary})

	addJSON(l, func(ctx context.Context, in *withBody[Body]) (wire.PoolStep, error) {
		var p poolPlan
		err := plan(in.Body, &p)
		if err == nil && p.before != nil {
			err = p.before()
		}
		if err != nil {
			return wire.PoolStep{}, poolFailure(err)
		}
		sent, err := s.act(ctx, p.draft)
		if err == nil && p.after != nil {
			err = p.after()
		}
		return wire.PoolStep{Submission: sent, Summary: p.summary, Proof: p.proof}, err
	}, route{pattern: "POST /v1/pool/" + name, access: tokenHolder, status: http.StatusAccepted, id: "pool-" + name, summary: summary})
}

// asOwner reads the state that the node's next event would meet.
func (s *Server) asOwner(read func(v *rule.View, own identity.Account) error) error {
	key := s.base.Key()
	return s.base.Pending(func(v *rule.View) error {
		own, err := v.Resolve(key)
		if err != nil {
			return err
		}
		return read(v, own.Account)
	})
}
