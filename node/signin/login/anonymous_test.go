package login

import (
	"context"
	"net/http"
	"testing"

	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
)

const (
	someKeys  = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku"
	otherKeys = "bafkreibm6jg3ux5qumhcn2b3flc3tyu6dmlb4xa7u5bf44yegnrjhc4yeq"
)

// prover remembers what it was asked to prove.
type prover struct {
	crowd  wire.Crowd
	proved []threshold.Want
}

func (p *prover) Crowd(context.Context, threshold.Want, anonymous.Fetcher) (wire.Crowd, error) {
	return p.crowd, nil
}

func (p *prover) Prove(_ context.Context, r threshold.Want, _ anonymous.Fetcher) (wire.ThresholdProof, error) {
	p.proved = append(p.proved, r)
	return wire.ThresholdProof{}, nil
}

func expectNothing(t *testing.T) http.HandlerFunc {
	return func(http.ResponseWriter, *http.Request) { t.Error("the provider was sent an answer") }
}

func TestAProviderThatChangesItsTermsGetsNothing(t *testing.T) {
	terms := &wire.AnonymousTerms{Bar: anon.Bar{Balance: 50}, Keys: someKeys}
	for name, c := range map[string]struct{ shown, asked *wire.AnonymousTerms }{
		"anonymous to named": {terms, nil},
		"named to anonymous": {nil, terms},
		"a higher bar":       {terms, &wire.AnonymousTerms{Bar: anon.Bar{Balance: 51}, Keys: someKeys}},
		"a lower bar":        {terms, &wire.AnonymousTerms{Keys: someKeys}},
		"other keys":         {terms, &wire.AnonymousTerms{Bar: terms.Bar, Keys: otherKeys}},
	} {
		o, attempt := newOwner(t)
		p := &prover{crowd: wire.Crowd{Meets: true}}
		attempt.Anonymous = c.asked
		_, address := provide(t, answering(200, attempt), expectNothing(t))
		_, err := Approve(t.Context(), o, p, wire.LoginApproval{URL: address, Origin: site, Anonymous: c.shown})
		wantRefusal(t, err, OtherTerms, "nothing was sent")
		if len(o.signed)+len(p.proved) > 0 {
			t.Errorf("%s: the wallet answered", name)
		}
	}
}

func TestAWalletShowsTheBarThatItWouldProveAndSendsNothingBelowIt(t *testing.T) {
	o, attempt := newOwner(t)
	attempt.Anonymous = &wire.AnonymousTerms{Bar: anon.Bar{Balance: 500}, Keys: someKeys}
	p := &prover{crowd: wire.Crowd{Size: 3, Reasons: []string{"too poor"}}}
	_, address := provide(t, answering(200, attempt), expectNothing(t))

	preview, err := Preview(t.Context(), o, p, address)
	if err != nil || preview.Policy != "authenticated && balance >= 500" || preview.DID != "" || preview.Crowd.Size != 3 {
		t.Fatalf("the preview is %+v, %v", preview, err)
	}
	outcome, err := Approve(t.Context(), o, p, wire.LoginApproval{URL: address, Origin: site, Anonymous: preview.Anonymous})
	if err != nil || outcome.Status != wire.SignInDenied || outcome.Verdict.Reasons[0] != "too poor" || len(o.signed)+len(p.proved) > 0 {
		t.Fatalf("the outcome is %+v, %v", outcome, err)
	}

	attempt.Anonymous = &wire.AnonymousTerms{Keys: "\x1b[2J"}
	_, address = provide(t, answering(200, attempt), nil)
	_, err = Preview(t.Context(), o, p, address)
	wantRefusal(t, err, BadProvider, "by a CID")
}

func TestAGoBetweenGetsAProofThatOnlyItCanUse(t *testing.T) {
	o, attempt := newOwner(t)
	attempt.Anonymous = &wire.AnonymousTerms{Keys: someKeys}
	p := &prover{crowd: wire.Crowd{Meets: true}}
	origin, address := provide(t, answering(200, attempt), answering(200, wire.SignIn{Status: wire.SignInApproved}))
	_, err := Approve(t.Context(), o, p, wire.LoginApproval{URL: address, Origin: site, Anonymous: attempt.Anonymous})
	if err != nil || len(o.signed) > 0 || len(p.proved) != 1 || p.proved[0].Provider != origin || p.proved[0].Audience != site {
		t.Fatalf("proved %+v and signed %+v: %v", p.proved, o.signed, err)
	}
}
