package custody

import (
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Device is a further key of an identity. Only Key and Role are more than the
// device's own word.
type Device struct {
	Key          identity.PublicKey `cbor:"1,keyasint"`
	Role         rule.Role          `cbor:"2,keyasint"`
	Name         string             `cbor:"3,keyasint"`
	Endpoint     string             `cbor:"4,keyasint,omitzero"`
	StorageBytes int64              `cbor:"5,keyasint,omitzero"`
	BuildDigest  rule.Hex32         `cbor:"6,keyasint,omitzero"`
	// UpdatedAt is when the device said so, in Unix milliseconds.
	UpdatedAt int64 `cbor:"7,keyasint,omitzero"`
}

// devices is keyed by fingerprint.
const devices rule.Shelf[Device] = "cd"

// Devices lists an identity's devices, oldest first.
func Devices(v *rule.View, a identity.Account) ([]Device, error) {
	k, err := Read(v, a)
	if err != nil {
		return nil, err
	}
	list := make([]Device, len(k.Seats))
	for i, seat := range k.Seats {
		if list[i], err = seat.device(v); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func (s *Seat) device(v *rule.View) (Device, error) {
	d, found, err := devices.Get(v, s.Fingerprint[:])
	if err == nil && !found {
		err = rule.ErrDamaged
	}
	return d, err
}

type deviceRule func(c *rule.Change, from *rule.Holder, k *Keyring, d Device) error

// prepareOffer holds what adding and updating share.
func prepareOffer(apply deviceRule) func(*params.Genesis, *event.Event) (rule.Rule, error) {
	return func(g *params.Genesis, e *event.Event) (rule.Rule, error) {
		offer, err := event.DecodeBody[Offer](e)
		if err != nil {
			return nil, err
		}
		d, fingerprint := offer.device(), offer.Key.Account()
		return func(c *rule.Change, from *rule.Holder) error {
			if offer.Account != from.Account {
				return refusal.New(BadConsent, "the device asked to join %s, and not %s", offer.Account.Words(), from)
			}
			if err := checkFresh(c.View, offer.MadeAt); err != nil {
				return err
			}
			return edit(c, from.Account, func(k *Keyring) error {
				if slices.ContainsFunc(k.Seats, func(s Seat) bool { return s.Name == d.Name && s.Fingerprint != fingerprint }) {
					return refusal.New(DeviceNameTaken, "%s already has a device named %q; make the request again with another name", from, d.Name)
				}
				if err := apply(c, from, k, d); err != nil {
					return err
				}
				devices.Put(c, d, fingerprint[:])
				return k.chargeChange(c, from)
			})
		}, offer.Verify(g.ID())
	}
}

func addDevice(c *rule.Change, from *rule.Holder, k *Keyring, d Device) error {
	if k.seat(d.Key.Account()) != nil {
		return refusal.New(rule.KeyInUse, "this device belongs to %s already; `repute device update` takes its new details", from)
	}
	if int64(len(k.Seats)) >= c.Params.MaxDevices {
		return refusal.New(TooManyDevices, "an identity may have %d devices; remove one first", c.Params.MaxDevices)
	}
	k.Seats = append(k.Seats, Seat{Fingerprint: d.Key.Account(), Role: d.Role, Name: d.Name, KeyType: d.Key.Type()})
	return c.AddDevice(from.Account, d.Key, d.Role)
}

func updateDevice(c *rule.Change, from *rule.Holder, k *Keyring, d Device) error {
	seat := k.seat(d.Key.Account())
	if seat == nil {
		return refusal.New(NoSuchDevice, "this key is not a device of %s; `repute device add` takes a new one", from)
	}
	old, err := seat.device(c.View)
	switch {
	case err != nil:
		return err
	case d.Role != old.Role:
		return refusal.New(rule.KeyInUse, "%q is %s, and a key keeps its role; remove it, and add the device with a fresh key", old.Name, old.Role)
	case d.UpdatedAt <= old.UpdatedAt:
		return refusal.New(StaleConsent, "the chain has this or a later request of %q; ask for a new one", old.Name)
	}
	seat.Name = d.Name
	return nil
}

type removalBody struct {
	Device identity.Account `json:"device"`
}

// RemoveDraft returns the event that freezes the device with a fingerprint.
func RemoveDraft(fingerprint identity.Account) event.Draft {
	return draft(TypeDeviceRemove, removalBody{Device: fingerprint})
}

// prepareRemoval charges nothing: each removal was paid for when the device was
// added, and a lost device must go at once.
func prepareRemoval(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[removalBody](e)
	return func(c *rule.Change, from *rule.Holder) error {
		return edit(c, from.Account, func(k *Keyring) error {
			if err := k.CheckRemoval(body.Device); err != nil {
				return err
			}
			k.Seats = slices.DeleteFunc(k.Seats, func(s Seat) bool { return s.Fingerprint == body.Device })
			return dropDevice(c, body.Device)
		})
	}, err
}

// CheckRemoval refuses to remove a device that the quorum can't do without.
func (k *Keyring) CheckRemoval(fingerprint identity.Account) error {
	switch seat := k.seat(fingerprint); {
	case seat == nil:
		return refusal.New(NoSuchDevice, "the identity has no device %s; `repute device list` shows them", fingerprint)
	case seat.Role == rule.Active && k.activeDevices() <= k.Quorum:
		return refusal.New(QuorumUnreachable, "without %q the quorum of %d could never be met; add a device first, or run `repute device quorum %d`",
			seat.Name, k.Quorum, k.Quorum-1)
	}
	return nil
}

func dropDevice(c *rule.Change, fingerprint identity.Account) error {
	devices.Delete(c, fingerprint[:])
	return c.FreezeDevice(fingerprint)
}

func (k *Keyring) dropDevices(c *rule.Change) error {
	for _, seat := range k.Seats {
		if err := dropDevice(c, seat.Fingerprint); err != nil {
			return err
		}
	}
	k.Seats, k.Quorum = nil, 0
	return nil
}
