package api

import (
	"context"
	"encoding/hex"
	"net/http"

	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

const keyLinksPerPage = 25

func (s *Server) addCustodyRoutes(l *listener) {
	addJSON(l, s.custodyOf(l), route{pattern: "GET /v1/identities/{id}/custody", access: anyone, cost: 10,
		id: "get-custody", summary: "Get an identity's devices, guardians and pending recovery"})
	addJSON(l, s.keyLinksOf(l), route{pattern: "GET /v1/identities/{id}/keys", access: anyone, cost: 10,
		id: "list-key-links", summary: "List the changes of an identity's main key"})

	signs := func(path, id, summary string) route {
		return route{pattern: "POST " + path, access: tokenHolder, maxBody: 2 * custody.MaxCodeBytes, id: id, summary: summary}
	}
	sends := func(path, id, summary string) route {
		r := signs(path, id, summary)
		r.status = http.StatusAccepted
		return r
	}
	addJSON(l, s.previewCustodyCode, signs("/v1/custody/preview", "preview-custody-code", "Say in words what using a code does"))
	addJSON(l, s.requestDevice, signs("/v1/devices/request", "request-device", "Consent to be a device of an identity"))
	addJSON(l, s.takeOffer(custody.Offer.AddDraft), sends("/v1/devices/add", "add-device", "Add the device that made a code"))
	addJSON(l, s.takeOffer(custody.Offer.UpdateDraft), sends("/v1/devices/update", "update-device", "Take a device's new details"))
	addJSON(l, s.removeDevice, sends("/v1/devices/remove", "remove-device", "Remove a device, and freeze its key"))
	addJSON(l, s.setDeviceQuorum, sends("/v1/devices/quorum", "set-device-quorum", "Set how many devices must approve a high-value act"))
	addJSON(l, s.approveAct, sends("/v1/devices/approve", "approve-act", "Approve a high-value act, as a device"))
	addJSON(l, s.rotateKey, sends("/v1/key/rotate", "rotate-key", "Move the node's identity to a new key"))
	addJSON(l, s.setGuardians, sends("/v1/recovery/guardians", "set-guardians", "Name the guardians of the node's identity"))
	addJSON(l, s.requestRecovery, signs("/v1/recovery/request", "request-recovery", "Consent to become an identity's main key"))
	addJSON(l, s.approveRecovery, sends("/v1/recovery/approve", "approve-recovery", "Approve a recovery, as a guardian"))
	addJSON(l, s.withdrawRecovery, sends("/v1/recovery/withdraw", "withdraw-recovery", "Take back an approval of a recovery"))
	addJSON(l, s.objectToRecovery, sends("/v1/recovery/object", "object-to-recovery", "Stop a recovery of the node's identity"))
	addJSON(l, s.prepareRevocation, signs("/v1/revocation/prepare", "prepare-revocation", "Sign the statement that ends the node's identity"))
	addJSON(l, s.publishRevocation, sends("/v1/revocation/publish", "publish-revocation", "End an identity by its statement"))
}

type custodyInput struct {
	ID string `path:"id" doc:"A key or four words. On the owner's listener, me."`
}

func (s *Server) custodyOf(l *listener) func(context.Context, *custodyInput) (wire.Custody, error) {
	return func(_ context.Context, in *custodyInput) (answer wire.Custody, err error) {
		id, err := s.namedOrOwn(l, "id", in.ID)
		if err != nil {
			return answer, err
		}
		err = s.view(func(v *rule.View) (err error) {
			answer, err = describeCustody(v, &id.Holder)
			return err
		})
		return answer, err
	}
}

func describeCustody(v *rule.View, h *rule.Holder) (c wire.Custody, err error) {
	k, err := custody.Read(v, h.Account)
	if err != nil {
		return c, err
	}
	devices, err := custody.Devices(v, h.Account)
	if err != nil {
		return c, err
	}
	c = wire.Custody{
		Identity: holderName(h), KeyType: string(h.Key.Type()), Fingerprint: h.Key.Account().String(),
		KeySince: max(h.RegisteredAt, k.KeyedAt) / 1000, Role: h.Role.String(), Retired: h.Retired,
		Devices: describeEach(devices, describeCustodyDevice), Quorum: k.Quorum,
		NextGuardiansAt: k.NextCircleAt / 1000, Votes: []wire.RecoveryVote{},
	}
	if r := k.Recovery; r != nil {
		c.Recovery = &wire.PendingRecovery{DID: r.Key.DID(), Fingerprint: r.Key.Account().String(), DueAt: r.DueAt / 1000}
	}
	for _, vote := range k.Votes {
		guardian, err := nameOf(v, vote.Guardian)
		if err != nil {
			return c, err
		}
		c.Votes = append(c.Votes, wire.RecoveryVote{Guardian: guardian, Fingerprint: vote.Fingerprint.String(), ExpiresAt: vote.ExpiresAt / 1000})
	}
	if c.Guardians, err = describeCircle(v, k.Circle); err != nil || k.NextCircle == nil {
		return c, err
	}
	next, err := describeCircle(v, *k.NextCircle)
	c.NextGuardians = &next
	return c, err
}

func holderName(h *rule.Holder) wire.Name { return wire.Name{Words: h.String(), DID: h.Key.DID()} }

func describeCustodyDevice(d custody.Device) wire.CustodyDevice {
	return wire.CustodyDevice{
		Name: d.Name, DID: d.Key.DID(), Fingerprint: d.Key.Account().String(), Role: d.Role.String(), Endpoint: d.Endpoint,
		StorageBytes: d.StorageBytes, BuildDigest: hex.EncodeToString(d.BuildDigest[:]), UpdatedAt: d.UpdatedAt / 1000,
	}
}

func describeCircle(v *rule.View, circle custody.Circle) (g wire.Guardians, err error) {
	g = wire.Guardians{Threshold: circle.Threshold, Members: make([]wire.Name, len(circle.Guardians))}
	for i, guardian := range circle.Guardians {
		if g.Members[i], err = nameOf(v, guardian); err != nil {
			break
		}
	}
	return g, err
}

type keyLinksInput struct {
	ID    string `path:"id" doc:"A key or four words. On the owner's listener, me."`
	After uint64 `query:"after" doc:"The number of the last link of the page before."`
}

func (s *Server) keyLinksOf(l *listener) func(context.Context, *keyLinksInput) ([]wire.KeyLink, error) {
	return func(_ context.Context, in *keyLinksInput) ([]wire.KeyLink, error) {
		id, err := s.namedOrOwn(l, "id", in.ID)
		if err != nil {
			return nil, err
		}
		page := []wire.KeyLink{}
		err = s.view(func(v *rule.View) error {
			links, err := custody.Links(v, id.Account, in.After, keyLinksPerPage)
			for i, link := range links {
				page = append(page, wire.KeyLink{
					Number: in.After + uint64(i) + 1, Old: link.Old.DID(), New: link.New.DID(),
					How: string(link.How), Height: link.Height, Event: link.Event.String(),
				})
			}
			return err
		})
		return page, err
	}
}

// ownKeyring reads the keyring of the node's identity as pending events will
// leave it, and refuses unless the node's key is such a signer.
func (s *Server) ownKeyring(signer rule.Signer, read func(*rule.Holder, *custody.Keyring) error) error {
	return custodyRefused(s.base.Pending(func(v *rule.View) error {
		self, err := v.Resolve(s.base.Key())
		if err != nil {
			return err
		}
		if err := self.Permit(signer); err != nil {
			return err
		}
		k, err := custody.Read(v, self.Account)
		if err != nil {
			return err
		}
		return read(self, k)
	}))
}

func custodyRefused(err error) error {
	return refused(err, submissionStatuses, http.StatusUnprocessableEntity)
}
