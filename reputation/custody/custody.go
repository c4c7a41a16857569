// Package custody holds the rules that decide which keys speak for an identity:
// devices and their approvals, rotation, recovery by guardians, and self-revocation.
package custody

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypeDeviceAdd        event.Type = "device_add"
	TypeDeviceUpdate     event.Type = "device_update"
	TypeDeviceRemove     event.Type = "device_remove"
	TypeQuorum           event.Type = "device_quorum"
	TypeApproval         event.Type = "device_approval"
	TypeRotate           event.Type = "key_rotate"
	TypeGuardians        event.Type = "guardians_set"
	TypeRecoveryApprove  event.Type = "recovery_approve"
	TypeRecoveryWithdraw event.Type = "recovery_withdraw"
	TypeRecoveryObject   event.Type = "recovery_object"
	TypeRevoke           event.Type = "identity_revoke"
)

// The refusals.
const (
	BadConsent        refusal.Code = "bad_consent"
	StaleConsent      refusal.Code = "stale_consent"
	NoSuchDevice      refusal.Code = "no_such_device"
	TooManyDevices    refusal.Code = "too_many_devices"
	DeviceNameTaken   refusal.Code = "device_name_taken"
	QuorumUnreachable refusal.Code = "quorum_unreachable"
	NeedsApproval     refusal.Code = "needs_approval"
	NotGuardian       refusal.Code = "not_guardian"
	NoRecovery        refusal.Code = "no_recovery"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: TypeDeviceAdd, Code: 30, HighValue: true, Prepare: prepareOffer(addDevice)},
		{Type: TypeDeviceUpdate, Code: 31, HighValue: true, Prepare: prepareOffer(updateDevice)},
		{Type: TypeDeviceRemove, Code: 32, HighValue: true, Prepare: prepareRemoval},
		{Type: TypeQuorum, Code: 33, HighValue: true, Prepare: prepareQuorum},
		{Type: TypeApproval, Code: 34, Signer: rule.ActiveKey, Prepare: prepareApproval},
		{Type: TypeRotate, Code: 35, HighValue: true, Prepare: prepareRotation},
		{Type: TypeGuardians, Code: 36, HighValue: true, Prepare: prepareGuardians},
		{Type: TypeRecoveryApprove, Code: 37, Signer: rule.ActiveKey, Prepare: prepareVote},
		{Type: TypeRecoveryWithdraw, Code: 38, Signer: rule.ActiveKey, Prepare: prepareWithdrawal},
		{Type: TypeRecoveryObject, Code: 39, Prepare: prepareObjection},
		{Type: TypeRevoke, Code: 40, Signer: rule.Anyone, Prepare: prepareRevocation},
	},
	Upkeep: completeRecoveries,
}

// SignFunc signs a statement with the key that consents.
type SignFunc func(statement []byte) ([]byte, error)

func draft[Body any](t event.Type, body Body) event.Draft {
	return rule.Draft(t, identity.PublicKey{}, body)
}

func checkConsent(key identity.PublicKey, statement, signature []byte) error {
	if key.IsZero() || key.Verify(statement, signature) != nil {
		return refusal.New(BadConsent, "the key did not sign this for this network; the code may be damaged, so copy it again")
	}
	return nil
}

// checkFresh keeps a consent from being used long after it was given.
func checkFresh(v *rule.View, madeAt int64) error {
	switch life := v.Params.KeyConsentSeconds * 1000; {
	case madeAt < v.Block.Time-life:
		return refusal.New(StaleConsent, "the code is more than %d seconds old; ask for a new one", v.Params.KeyConsentSeconds)
	case madeAt > v.Block.Time+v.Params.EventWindowSeconds*1000:
		return refusal.New(StaleConsent, "the code is dated in the future; set the clock where it was made, and ask for a new one")
	}
	return nil
}

// CheckUnused refuses a key that has ever had a role, and so can take no other.
func CheckUnused(v *rule.View, key identity.PublicKey) error {
	h, err := v.Resolve(key)
	if refusal.CodeOf(err) == rule.NotRegistered {
		return nil
	}
	if err != nil {
		return err
	}
	return refusal.New(rule.KeyInUse, "%s is already a key of %s (%s); start a node with a fresh key: `repute run --no-register --data NEW_FOLDER`", key, h, h.Role)
}
