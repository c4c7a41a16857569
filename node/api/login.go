package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/login"
	"github.com/repute-net/repute/node/wire"
)

// loginStatuses lists the refusals that are not a conflict with what this node knows.
var loginStatuses = map[refusal.Code]int{
	login.BadURL:      http.StatusBadRequest,
	login.Unreachable: http.StatusBadGateway,
	login.BadProvider: http.StatusBadGateway,
	login.Closed:      http.StatusGone,
}

func (s *Server) previewLogin(ctx context.Context, in *withBody[wire.LoginRequest]) (wire.LoginPreview, error) {
	preview, err := login.Preview(ctx, s.base, s.base.Anonymous(), in.Body.URL)
	if preview.Anonymous == nil {
		preview.Words = s.base.Account().Words().String()
	}
	return preview, refused(err, loginStatuses, http.StatusConflict)
}

func (s *Server) approveLogin(ctx context.Context, in *withBody[wire.LoginApproval]) (wire.SignIn, error) {
	outcome, err := login.Approve(ctx, s.base, s.base.Anonymous(), in.Body)
	if err != nil {
		return outcome, refused(err, loginStatuses, http.StatusConflict)
	}
	s.log.Info("answered a sign-in", "site", outcome.Origin, "provider", outcome.Provider, "status", outcome.Status, "anonymous", outcome.Anonymous != nil)
	return outcome, nil
}
