package api

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

type custodyCodeInput = withBody[wire.CustodyCode]

var deviceRoles = map[string]rule.Role{rule.Active.String(): rule.Active, rule.Headless.String(): rule.Headless}

// buildDigest is the SHA-256 of the running program.
var buildDigest = sync.OnceValues(func() (digest rule.Hex32, err error) {
	// On Linux this is the program that runs, even if an upgrade has replaced its file.
	file, err := os.Open("/proc/self/exe")
	if err != nil {
		var path string
		if path, err = os.Executable(); err == nil {
			file, err = os.Open(path)
		}
	}
	if err != nil {
		return digest, fmt.Errorf("reading this program for its digest: %w", err)
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return rule.Hex32(hash.Sum(nil)), err
})

func (s *Server) requestDevice(_ context.Context, in *withBody[wire.DeviceRequest]) (issued wire.IssuedCode, err error) {
	id, err := s.named("identity", in.Body.Identity)
	if err != nil {
		return issued, err
	}
	d, err := s.asDevice(id.Account)
	if err != nil {
		return issued, custodyRefused(err)
	}
	var known bool
	if d.Role, known = deviceRoles[cmp.Or(strings.ToLower(strings.TrimSpace(in.Body.Role)), d.Role.String())]; !known {
		return issued, malformed("role: a device is active or headless, not %.20q", in.Body.Role)
	}
	d.Name, d.Endpoint = cmp.Or(strings.TrimSpace(in.Body.Name), d.Name), strings.TrimSpace(in.Body.Endpoint)
	d.StorageBytes, d.UpdatedAt = in.Body.StorageBytes, time.Now().UnixMilli()
	if d.BuildDigest, err = buildDigest(); err != nil {
		return issued, err
	}
	offer, err := custody.NewOffer(s.base.Genesis().ID(), id.Account, d, s.base.Sign)
	if err == nil {
		err = s.base.HoldRegistration()
	}
	if err == nil {
		_, err = s.asDevice(id.Account) // a registration may have been sent meanwhile
	}
	return wire.IssuedCode{Code: offer.Code(), Identity: holderName(&id.Holder), Fingerprint: d.Key.Account().String()}, custodyRefused(err)
}

// asDevice returns the device of an identity that this node is, or would be by default.
func (s *Server) asDevice(a identity.Account) (d custody.Device, err error) {
	key := s.base.Key()
	d = custody.Device{Key: key, Role: rule.Headless, Name: key.Account().Words().String()}
	err = s.base.Pending(func(v *rule.View) error {
		devices, err := custody.Devices(v, a)
		if err != nil {
			return err
		}
		if at := slices.IndexFunc(devices, func(d custody.Device) bool { return d.Key == key }); at >= 0 {
			d = devices[at]
			return nil
		}
		return custody.CheckUnused(v, key)
	})
	return d, err
}

func (s *Server) takeOffer(draft func(custody.Offer) event.Draft) func(context.Context, *custodyCodeInput) (wire.Submission, error) {
	return func(ctx context.Context, in *custodyCodeInput) (wire.Submission, error) {
		offer, err := custody.ParseOffer(s.base.Genesis().ID(), in.Body.Code)
		if err != nil {
			return wire.Submission{}, custodyRefused(err)
		}
		return s.act(ctx, draft(offer))
	}
}

// removeDevice and setDeviceQuorum check first, so that nobody gathers approvals
// for an act that must fail.
func (s *Server) removeDevice(ctx context.Context, in *withBody[wire.DeviceRemoval]) (wire.Submission, error) {
	var fingerprint identity.Account
	err := s.ownKeyring(rule.MainKey, func(_ *rule.Holder, k *custody.Keyring) (err error) {
		if fingerprint, err = findDevice(k, strings.TrimSpace(in.Body.Device)); err != nil {
			return err
		}
		return k.CheckRemoval(fingerprint)
	})
	if err != nil {
		return wire.Submission{}, err
	}
	return s.act(ctx, custody.RemoveDraft(fingerprint))
}

// findDevice tries names last, as a device could take another's fingerprint for its name.
func findDevice(k *custody.Keyring, text string) (fingerprint identity.Account, err error) {
	if fingerprint.UnmarshalText([]byte(strings.ToLower(text))) == nil {
		return fingerprint, nil
	}
	if key, err := identity.Parse(text); err == nil {
		return key.Account(), nil
	}
	for _, seat := range k.Seats {
		if seat.Name == text {
			return seat.Fingerprint, nil
		}
	}
	return fingerprint, refusal.New(custody.NoSuchDevice, "no device is named %.80q; `repute device list` shows them", text)
}

func (s *Server) setDeviceQuorum(ctx context.Context, in *withBody[wire.DeviceQuorum]) (wire.Submission, error) {
	if err := s.ownKeyring(rule.MainKey, func(_ *rule.Holder, k *custody.Keyring) error { return k.CheckQuorum(in.Body.Quorum) }); err != nil {
		return wire.Submission{}, err
	}
	return s.act(ctx, custody.QuorumDraft(in.Body.Quorum))
}

func (s *Server) approveAct(ctx context.Context, in *custodyCodeInput) (wire.Submission, error) {
	act, err := custody.ParseAct(in.Body.Code)
	if err != nil {
		return wire.Submission{}, custodyRefused(err)
	}
	var approval event.Draft
	err = s.ownKeyring(rule.ActiveKey, func(self *rule.Holder, _ *custody.Keyring) (err error) {
		if self.Account != act.Account {
			return refusal.New(rule.NotPermitted, "this is an act of %s, and this node belongs to %s", act.Account.Words(), self)
		}
		approval, err = act.ApprovalDraft()
		return err
	})
	if err != nil {
		return wire.Submission{}, err
	}
	return s.act(ctx, approval)
}
