package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/repute-net/repute/node/wire"
)

const (
	jsonType = "application/json"
	// maxBodyBytes holds the longest key that a request may name, and to spare.
	maxBodyBytes = 16 << 10
	routeKey     = "route"
	tokenScheme  = "token"
)

// none is the input of a route that takes no parameters and ignores its body.
type none struct{}

// withBody is the input, or the output, that is one JSON body.
type withBody[T any] struct {
	Body T
}

// huma offers these two settings only as package variables.
var configureHuma = sync.OnceFunc(func() {
	huma.NewError = fromHuma
	huma.DefaultArrayNullable = false
})

func newHumaAPI(l *listener) huma.API {
	configureHuma()
	config := huma.DefaultConfig("Repute", "1")
	// huma's docs page loads scripts from another site, and its hook adds a
	// $schema link to every answer.
	config.DocsPath, config.SchemasPath, config.OpenAPIPath, config.CreateHooks = "", "", "", nil
	config.Formats = map[string]huma.Format{jsonType: {Marshal: huma.DefaultJSONFormat.Marshal, Unmarshal: decodeBody}}
	config.Components.Schemas.RegisterTypeAlias(reflect.TypeFor[failure](), reflect.TypeFor[wire.Error]())
	if !l.guard.public {
		config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{tokenScheme: {
			Type: "http", Scheme: "bearer", Description: "The token file in the node's data folder.",
		}}
	}
	return huma.NewAPI(config, adapter{l})
}

// adapter puts huma's operations behind a listener's guard.
type adapter struct{ *listener }

func (a adapter) ServeHTTP(w http.ResponseWriter, r *http.Request) { a.mux.ServeHTTP(w, r) }

func (a adapter) Handle(op *huma.Operation, handler func(huma.Context)) {
	a.handle(op.Metadata[routeKey].(route), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// curl -d labels its body a form. Bodies here are JSON whatever their
		// label; it is the guard, not the label, that stops other sites' forms.
		if op.RequestBody != nil {
			r.Header.Set("Content-Type", jsonType)
		}
		handler(humago.NewContext(op, r, w))
	}))
}

// addJSON adds a route that answers with one JSON value.
func addJSON[In, Out any](l *listener, handler func(context.Context, *In) (Out, error), r route) {
	add(l, r, nil, func(ctx context.Context, in *In) (*withBody[Out], error) {
		out, err := handler(ctx, in)
		return &withBody[Out]{Body: out}, err
	})
}

// addStream adds a route that answers with a JSON list of any length.
func addStream[In, Item any](l *listener, handler func(context.Context, *In) (*stream[Item], error), r route) {
	schema := l.api.OpenAPI().Components.Schemas.Schema(reflect.TypeFor[[]Item](), true, "")
	content := map[string]*huma.MediaType{jsonType: {Schema: schema}}
	add(l, r, map[string]*huma.Response{"200": {Content: content}}, func(ctx context.Context, in *In) (*huma.StreamResponse, error) {
		list, err := handler(ctx, in)
		return &huma.StreamResponse{Body: func(ctx huma.Context) {
			_, w := humago.Unwrap(ctx)
			if err := list.write(w); err != nil {
				_ = l.explain(r, err) // logged, but too late to be sent
				panic(http.ErrAbortHandler)
			}
		}}, err
	})
}

func add[In, Out any](l *listener, r route, responses map[string]*huma.Response, handler func(context.Context, *In) (*Out, error)) {
	if !l.guard.serves(r.access) || l.skips != nil && l.skips(r) {
		return
	}
	method, path, _ := strings.Cut(r.pattern, " ")
	op := huma.Operation{
		OperationID: r.id, Method: method, Path: path, Summary: r.summary,
		DefaultStatus: r.status, Responses: responses, Security: security(l.guard, r.access),
		MaxBodyBytes:    cmp.Or(r.maxBody, maxBodyBytes),
		BodyReadTimeout: readTimeout,
		// Handlers check their own fields, in words of their own. Checking by
		// schema would parse each body twice and refuse extra fields.
		SkipValidateBody: true,
		Metadata:         map[string]any{routeKey: r},
	}
	huma.Register(l.api, op, func(ctx context.Context, in *In) (*Out, error) {
		out, err := handler(ctx, in)
		if err != nil {
			return nil, l.explain(r, err)
		}
		return out, nil
	})
}

// security describes for OpenAPI what the guard asks of a route's callers.
func security(g *guard, a access) []map[string][]string {
	switch {
	case !g.needsToken(a, false):
		return nil
	case !g.needsToken(a, g.loopback):
		return []map[string][]string{{}, {tokenScheme: {}}}
	}
	return []map[string][]string{{tokenScheme: {}}}
}

// decodeBody is json.Unmarshal with errors that name no Go type.
func decodeBody(raw []byte, into any) error {
	err := json.Unmarshal(raw, into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return errors.New("the body must be a JSON object")
		}
		return fmt.Errorf("%s must be a %s", mismatch.Field, mismatch.Type.Kind())
	}
	if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("the body is not JSON: %w", err)
	}
	return err
}

// correctSchemas says what huma can't tell from the Go types.
func correctSchemas(registry huma.Registry) {
	schemas := registry.Map()
	for _, schema := range schemas {
		// Requests may carry extra fields, and later versions add to answers.
		schema.AdditionalProperties = nil
	}
	if s := schemas["IdentityDetail"]; s != nil {
		open := s.Properties["challenge"]
		s.Properties["challenge"] = &huma.Schema{
			Description: open.Description, OneOf: []*huma.Schema{{Ref: open.Ref}, {Type: "null"}},
		}
	}
	if s := schemas["MyIdentity"]; s != nil {
		s.Required = []string{"pubkey", "did", "registered"}
	}
	if s := schemas["ConnectRequest"]; s != nil {
		s.Properties["port"] = &huma.Schema{
			Description: "From 1 to 65535.", OneOf: []*huma.Schema{{Type: huma.TypeInteger}, {Type: huma.TypeString}},
		}
	}
}
