package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/login"
	"github.com/repute-net/repute/node/wire"
)

// loginStatuses lists the refusals that are not the provider's fault.
var loginStatuses = map[refusal.Code]int{
	login.BadURL:       http.StatusBadRequest,
	login.OtherNetwork: http.StatusConflict,
	login.OtherSite:    http.StatusConflict,
	login.Closed:       http.StatusGone,
}

func (s *Server) previewLogin(ctx context.Context, in *withBody[wire.LoginRequest]) (wire.LoginPreview, error) {
	preview, err := login.Preview(ctx, s.base, in.Body.URL)
	preview.Words = s.base.Account().Words().String()
	return preview, refused(err, loginStatuses, http.StatusBadGateway)
}

func (s *Server) approveLogin(ctx context.Context, in *withBody[wire.LoginApproval]) (wire.SignIn, error) {
	outcome, err := login.Approve(ctx, s.base, in.Body.URL, in.Body.Origin)
	if err != nil {
		return outcome, refused(err, loginStatuses, http.StatusBadGateway)
	}
	s.log.Info("answered a sign-in", "site", outcome.Origin, "provider", outcome.Provider, "status", outcome.Status)
	return outcome, nil
}
