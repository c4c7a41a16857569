package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
)

const maxThresholdCheckBytes = 256 << 10

// thresholdStatuses lists the refusals that are no conflict with the identity's standing.
var thresholdStatuses = map[refusal.Code]int{
	threshold.Malformed:   http.StatusBadRequest,
	anonymous.NotYet:      http.StatusServiceUnavailable,
	anonymous.KeysMissing: http.StatusBadGateway,
}

func thresholdRefused(err error) error { return refused(err, thresholdStatuses, http.StatusConflict) }

// addThresholdRoutes declares routes that a light node has too.
func (s *Server) addThresholdRoutes(l *listener) {
	h := thresholdHandler{s.base.Anonymous(), l.guard.public}
	addJSON(l, h.preview, route{pattern: "POST /v1/threshold-proof/preview", access: tokenHolder,
		id: "preview-threshold-proof", summary: "Count the identities that meet a bar, and say whether the node's does"})
	addJSON(l, h.prove, route{pattern: "POST /v1/threshold-proof", access: tokenHolder,
		id: "prove-threshold", summary: "Prove that the node's identity meets a bar, without naming it"})
	addJSON(l, h.verify, route{pattern: "POST /v1/threshold-proof/verify", access: anyone, cost: 25, maxBody: maxThresholdCheckBytes,
		id: "verify-threshold-proof", summary: "Say whether a threshold proof answers an audience and a nonce"})
}

type thresholdHandler struct {
	service *anonymous.Service
	public  bool
}

func (h thresholdHandler) preview(ctx context.Context, in *withBody[wire.ThresholdTerms]) (wire.Crowd, error) {
	request, err := anonymous.ParseTerms(in.Body)
	if err != nil {
		return wire.Crowd{}, thresholdRefused(err)
	}
	crowd, err := h.service.Crowd(ctx, request, nil)
	return crowd, thresholdRefused(err)
}

// prove leaves the crowd out, because its answer is handed to the application.
func (h thresholdHandler) prove(ctx context.Context, in *withBody[wire.ThresholdRequest]) (wire.ThresholdProof, error) {
	if in.Body.Threshold == nil && in.Body.Policy == "" {
		return wire.ThresholdProof{}, malformed("give a threshold or a policy; a threshold of 0 proves only an authenticated identity")
	}
	request, err := anonymous.ParseRequest(in.Body)
	if err != nil {
		return wire.ThresholdProof{}, thresholdRefused(err)
	}
	proof, err := h.service.Prove(ctx, request, nil)
	return proof, thresholdRefused(err)
}

func (h thresholdHandler) verify(ctx context.Context, in *withBody[wire.ThresholdCheck]) (wire.ThresholdVerdict, error) {
	want, err := anonymous.ParseRequest(in.Body.ThresholdRequest)
	if err != nil {
		return wire.ThresholdVerdict{}, thresholdRefused(err)
	}
	if h.public && want.Keys.Defined() && len(in.Body.Proof.KeysBlob) == 0 {
		return wire.ThresholdVerdict{}, malformed("with keys, the proof must have its keys_blob, as this node fetches nothing for the public")
	}
	return threshold.Verdict(h.service.Verify(ctx, in.Body.Proof, want))
}
