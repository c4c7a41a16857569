package policy

import (
	"fmt"
	"slices"
	"time"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

type custodyEvidence struct{ custody.Keyring }

var custodyFacts = []*fact{
	{
		name: "devices", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(len(s.custody.Seats)) },
		raise: func(s Subject, by int64) string {
			return adviceWithin(by, s.Params.MaxDevices-int64(len(s.custody.Seats)), "add %d more with `repute device add`")
		},
	},
	{
		name: "device_quorum", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(s.custody.Quorum) },
		raise: func(s Subject, by int64) string {
			return adviceWithin(by, s.Params.MaxDevices-int64(s.custody.Quorum), "require %d more with `repute device quorum`")
		},
	},
	{
		name: "guardians", kind: cel.IntType,
		read: func(s Subject) ref.Val { return types.Int(len(s.custody.Circle.Guardians)) },
		raise: func(s Subject, by int64) string {
			return adviceWithin(by, s.Params.MaxGuardians-int64(len(s.custody.Circle.Guardians)), "name %d more with `repute recovery guardians`")
		},
	},
	{
		name: "key_age", kind: cel.DurationType,
		read:  func(s Subject) ref.Val { return types.Duration{Duration: s.keyAge()} },
		raise: func(_ Subject, by int64) string { return "keep this key for another " + span(roundUp(by)) },
	},
	{
		name: "recovering", kind: cel.BoolType, yes: "guardians are replacing the identity's key", no: "no recovery is under way",
		read: func(s Subject) ref.Val { return types.Bool(s.custody.Recovery != nil) },
	},
	{
		name: "post_quantum", kind: cel.BoolType,
		yes: "the main key and every active device use ML-DSA", no: "the main key or an active device does not use ML-DSA",
		read: func(s Subject) ref.Val { return types.Bool(s.postQuantum()) },
		raise: func(Subject, int64) string {
			return "run `repute key rotate --type ml-dsa-65`, and remove active devices of other types"
		},
	},
}

// adviceWithin gives no advice that the network's limit would refuse.
func adviceWithin(by, room int64, format string) string {
	if by > room {
		return ""
	}
	return fmt.Sprintf(format, by)
}

func (s *Subject) gatherCustody(v *rule.View) error {
	if !s.Registered {
		return nil
	}
	k, err := custody.Read(v, s.Identity.Account)
	s.custody.Keyring = *k
	return err
}

func (s Subject) keyAge() time.Duration {
	s.Identity.RegisteredAt = max(s.Identity.RegisteredAt, s.custody.KeyedAt)
	return s.age()
}

// postQuantum counts active devices too, as each of them speaks for the identity.
func (s Subject) postQuantum() bool {
	weak := func(seat custody.Seat) bool { return seat.Role == rule.Active && seat.KeyType != identity.MLDSA65 }
	return !s.Identity.Key.IsZero() && s.Identity.Key.Type() == identity.MLDSA65 && !slices.ContainsFunc(s.custody.Seats, weak)
}
