package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
)

const bundlePath = "/v1/proofs/identity"

func (s *Server) addBundleRoutes(l *listener) {
	addJSON(l, bundleHandler{s, l}.bundle, route{pattern: "GET " + bundlePath, access: anyone, cost: 25,
		id: "prove-identity", summary: "Prove an identity's record and scores, or its absence, at the final checkpoint"})
}

type bundleHandler struct {
	server   *Server
	listener *listener
}

type bundleInput struct {
	ID        string `query:"id" doc:"A did:key, a key in hex or four words; on the owner's listener also me."`
	Committee string `query:"committee" doc:"The number of a committee that the caller knows. The trail up to it is left out."`
}

func (h bundleHandler) bundle(ctx context.Context, in *bundleInput) (b wire.Bundle, err error) {
	node := h.server.node
	if !h.listener.guard.public && strings.EqualFold(strings.TrimSpace(in.ID), "me") {
		in.ID = node.Key().DID()
	}
	if in.ID == "" {
		return b, malformed("id is missing; give a did:key or four words")
	}
	subject, err := offline.ParseSubject(in.ID)
	if err != nil {
		return b, malformed("id: %v", err)
	}
	known, err := strconv.ParseUint(cmp.Or(in.Committee, "0"), 10, 64)
	if err != nil {
		return b, malformed("committee: %.40q is not a committee's number", in.Committee)
	}
	trail, found := node.Finalizer().Trail(known)
	if !found {
		return b, fail(http.StatusServiceUnavailable, wire.CodeNotReady, "no checkpoint is final on this node yet, so nothing can be proved; a network without founders never has one")
	}
	// A hand-over by the founders may bear a key that the caller has yet to learn.
	if in.Committee != "" && len(trail.Handovers) == 0 {
		trail.Bindings = nil
	}
	b, err = node.Prover().Bundle(ctx, trail, subject)
	if errors.Is(err, bundle.ErrNotServed) {
		return b, fail(http.StatusServiceUnavailable, wire.CodeNotReady, "this node is moving to a newer final checkpoint; try again shortly")
	}
	return b, err
}
