package api

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

var custodyPreviews = map[custody.CodeKind]func(*rule.View, params.ID, string) (wire.CustodyPreview, error){
	custody.DeviceCode:     previewOffer,
	custody.ActCode:        previewAct,
	custody.RecoveryCode:   previewClaim,
	custody.RevocationCode: previewRevocation,
}

func (s *Server) previewCustodyCode(_ context.Context, in *custodyCodeInput) (preview wire.CustodyPreview, err error) {
	kind, _, err := custody.FindCode(in.Body.Code)
	if err == nil {
		err = s.base.View(func(v *rule.View) (err error) {
			preview, err = custodyPreviews[kind](v, s.base.Genesis().ID(), in.Body.Code)
			return err
		})
	}
	preview.Kind = string(kind)
	return preview, custodyRefused(err)
}

func previewOffer(v *rule.View, network params.ID, code string) (p wire.CustodyPreview, err error) {
	o, err := custody.ParseOffer(network, code)
	if err != nil {
		return p, err
	}
	if p.Identity, err = nameOf(v, o.Account); err != nil {
		return p, err
	}
	devices, err := custody.Devices(v, o.Account)
	p.Known = slices.ContainsFunc(devices, func(d custody.Device) bool { return d.Key == o.Key })
	may := "keep presence and answer challenges, and nothing else"
	if o.Role == rule.Active.String() {
		may = "sign in and act as the identity, and approve its high-value acts"
	}
	p.Summary = fmt.Sprintf("The key with the fingerprint %s asks to be the %s device %q of %s. It can then %s. It reports the endpoint %s, %d bytes of storage and the build %x.",
		o.Key.Account(), o.Role, o.Name, p.Identity.Words, may, cmp.Or(o.Endpoint, "(none)"), o.StorageBytes, o.BuildDigest[:8])
	return p, err
}

func previewAct(v *rule.View, _ params.ID, code string) (p wire.CustodyPreview, err error) {
	act, err := custody.ParseAct(code)
	if err != nil {
		return p, err
	}
	if p.Identity, err = nameOf(v, act.Account); err != nil {
		return p, err
	}
	k, err := custody.Read(v, act.Account)
	p.Summary = fmt.Sprintf("%s wants to %s. Approve only if you asked for this yourself.", p.Identity.Words, act.Describe(k))
	return p, err
}

func previewClaim(v *rule.View, network params.ID, code string) (p wire.CustodyPreview, err error) {
	claim, err := custody.ParseClaim(network, code)
	if err != nil {
		return p, err
	}
	p.Identity, err = nameOf(v, claim.Account)
	p.Summary = fmt.Sprintf("This hands %s, with its balance and history, to whoever holds the key with the fingerprint %s. "+
		"Anyone can make such a code: approve only if the owner has read you that fingerprint, in person or in a voice that you know.",
		p.Identity.Words, claim.Key.Account())
	return p, err
}

func previewRevocation(v *rule.View, network params.ID, code string) (p wire.CustodyPreview, err error) {
	r, err := custody.ParseRevocation(network, code)
	if err != nil {
		return p, err
	}
	h, err := r.Subject(v)
	if err != nil {
		return p, err
	}
	p.Identity = holderName(h)
	p.Summary = fmt.Sprintf("This revokes %s for good. No key, device or guardian can bring it back.", h)
	return p, nil
}
