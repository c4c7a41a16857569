package credential

import (
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// anchor is an attestation that its holder put on the chain.
type anchor struct {
	Event      event.ID   `cbor:"1,keyasint"`
	Issuer     Issuer     `cbor:"2,keyasint"`
	Class      string     `cbor:"3,keyasint"`
	Commitment rule.Hex32 `cbor:"4,keyasint"`
	Index      int64      `cbor:"5,keyasint,omitzero"`
	Expires    int64      `cbor:"6,keyasint,omitzero"` // Unix seconds
	Withdrawn  int64      `cbor:"7,keyasint,omitzero"` // Unix milliseconds
}

func (a anchor) expired(v *rule.View) bool { return v.Block.Time/1000 >= a.Expires }

// holding is one holder's record.
type holding struct {
	Anchors   []anchor       `cbor:"1,keyasint,omitempty"`
	Allowance rule.Allowance `cbor:"2,keyasint,omitzero"`
	// Past holds the latest anchors that counted until they were withdrawn, so
	// that a holder who sees a verdict coming can't shield its issuer.
	Past []anchor `cbor:"3,keyasint,omitempty"`
	// Blamed holds, for each conviction, the issuers who answered for it.
	Blamed [][]Issuer `cbor:"4,keyasint,omitempty"`
}

const (
	holdings rule.Shelf[holding]          = "vh" // by holder
	places   rule.Shelf[identity.Account] = "vp" // the holder, by issuer, then status index
)

type withdrawBody struct {
	Anchor string `json:"anchor"`
}

// WithdrawDraft returns the event by which a holder takes back the anchor that an event made.
func WithdrawDraft(id event.ID) event.Draft {
	return rule.Draft(typeWithdraw, identity.PublicKey{}, withdrawBody{Anchor: id.String()})
}

// InUse reports whether an anchor holds an index of an issuer's list.
func InUse(v *rule.View, i Issuer, index int64) (bool, error) {
	_, found, err := places.Get(v, i.key(), number(index))
	return found, err
}

func prepareAnchor(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	a, err := event.DecodeBody[Attestation](e)
	if err != nil {
		return nil, err
	}
	if err := a.check(); err != nil {
		return nil, refusal.New(event.Malformed, "%v", err)
	}
	issuerIn, err := a.prepareIssuer(g.ID())
	return func(c *rule.Change, from *rule.Holder) error {
		if a.Holder != from.Account {
			return refusal.New(WrongHolder, "this credential was issued to %s, and not to %s", a.Holder.Words(), from)
		}
		issuer, err := issuerIn(c.View)
		if err != nil {
			return err
		}
		return place(c, from, anchor{Event: e.ID(), Issuer: issuer, Class: a.Class, Commitment: a.Commitment, Index: a.Index, Expires: a.Expires})
	}, err
}

// prepareIssuer checks a did:key's signature at once, and leaves a did:web's until
// the state gives its key. A frozen key attests nothing: a thief may hold it.
func (a Attestation) prepareIssuer(network params.ID) (func(*rule.View) (Issuer, error), error) {
	verify := func(key identity.PublicKey) error {
		if key.Verify(a.Statement(network), a.Signature) != nil {
			return refusal.New(BadAttestation, "the issuer's key did not sign this attestation for this network; ask for a new credential")
		}
		return nil
	}
	if strings.HasPrefix(a.Issuer, webPrefix) {
		issuer, err := WebIssuer(a.Issuer)
		if err != nil {
			return nil, refusal.New(event.Malformed, "issuer: %v", err)
		}
		return func(v *rule.View) (Issuer, error) {
			key, err := pinnedKey(v, issuer)
			if err != nil {
				return "", err
			}
			if _, err := attesting(v, key); err != nil && refusal.CodeOf(err) != UnknownIssuer {
				return "", err
			}
			return issuer, verify(key)
		}, nil
	}
	key, err := identity.ParseDID(a.Issuer)
	if err != nil {
		return nil, refusal.New(event.Malformed, "issuer: %v", err)
	}
	return func(v *rule.View) (Issuer, error) { return attesting(v, key) }, verify(key)
}

// attesting returns the identity for which a key may attest.
func attesting(v *rule.View, key identity.PublicKey) (Issuer, error) {
	h, err := v.Resolve(key)
	if refusal.CodeOf(err) == rule.NotRegistered {
		return "", refusal.New(UnknownIssuer, "the issuer %s is not registered, so its credentials work only off the chain", key.Account().Words())
	} else if err != nil {
		return "", err
	}
	if why, refused := refusal.As(h.Permit(rule.ActiveKey)); refused {
		return "", refusal.New(BadAttestation, "the issuer's key can't attest: %s; ask for a new credential", why.Message)
	}
	return IssuerOf(h.Account), nil
}

func place(c *rule.Change, from *rule.Holder, a anchor) error {
	if a.expired(c.View) {
		return refusal.New(Expired, "this credential has expired; ask %s for a new one", a.Issuer.Label())
	}
	if revoked, err := IsRevoked(c.View, a.Issuer, a.Index); err != nil {
		return err
	} else if revoked {
		return refusal.New(Revoked, "%s has revoked this credential", a.Issuer.Label())
	}
	if other, taken, err := places.Get(c.View, a.Issuer.key(), number(a.Index)); err != nil {
		return err
	} else if taken {
		return refusal.New(Anchored, "%s has anchored this credential already", other.Words())
	}
	h, _, err := holdings.Get(c.View, from.Account[:])
	if err != nil {
		return err
	}
	if err := h.makeRoom(c, from); err != nil {
		return err
	}
	if err := h.Allowance.Charge(c.View, from, "anchors", c.Params.AnchorIntervalSeconds, c.Params.AnchorSavings); err != nil {
		return err
	}
	h.Anchors = append(h.Anchors, a)
	holdings.Put(c, h, from.Account[:])
	places.Put(c, from.Account, a.Issuer.key(), number(a.Index))
	return nil
}

// makeRoom drops, if need be, the oldest anchor that can never count again.
func (h *holding) makeRoom(c *rule.Change, from *rule.Holder) error {
	if int64(len(h.Anchors)) < c.Params.AnchorsPerHolder {
		return nil
	}
	for i, a := range h.Anchors {
		revoked, err := IsRevoked(c.View, a.Issuer, a.Index)
		if err != nil {
			return err
		}
		if revoked || a.expired(c.View) {
			h.drop(c, i)
			return nil
		}
	}
	return refusal.New(TooManyAnchors, "%s has %d credentials on the chain, which is the limit; withdraw one first", from, len(h.Anchors))
}

func (h *holding) drop(c *rule.Change, i int) {
	places.Delete(c, h.Anchors[i].Issuer.key(), number(h.Anchors[i].Index))
	h.Anchors = slices.Delete(h.Anchors, i, i+1)
}

func prepareWithdraw(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[withdrawBody](e)
	if err != nil {
		return nil, err
	}
	id, err := event.ParseID(body.Anchor)
	if err != nil || id.String() != body.Anchor {
		return nil, refusal.New(event.Malformed, "anchor must be the CID of a %s event", typeAnchor)
	}
	return func(c *rule.Change, from *rule.Holder) error { return withdraw(c, from, id) }, nil
}

// withdraw needs no rate limit of its own, as each takes an anchor.
func withdraw(c *rule.Change, from *rule.Holder, id event.ID) error {
	h, _, err := holdings.Get(c.View, from.Account[:])
	if err != nil {
		return err
	}
	i := slices.IndexFunc(h.Anchors, func(a anchor) bool { return a.Event == id })
	if i < 0 {
		return refusal.New(NoSuchAnchor, "%s has no anchor %s; `repute credential anchors` lists those that it has", from, id)
	}
	a := h.Anchors[i]
	if e, err := (&scale{view: c.View}).weigh(a); err != nil {
		return err
	} else if e.Weight > 0 {
		a.Withdrawn = c.Block.Time
		h.Past = latest(append(h.Past, a), c.Params.AnchorsPerHolder)
	}
	h.drop(c, i)
	holdings.Put(c, h, from.Account[:])
	return nil
}

// latest returns the last n items.
func latest[T any](items []T, n int64) []T { return items[max(int64(len(items))-n, 0):] }
