package api

import (
	"context"
	"encoding/base64"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/issuer"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

type statusEditionInput struct {
	Issuer string `path:"issuer" doc:"A did:web, or an identity's words, key or account."`
	Epoch  string `path:"epoch" doc:"A number from 1, or latest."`
}

type signedListInput struct {
	Issuer string `path:"issuer" doc:"A did:web, or an identity's words, key or account."`
	Epoch  string `path:"epoch" doc:"A number from 1, or latest."`
	List   string `path:"list" doc:"bitstring or 2021, as the address in a credential ends."`
}

type signedListOutput struct {
	Type string `header:"Content-Type"`
	Body []byte
}

func (s *Server) issuerNamed(text string) (name credential.Issuer, err error) {
	if a, isAccount := credential.Issuer(text).Account(); isAccount {
		return credential.IssuerOf(a), nil
	}
	if credential.Issuer(text).IsWeb() {
		if name, err = credential.WebIssuer(text); err != nil {
			return "", malformed("issuer: %v", err)
		}
		return name, nil
	}
	key, err := s.knownKeyNamed("issuer", text)
	if err != nil {
		return "", err
	}
	err = s.view(func(v *rule.View) (err error) {
		name, err = credential.IssuerWithKey(v, key)
		return err
	})
	return name, err
}

func (s *Server) editionNamed(ctx context.Context, l *listener, in statusEditionInput) (name credential.Issuer, e issuer.Edition, err error) {
	var epoch int64
	if in.Epoch != "latest" {
		if epoch, err = strconv.ParseInt(in.Epoch, 10, 64); err != nil || epoch < 1 {
			return name, e, malformed("epoch: %.40q is neither a number from 1 nor latest", in.Epoch)
		}
	}
	if name, err = s.issuerNamed(in.Issuer); err != nil {
		return name, e, err
	}
	e, err = s.node.Issuer().Edition(ctx, name, epoch, !l.guard.public)
	return name, e, issuerRefused(err)
}

func (s *Server) statusEdition(l *listener) func(context.Context, *statusEditionInput) (wire.StatusEdition, error) {
	return func(ctx context.Context, in *statusEditionInput) (answer wire.StatusEdition, err error) {
		name, e, err := s.editionNamed(ctx, l, *in)
		if err != nil {
			return answer, err
		}
		answer = wire.StatusEdition{Issuer: string(name), Epoch: e.Epoch, URI: e.URI, CID: e.CID, AnnouncedAt: e.At / 1000, Bitmap: e.Bitmap, Lists: e.Lists}
		if e.Event != (event.ID{}) {
			answer.Event = e.Event.String()
		}
		// The host's key signs, since the identity's would tie this address to its owner.
		host, now := s.node.Host(), time.Now().Unix()
		signature, err := host.Sign(rule.Statement(s.node.Genesis().ID(), "mirror-receipt",
			answer.Issuer, strconv.FormatInt(e.Epoch, 10), e.CID, strconv.FormatInt(now, 10)))
		answer.Receipt = wire.MirrorReceipt{Mirror: host.ID().String(), CID: e.CID, At: now, Signature: base64.RawURLEncoding.EncodeToString(signature)}
		return answer, err
	}
}

func (s *Server) signedStatusList(l *listener) func(context.Context, *signedListInput) (*signedListOutput, error) {
	return func(ctx context.Context, in *signedListInput) (*signedListOutput, error) {
		_, e, err := s.editionNamed(ctx, l, statusEditionInput{Issuer: in.Issuer, Epoch: in.Epoch})
		if err != nil {
			return nil, err
		}
		signed, found := e.Lists[in.List]
		if !found {
			return nil, fail(http.StatusNotFound, wire.CodeNotFound, "this edition has no list %.40q; the kinds are bitstring and 2021", in.List)
		}
		if strings.HasPrefix(in.List, "2021") {
			return &signedListOutput{Type: "application/jwt", Body: []byte(signed)}, nil
		}
		return &signedListOutput{Type: "application/vc+jwt", Body: []byte(signed)}, nil
	}
}
