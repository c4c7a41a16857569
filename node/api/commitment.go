package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/commitments"
	"github.com/repute-net/repute/node/wire"
)

func (s *Server) addCommitmentRoutes(l *listener) {
	addJSON(l, s.commitment, route{pattern: "GET /v1/anon/status", access: tokenHolder,
		id: "get-commitment", summary: "Say how the node's commitment for anonymous proofs stands"})
	addJSON(l, s.changeCommitment((*commitments.Owner).Replacement), route{pattern: "POST /v1/anon/replace", access: tokenHolder,
		status: http.StatusAccepted, id: "replace-commitment", summary: "Begin to replace the commitment with that of the key's own secret"})
	addJSON(l, s.changeCommitment((*commitments.Owner).Cancellation), route{pattern: "POST /v1/anon/cancel", access: tokenHolder,
		status: http.StatusAccepted, id: "keep-commitment", summary: "Call off the replacement of the commitment"})
}

func (s *Server) commitment(context.Context, *none) (wire.Commitment, error) {
	return s.base.Commitment().Status()
}

func (s *Server) changeCommitment(draft func(*commitments.Owner) (event.Draft, error)) func(context.Context, *none) (wire.Submission, error) {
	return func(ctx context.Context, _ *none) (wire.Submission, error) {
		d, err := draft(s.base.Commitment())
		if err != nil {
			return wire.Submission{}, refused(err, submissionStatuses, http.StatusUnprocessableEntity)
		}
		return s.act(ctx, d)
	}
}
