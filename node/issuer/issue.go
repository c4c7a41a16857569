package issuer

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/jws"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
	"github.com/repute-net/repute/reputation/rule"
)

// indexTries finds a free index in a list that is 99% full, all but surely.
const indexTries = 4096

// Issuance is a new credential.
type Issuance struct {
	Record
	// Credential is the SD-JWT with every disclosure. Nothing else holds it.
	Credential string
	StatusURL  string
	// Warnings say where it will count for less than its issuer may expect.
	Warnings []string
}

// Issue signs a credential. Its record is stored before it is handed over, so
// every credential in the world can be revoked.
func (o *Office) Issue(ctx context.Context, r Request) (made Issuance, err error) {
	claims, err := r.settle()
	if err != nil {
		return made, err
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	key, now := o.config.Signer(), time.Now().Unix()
	made.Record = Record{Class: r.Class, IssuedAt: now, Expires: now + r.Lifetime}
	if err := o.node.Pending(func(v *rule.View) error { return o.prepare(v, key.Public(), r, &made) }); err != nil {
		return made, err
	}
	l, origin, err := o.listAt(made.Issuer, r.Origin)
	if err != nil {
		return made, err
	}
	// The longer of the two kinds' addresses is announced, so it must fit too.
	_, announced := l.address(origin, "bitstring")
	if err := credential.CheckListURI(announced); err != nil {
		return made, refusal.New(BadRequest, "%v", err)
	}
	_, made.StatusURL = l.address(origin, r.Kind)
	draft := sdjwt.Draft{
		Issuer: didOf(made.Issuer, key), Holder: r.Holder, Class: r.Class, IssuedAt: now, Expires: made.Expires, Claims: claims,
		Status: &statuslist.Entry{Kind: kinds[r.Kind], URL: made.StatusURL, Index: int(made.Index)},
		Anchor: func(commitment [32]byte) (json.RawMessage, error) { return o.attest(key, made, commitment) },
	}
	if made.Credential, err = sdjwt.Issue(key, draft); err != nil {
		return made, refusal.New(BadRequest, "%v", err)
	}
	if err := o.keepList(l); err != nil {
		return made, err
	}
	if err := o.keep(made.Record); err != nil {
		return made, err
	}
	o.announceIfDue(ctx, o.lists[made.Issuer])
	return made, nil
}

func didOf(i credential.Issuer, key jws.Signer) string {
	if i.IsWeb() {
		return string(i)
	}
	return key.Public().DID()
}

// prepare fills in what the state decides: both parties, the index and the warnings.
func (o *Office) prepare(v *rule.View, key identity.PublicKey, r Request, made *Issuance) (err error) {
	own, err := accountOf(v, key)
	if err != nil {
		return err
	}
	if made.Holder, err = accountOf(v, r.Holder); err != nil {
		return err
	}
	if made.Issuer = credential.IssuerOf(own); r.As != "" {
		if made.Issuer, err = credential.WebIssuer(r.As); err != nil {
			return refusal.New(BadRequest, "%v", err)
		}
	}
	if made.Index, err = o.freeIndex(v, made.Issuer); err != nil {
		return err
	}
	if r.Origin == "" {
		made.Warnings = append(made.Warnings, "its status list has no web address, so only nodes of this network can tell whether it is revoked; give --url, or run the node with --public-url")
	}
	standing, err := credential.StandingOf(v, made.Issuer)
	if err != nil {
		return err
	}
	err = o.maySpeak(v, key, made.Issuer)
	if why, refused := refusal.As(err); refused {
		made.Warnings = append(made.Warnings, "it can't be anchored: "+why.Message)
		return nil
	} else if !slices.Contains(standing.Classes, r.Class) {
		made.Warnings = append(made.Warnings, fmt.Sprintf("the ruleset does not accredit %s for %s, so it adds to no score", made.Issuer.Label(), r.Class))
	}
	return err
}

// accountOf takes an unknown key, as credentials work off the chain too.
func accountOf(v *rule.View, key identity.PublicKey) (identity.Account, error) {
	h, err := v.Resolve(key)
	if refusal.CodeOf(err) == rule.NotRegistered {
		return key.Account(), nil
	} else if err != nil {
		return identity.Account{}, err
	}
	return h.Account, h.Permit(rule.ActiveKey)
}

// freeIndex draws at random, so that an index tells neither when a credential
// was issued nor how many there are. The chain knows some that a lost disk forgot.
func (o *Office) freeIndex(v *rule.View, i credential.Issuer) (int64, error) {
	for range indexTries {
		var drawn [4]byte
		_, _ = rand.Read(drawn[:]) // never fails
		index := int64(binary.BigEndian.Uint32(drawn[:]) % credential.ListSize)
		anchored, err := credential.InUse(v, i, index)
		revoked, err2 := credential.IsRevoked(v, i, index)
		if err := cmp.Or(err, err2); err != nil || o.byIndex[index] == nil && !anchored && !revoked {
			return index, err
		}
	}
	return 0, refusal.New(ListFull, "the %d places of this node's status list are used up; issue from another identity's node", credential.ListSize)
}

func (o *Office) attest(key jws.Signer, made Issuance, commitment rule.Hex32) (_ json.RawMessage, err error) {
	a := credential.Attestation{
		Issuer: didOf(made.Issuer, key), Holder: made.Holder, Class: made.Class, Commitment: commitment,
		List: made.StatusURL, Index: made.Index, Expires: made.Expires,
	}
	if a.Signature, err = key.Sign(a.Statement(o.node.Genesis().ID())); err != nil {
		return nil, err
	}
	return json.Marshal(a)
}
