package credcheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/jws"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
	"github.com/repute-net/repute/reputation/rule"
)

const keyPrefix = "did:key:"

// Chain is what a verifier asks of a node.
type Chain interface {
	View(read func(*rule.View) error) error
	// Ready reports whether the node has caught up with its peers.
	Ready() bool
	// Mirrored returns the signed lists of an edition, from the node or its peers.
	Mirrored(ctx context.Context, cid string) ([]string, error)
}

// record is what is known of a credential's parties with no fetch.
type record struct {
	// key is a did:key's own, or the one that the ruleset pins for a did:web.
	key         identity.PublicKey
	issuerWords string
	holder      identity.Account
	accredited  bool
	// objection refuses a party's key.
	objection error
	// statuses has one item for each of the credential's entries.
	statuses []wire.CredentialStatus
	// listCID names the issuer's latest list, if it has announced one.
	listCID string
}

func (v Verifier) lookUp(c *sdjwt.Credential) (record, error) {
	r := record{holder: c.Holder.Account()}
	if key, err := identity.ParseDID(c.Issuer); err == nil {
		r.key, r.issuerWords = key, key.Account().Words().String()
	}
	why := "no node was asked"
	if v.Chain != nil {
		why = "its issuer has not announced this list on the chain"
	}
	r.statuses = slices.Repeat([]wire.CredentialStatus{{State: wire.CredentialUnknown, Detail: why}}, len(c.Status))
	if v.Chain == nil {
		return r, nil
	}
	ready := v.Chain.Ready()
	err := v.Chain.View(func(view *rule.View) (err error) {
		if r.holder, err = r.party(view, c.Holder, holderFrozen, "holder"); err != nil {
			return err
		}
		issuer, err := r.findIssuer(view, c.Issuer)
		if err != nil || issuer == "" {
			return err
		}
		return r.readIssuer(view, c, issuer, ready)
	})
	return r, err
}

// party returns a key's account. It objects to a key that was replaced, whatever
// the date on what it signed, since a thief could write any date.
func (r *record) party(view *rule.View, key identity.PublicKey, code refusal.Code, role string) (identity.Account, error) {
	if key.IsZero() {
		return identity.Account{}, nil
	}
	h, err := view.Resolve(key)
	if refusal.CodeOf(err) == rule.NotRegistered {
		return key.Account(), nil
	} else if err != nil {
		return identity.Account{}, err
	}
	if err := h.Permit(rule.ActiveKey); err != nil {
		r.objection = refusal.New(code, "the %s's key no longer counts: %v; a new credential is needed", role, err)
	}
	return h.Account, nil
}

// findIssuer returns "" for an issuer of which the chain can know nothing.
func (r *record) findIssuer(view *rule.View, did string) (credential.Issuer, error) {
	if !r.key.IsZero() {
		account, err := r.party(view, r.key, issuerFrozen, "issuer")
		r.issuerWords = account.Words().String()
		return credential.IssuerOf(account), err
	}
	accredited, err := credential.Accredited(view)
	for _, a := range accredited {
		if a.Issuer.IsWeb() && a.DID == did {
			r.key = a.Key
			_, err := r.party(view, r.key, issuerFrozen, "issuer")
			return a.Issuer, err
		}
	}
	return "", err
}

func (r *record) readIssuer(view *rule.View, c *sdjwt.Credential, issuer credential.Issuer, ready bool) error {
	standing, err := credential.StandingOf(view, issuer)
	if err != nil {
		return err
	}
	r.accredited = slices.Contains(standing.Classes, c.Class)
	latest, announced, err := credential.Announced(view, issuer, 0)
	if err != nil || !announced {
		return err
	}
	r.listCID = latest.CID
	edition := fmt.Sprintf("its issuer's announcement %d, of %s", latest.Epoch, jws.Seconds(latest.At/1000))
	for i, entry := range c.Status {
		// An issuer on the chain has one list, whose address may move. Only other
		// software, which gives no class, may have several.
		if entry.Purpose != statuslist.Revocation || c.Class == "" && entry.URL != latest.URI {
			continue
		}
		switch revoked, err := credential.IsRevoked(view, issuer, int64(entry.Index)); {
		case err != nil:
			return err
		case revoked:
			r.statuses[i] = wire.CredentialStatus{State: wire.CredentialRevoked, Detail: "its issuer announced so on the chain"}
		case standing.Stale:
			r.statuses[i] = wire.CredentialStatus{State: wire.CredentialStale, Detail: "not revoked as of " + edition + ", but a newer one is overdue"}
		case !ready:
			r.statuses[i] = wire.CredentialStatus{State: wire.CredentialStale, Detail: "not revoked as of " + edition + ", but the node has not caught up"}
		default:
			r.statuses[i] = wire.CredentialStatus{State: wire.CredentialGood, Detail: "not revoked as of " + edition}
		}
	}
	return nil
}
