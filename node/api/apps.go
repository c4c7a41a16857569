package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/wire"
)

// maxAppBytes holds the longest policy and every address, escaped.
const maxAppBytes = 64 << 10

var appStatuses = map[refusal.Code]int{signin.AppExists: http.StatusConflict, signin.NoSuchApp: http.StatusNotFound}

func (s *Server) addApps(l *listener) {
	addJSON(l, s.apps, route{pattern: "GET /v1/apps", access: tokenHolder,
		id: "list-apps", summary: "List the applications that sign people in here"})
	addJSON(l, s.addApp, route{pattern: "POST /v1/apps", access: tokenHolder, status: http.StatusCreated, maxBody: maxAppBytes,
		id: "add-app", summary: "Register an application"})
	addJSON(l, s.removeApp, route{pattern: "DELETE /v1/apps/{id}", access: tokenHolder,
		id: "remove-app", summary: "Remove an application, and so end its tokens"})
}

func (s *Server) apps(context.Context, *none) ([]wire.App, error) {
	return describeEach(s.signIn.Apps(), s.describeApp), nil
}

func (s *Server) addApp(ctx context.Context, in *withBody[wire.AppRequest]) (wire.App, error) {
	app, secret, err := s.signIn.AddApp(ctx, in.Body)
	if err != nil {
		return wire.App{}, refused(policyFailure(err), appStatuses, http.StatusBadRequest)
	}
	added := s.describeApp(app)
	added.ClientSecret = secret
	if app.Anonymous {
		// The application is registered, so a failure here must not lose its secret.
		if setup, err := s.signIn.Setup(ctx, app); err == nil && setup.Unsafe {
			added.Warning = "its keys are unsafe: one party made them and can forge proofs, so use them only for trials"
		}
	}
	return added, nil
}

type appInput struct {
	ID string `path:"id" doc:"A client ID, or an application's name."`
}

func (s *Server) removeApp(_ context.Context, in *appInput) (wire.App, error) {
	app, err := s.signIn.RemoveApp(in.ID)
	return s.describeApp(app), refused(err, appStatuses, http.StatusBadRequest)
}

func (s *Server) describeApp(app signin.App) wire.App {
	described := wire.App{
		ClientID: app.ID, Issuer: s.issuer, Name: app.Name, Policy: app.Policy,
		RedirectURIs: app.RedirectURIs, Origins: app.Origins, Public: app.Public, CreatedAt: app.CreatedAt, Anonymous: app.Anonymous,
	}
	if app.Keys.Defined() {
		described.Keys = app.Keys.String()
	}
	return described
}
