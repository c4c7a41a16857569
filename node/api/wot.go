package api

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
)

func (s *Server) addWotRoutes(l *listener) {
	routes := wotHandlers{s, l}
	addJSON(l, routes.status, route{pattern: "GET /v1/wot/identities/{id}", access: anyone, cost: 50,
		id: "get-wot-status", summary: "Say where an identity stands in the web of trust, and what it lacks"})
	addJSON(l, routes.members, route{pattern: "GET /v1/wot/members", access: anyone, cost: 25,
		id: "list-wot-members", summary: "List the members of the web of trust"})
	addJSON(l, routes.declare, route{pattern: "POST /v1/wot/declare", access: tokenHolder, status: http.StatusAccepted,
		id: "wot-declare", summary: "Claim a pseudonym, and ask for membership"})
	addJSON(l, routes.certify, route{pattern: "POST /v1/wot/certify", access: tokenHolder, status: http.StatusAccepted,
		id: "wot-certify", summary: "Certify a person, or renew the certification"})
	addJSON(l, routes.renew, route{pattern: "POST /v1/wot/renew", access: tokenHolder, status: http.StatusAccepted,
		id: "wot-renew", summary: "Ask for a new term of membership"})
	addJSON(l, routes.leave, route{pattern: "POST /v1/wot/leave", access: tokenHolder, status: http.StatusAccepted,
		id: "wot-leave", summary: "End the membership, or withdraw the request for one"})
}

type wotHandlers struct {
	server   *Server
	listener *listener
}

// subject returns the identity that a field names. Text that reads as four
// words or as "me" is never taken for a pseudonym, so none can stand in for them.
func (h wotHandlers) subject(field, text string) (*rule.Holder, error) {
	if err := h.server.view(wot.RequireWeb); err != nil {
		return nil, err
	}
	text = strings.TrimSpace(text)
	_, notWords := identity.ParseWords(text)
	if pseudonym, invalid := wot.CheckPseudonym(text); invalid == nil && notWords != nil && !strings.EqualFold(text, "me") {
		return h.pseudonymous(pseudonym)
	}
	found, err := h.server.namedOrOwn(h.listener, field, text)
	if err != nil {
		return nil, err
	}
	// Whoever stole a frozen key could point to its former owner's membership.
	if found.Role == rule.Frozen {
		return nil, refused(found.Permit(rule.AnyDevice), nil, http.StatusUnprocessableEntity)
	}
	return &found.Holder, nil
}

// pseudonymous overlooks case, but takes no look-alike for the real thing.
func (h wotHandlers) pseudonymous(pseudonym string) (holder *rule.Holder, err error) {
	err = h.server.view(func(v *rule.View) error {
		account, found, err := wot.Lookup(v, pseudonym)
		if err != nil {
			return err
		}
		if !found {
			return fail(http.StatusNotFound, wire.CodeNotFound, "nobody has the pseudonym %q; check it, or give the four words or the key", pseudonym)
		}
		status, err := h.reader(v).statusOf(account)
		if err != nil {
			return err
		}
		if !strings.EqualFold(status.Pseudonym, pseudonym) {
			return fail(http.StatusNotFound, wire.CodeNotFound, "nobody has the pseudonym %+q, but %s has %+q, which looks like it", pseudonym, account.Words(), status.Pseudonym)
		}
		holder, err = v.Holder(account)
		return err
	})
	return holder, err
}

func (h wotHandlers) declare(ctx context.Context, in *withBody[wire.WotDeclaration]) (wire.Submission, error) {
	pseudonym, err := wot.CheckPseudonym(strings.TrimSpace(in.Body.Pseudonym))
	if err != nil {
		return wire.Submission{}, refused(err, nil, http.StatusUnprocessableEntity)
	}
	return h.server.act(ctx, wot.DeclareDraft(pseudonym))
}

func (h wotHandlers) certify(ctx context.Context, in *withBody[wire.WotCertify]) (sent wire.WotCertified, err error) {
	to, err := h.subject("to", in.Body.To)
	if err != nil {
		return sent, err
	}
	if sent.Submission, err = h.server.act(ctx, wot.CertifyDraft(to.Key)); err != nil {
		return sent, err
	}
	sent.To.Name = holderName(to)
	err = h.describeCertified(to, &sent)
	if _, doubt := errors.AsType[light.Doubt](err); doubt {
		return sent, nil // the event is on its way all the same
	}
	return sent, err
}

func (h wotHandlers) describeCertified(to *rule.Holder, sent *wire.WotCertified) error {
	// The graph follows blocks, so the pending state is asked for the queue alone.
	var queue []wot.Certification
	if err := h.server.base.Pending(func(v *rule.View) (err error) {
		queue, err = wot.WaitingFrom(v, h.server.base.Account())
		return err
	}); err != nil {
		return err
	}
	return h.read(func(r wotReader) (err error) {
		for _, c := range queue {
			if c.Receiver == to.Account {
				waiting, err := r.waiting(c, c.Receiver)
				if err != nil {
					return err
				}
				sent.Waiting = &waiting
			}
		}
		sent.To, _, err = r.name(to.Account)
		return err
	})
}

func (h wotHandlers) renew(ctx context.Context, _ *none) (wire.Submission, error) {
	return h.server.act(ctx, wot.RenewDraft())
}

func (h wotHandlers) leave(ctx context.Context, _ *none) (wire.Submission, error) {
	return h.server.act(ctx, wot.LeaveDraft())
}
