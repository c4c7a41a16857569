package api

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/credcheck"
	"github.com/repute-net/repute/node/credwallet"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	maxWalletBody = 2 * sdjwt.MaxBytes
	maxVerifyBody = maxWalletBody + credcheck.MaxLists*statuslist.MaxBytes
)

var walletStatuses = map[refusal.Code]int{credwallet.NoSuchCredential: http.StatusNotFound, sdjwt.Malformed: http.StatusBadRequest}

// addWalletRoutes keeps even the reads from callers with no token, since claims
// are personal, and verifying, since it may make the node fetch.
func (s *Server) addWalletRoutes(l *listener) {
	addJSON(l, s.listWallet, route{pattern: "GET /v1/wallet", access: tokenHolder,
		id: "list-wallet", summary: "List the credentials that the owner holds, with their claims"})
	addJSON(l, s.showHeld, route{pattern: "POST /v1/wallet/show", access: tokenHolder,
		id: "show-held-credential", summary: "Describe one held credential, and what anchoring it would publish"})
	addJSON(l, s.holdCredential, route{pattern: "POST /v1/wallet/add", access: tokenHolder, maxBody: maxWalletBody,
		id: "hold-credential", summary: "Check a credential and put it in the wallet"})
	addJSON(l, s.removeHeld, route{pattern: "POST /v1/wallet/remove", access: tokenHolder,
		id: "remove-held-credential", summary: "Take a credential out of the wallet"})
	addJSON(l, s.anchorHeld, route{pattern: "POST /v1/wallet/anchor", access: tokenHolder, status: http.StatusAccepted,
		id: "anchor-held-credential", summary: "Put a credential's issuer, class, commitment, status reference and expiry on the chain"})
	addJSON(l, s.presentHeld, route{pattern: "POST /v1/wallet/present", access: tokenHolder, maxBody: maxWalletBody,
		id: "present-credential", summary: "Show chosen claims to one verifier"})
	addJSON(l, s.verifyPresentation, route{pattern: "POST /v1/presentations/verify", access: tokenHolder, maxBody: maxVerifyBody,
		id: "verify-presentation", summary: "Check a presentation's issuer, dates, key binding and status"})
}

func walletRefused(err error) error {
	return refused(err, walletStatuses, http.StatusUnprocessableEntity)
}

func (s *Server) listWallet(context.Context, *none) (wire.CredentialWallet, error) {
	all, err := s.held.All()
	if err != nil {
		return wire.CredentialWallet{}, walletRefused(err)
	}
	slices.SortStableFunc(all, func(a, b *sdjwt.Credential) int { return cmp.Compare(b.IssuedAt, a.IssuedAt) })
	answer := wire.CredentialWallet{Credentials: make([]wire.HeldCredential, len(all))}
	for i, c := range all {
		if answer.Credentials[i], err = s.describeHeld(c); err != nil {
			return answer, err
		}
	}
	return answer, nil
}

func (s *Server) showHeld(_ context.Context, in *withBody[wire.HeldID]) (wire.HeldCredential, error) {
	c, err := s.held.Get(in.Body.ID)
	if err != nil {
		return wire.HeldCredential{}, walletRefused(err)
	}
	return s.describeHeld(c)
}

func (s *Server) describeHeld(c *sdjwt.Credential) (held wire.HeldCredential, err error) {
	held.ID = credwallet.ID(c)
	if held.CredentialFacts, held.Obstacle, err = s.verifier.Describe(c, time.Now()); err != nil {
		return held, err
	}
	if c.Holder != s.base.Key() {
		held.Obstacle = errFormerKey.Error()
	}
	if a, ok := attestationIn(c); ok {
		held.Anchor = &wire.AnchorTerms{
			Issuer: a.Issuer, Class: a.Class, Commitment: hexOf32(a.Commitment),
			Status: fmt.Sprintf("%s#%d", a.List, a.Index), ExpiresAt: a.Expires,
		}
		err = s.base.View(func(v *rule.View) error {
			anchors, err := credential.Of(v, a.Holder)
			if i := slices.IndexFunc(anchors, func(e credential.Evidence) bool { return e.Commitment == a.Commitment }); i >= 0 {
				held.AnchoredBy = anchors[i].Event.String()
			}
			return err
		})
	}
	return held, err
}

// attestationIn accepts no commitment but that to the credential's own digests,
// or else an issuer could have the holder publish a personal detail in its place.
func attestationIn(c *sdjwt.Credential) (credential.Attestation, bool) {
	a, err := credential.AnchorFrom(c.Anchor)
	return a, err == nil && a.Commitment == c.Commitment
}

func (s *Server) holdCredential(ctx context.Context, in *withBody[wire.HoldCredential]) (wire.HeldCredential, error) {
	c, err := sdjwt.Parse(in.Body.Credential)
	if err == nil {
		err = s.requireOwnKey(c.Holder)
	}
	if err == nil {
		err = s.verifier.Accept(ctx, c, in.Body.IssuerKeys, time.Now())
	}
	if err == nil {
		c, err = s.held.Add(c)
	}
	if err != nil {
		return wire.HeldCredential{}, walletRefused(err)
	}
	return s.describeHeld(c)
}

// requireOwnKey accepts any key of the node's identity, as each can be anchored.
func (s *Server) requireOwnKey(key identity.PublicKey) error {
	if key.IsZero() {
		return refusal.New(credwallet.NotHolder, "the credential is bound to no holder's key, so it could not be presented")
	}
	own := s.base.Account()
	if key == s.base.Key() {
		return nil
	}
	return s.base.View(func(v *rule.View) error {
		switch h, err := v.Resolve(key); {
		case err == nil && h.Account == own:
			return nil
		case err != nil && refusal.CodeOf(err) != rule.NotRegistered:
			return err
		}
		return refusal.New(credwallet.NotHolder, "the credential was issued to %s, and this node's key is %s", key, s.base.Key())
	})
}

func (s *Server) removeHeld(_ context.Context, in *withBody[wire.HeldID]) (wire.OK, error) {
	return wire.OK{OK: true}, walletRefused(s.held.Remove(in.Body.ID))
}

func (s *Server) anchorHeld(ctx context.Context, in *withBody[wire.HeldID]) (wire.Submission, error) {
	c, err := s.held.Get(in.Body.ID)
	if err != nil {
		return wire.Submission{}, walletRefused(err)
	}
	a, ok := attestationIn(c)
	if !ok {
		return wire.Submission{}, walletRefused(refusal.New(credwallet.NoAnchor, "the issuer signed no anchor for this credential, so it works only off the chain"))
	}
	return s.act(ctx, credential.AnchorDraft(a))
}
