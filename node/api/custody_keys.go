package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

// rotationTimeout leaves time to answer.
const rotationTimeout = readTimeout - 5*time.Second

func (s *Server) rotateKey(ctx context.Context, in *withBody[wire.RotationRequest]) (wire.Rotation, error) {
	keyType, err := identity.ParseKeyType(cmp.Or(in.Body.Type, string(s.base.Key().Type())))
	if err != nil {
		return wire.Rotation{}, malformed("type: %v", err)
	}
	working, cancel := context.WithTimeout(ctx, rotationTimeout)
	defer cancel()
	d, next, err := s.node.Rotation(working, keyType)
	if errors.Is(err, context.DeadlineExceeded) {
		return wire.Rotation{}, fail(http.StatusServiceUnavailable, wire.CodeTimeout,
			"the proof of work was not found in %s, and nothing was sent; each try has the same chance, so try again", rotationTimeout)
	}
	if err != nil {
		return wire.Rotation{}, custodyRefused(err)
	}
	sent, err := s.act(ctx, d)
	return wire.Rotation{Submission: sent, DID: next.DID()}, err
}

func (s *Server) setGuardians(ctx context.Context, in *withBody[wire.GuardiansRequest]) (wire.Submission, error) {
	if most := s.base.Genesis().Params.MaxGuardians; int64(len(in.Body.Guardians)) > most {
		return wire.Submission{}, malformed("guardians: an identity may have %d, not %d", most, len(in.Body.Guardians))
	}
	var accounts []identity.Account
	for _, name := range in.Body.Guardians {
		guardian, err := s.named("guardians", name)
		if err == nil {
			err = guardian.Permit(rule.AnyDevice)
		}
		if err != nil {
			return wire.Submission{}, custodyRefused(err)
		}
		accounts = append(accounts, guardian.Account)
	}
	return s.act(ctx, custody.GuardiansDraft(in.Body.Threshold, accounts...))
}

func (s *Server) requestRecovery(_ context.Context, in *withBody[wire.RecoverySubject]) (issued wire.IssuedCode, err error) {
	id, err := s.named("identity", in.Body.Identity)
	if err != nil {
		return issued, err
	}
	key := s.base.Key()
	err = s.base.Pending(func(v *rule.View) error {
		k, err := custody.Read(v, id.Account)
		if err != nil {
			return err
		}
		if k.Circle.Threshold == 0 {
			return refusal.New(custody.NotGuardian, "%s has no guardians, so nobody can recover it; a backup of its key is the only way back", id.Account.Words())
		}
		return nil
	})
	if err == nil {
		err = s.reserveKey(key)
	}
	if err != nil {
		return issued, custodyRefused(err)
	}
	claim, err := custody.NewClaim(s.base.Genesis().ID(), id.Account, key, time.Now().UnixMilli(), s.base.Sign)
	return wire.IssuedCode{Code: claim.Code(), Identity: holderName(&id.Holder), Fingerprint: key.Account().String()}, err
}

// reserveKey refuses a key that has a role, and keeps the node from registering
// one that has none. It checks last, so no registration can slip in between.
func (s *Server) reserveKey(key identity.PublicKey) error {
	if err := s.base.HoldRegistration(); err != nil {
		return err
	}
	return s.base.Pending(func(v *rule.View) error { return custody.CheckUnused(v, key) })
}

func (s *Server) approveRecovery(ctx context.Context, in *custodyCodeInput) (wire.Submission, error) {
	claim, err := custody.ParseClaim(s.base.Genesis().ID(), in.Body.Code)
	if err != nil {
		return wire.Submission{}, custodyRefused(err)
	}
	return s.act(ctx, claim.ApprovalDraft())
}

func (s *Server) withdrawRecovery(ctx context.Context, in *withBody[wire.RecoverySubject]) (wire.Submission, error) {
	id, err := s.named("identity", in.Body.Identity)
	if err != nil {
		return wire.Submission{}, err
	}
	return s.act(ctx, custody.WithdrawDraft(id.Account))
}

func (s *Server) objectToRecovery(ctx context.Context, _ *none) (wire.Submission, error) {
	return s.act(ctx, custody.ObjectDraft())
}

func (s *Server) prepareRevocation(context.Context, *none) (issued wire.IssuedCode, err error) {
	r, err := custody.NewRevocation(s.base.Genesis().ID(), s.base.Key(), s.base.Sign)
	if err != nil {
		return issued, err
	}
	err = s.base.Pending(func(v *rule.View) error {
		self, err := r.Subject(v)
		if err == nil {
			issued = wire.IssuedCode{Code: r.Code(), Identity: holderName(self), Fingerprint: r.Key.Account().String()}
		}
		return err
	})
	return issued, custodyRefused(err)
}

func (s *Server) publishRevocation(ctx context.Context, in *custodyCodeInput) (wire.Submission, error) {
	r, err := custody.ParseRevocation(s.base.Genesis().ID(), in.Body.Code)
	if err != nil {
		return wire.Submission{}, custodyRefused(err)
	}
	var barred bool
	err = s.base.Pending(func(v *rule.View) error {
		barred = custody.CheckPublisher(v, s.base.Key()) != nil
		return nil
	})
	if err != nil {
		return wire.Submission{}, err
	}
	if barred {
		return s.sendAsStranger(ctx, r.Draft())
	}
	return s.act(ctx, r.Draft())
}

// sendAsStranger signs with a key made for the one event.
func (s *Server) sendAsStranger(ctx context.Context, d event.Draft) (wire.Submission, error) {
	key, err := identity.Generate(identity.Ed25519)
	if err != nil {
		return wire.Submission{}, err
	}
	e, err := event.Sign(s.base.Genesis().ID(), key, d, time.Now(), event.NewNonce())
	if err != nil {
		return wire.Submission{}, err
	}
	return s.submit(ctx, &submissionInput{RawBody: e.Bytes()})
}
