package api

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/danielgtaylor/huma/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/verdict"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
)

type verdictInput struct {
	ID     string `query:"id" doc:"A did:key, a key in hex, or four words."`
	Policy string `query:"policy" doc:"A named policy or a condition in CEL, percent-encoded. The default is authenticated."`

	rawQuery string
}

// Resolve is huma's hook for reading more of a request than its parameters.
func (in *verdictInput) Resolve(ctx huma.Context) []error {
	in.rawQuery = ctx.URL().RawQuery
	return nil
}

// policyText reads the query strictly. Left unencoded, a policy would end at
// its first &&, and a misspelt parameter would leave the default: either way a
// weaker policy than the caller meant would answer.
func (in *verdictInput) policyText() (string, error) {
	const remedy = "give id and policy once each, and percent-encode the policy (&& is %26%26)"
	query, err := url.ParseQuery(in.rawQuery)
	if err != nil {
		return "", malformed("the query can't be read; %s", remedy)
	}
	for name, values := range query {
		if name != "id" && name != "policy" || len(values) > 1 {
			return "", malformed("the query has a stray parameter %.40q; %s", name, remedy)
		}
	}
	if !query.Has("policy") {
		return policy.Default, nil
	}
	return query.Get("policy"), nil
}

func (s *Server) verdict(_ context.Context, in *verdictInput) (wire.Verdict, error) {
	text, err := in.policyText()
	if err != nil {
		return wire.Verdict{}, err
	}
	key, err := s.keyNamed("id", in.ID)
	if err != nil {
		return wire.Verdict{}, err
	}
	compiled, err := policy.Compile(text)
	if err != nil {
		return wire.Verdict{}, policyFailure(err)
	}
	answer, err := s.gate.Judge(key, compiled)
	if words, notWords := identity.ParseWords(in.ID); notWords == nil {
		answer.Words = words.String()
	}
	return answer, policyFailure(err)
}

func namedPolicies(context.Context, *none) (wire.Policies, error) {
	return verdict.NamedPolicies(), nil
}

// policyFailure answers a wrong policy with its position. Any other error
// passes through.
func policyFailure(err error) error {
	mistake, ok := errors.AsType[*policy.Error](err)
	if !ok {
		return err
	}
	f := fail(http.StatusBadRequest, wire.CodeBadPolicy, "%v", mistake)
	f.Line, f.Column = mistake.Line, mistake.Column
	return f
}
