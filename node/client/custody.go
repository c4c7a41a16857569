package client

import (
	"context"
	"fmt"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// Custody describes an identity's devices, guardians and recovery. "me" is the node's own.
func (c *Client) Custody(ctx context.Context, id string) (wire.Custody, error) {
	return get[wire.Custody](ctx, c, "/v1/identities/"+url.PathEscape(id)+"/custody")
}

// KeyLinks returns a page of an identity's changes of key, from number after+1.
func (c *Client) KeyLinks(ctx context.Context, id string, after uint64) ([]wire.KeyLink, error) {
	return get[[]wire.KeyLink](ctx, c, fmt.Sprintf("/v1/identities/%s/keys?after=%d", url.PathEscape(id), after))
}

// PreviewCustodyCode says what using a code would do.
func (c *Client) PreviewCustodyCode(ctx context.Context, code string) (wire.CustodyPreview, error) {
	return post[wire.CustodyPreview](ctx, c, "/v1/custody/preview", wire.CustodyCode{Code: code})
}

// RequestDevice has the node's key consent to be a device.
func (c *Client) RequestDevice(ctx context.Context, request wire.DeviceRequest) (wire.IssuedCode, error) {
	return post[wire.IssuedCode](ctx, c, "/v1/devices/request", request)
}

// AddDevice takes on the device that made a code.
func (c *Client) AddDevice(ctx context.Context, code string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/devices/add", wire.CustodyCode{Code: code})
}

// UpdateDevice replaces a device's details with those in its code.
func (c *Client) UpdateDevice(ctx context.Context, code string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/devices/update", wire.CustodyCode{Code: code})
}

// RemoveDevice freezes the device with a name, fingerprint or key.
func (c *Client) RemoveDevice(ctx context.Context, device string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/devices/remove", wire.DeviceRemoval{Device: device})
}

// SetDeviceQuorum sets how many active devices must approve a high-value act.
func (c *Client) SetDeviceQuorum(ctx context.Context, quorum int) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/devices/quorum", wire.DeviceQuorum{Quorum: quorum})
}

// ApproveAct approves, as a device, the act in a code.
func (c *Client) ApproveAct(ctx context.Context, code string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/devices/approve", wire.CustodyCode{Code: code})
}

// Rotate moves the node's identity to a new key. An empty type keeps the present one.
func (c *Client) Rotate(ctx context.Context, keyType string) (wire.Rotation, error) {
	return post[wire.Rotation](ctx, c, "/v1/key/rotate", wire.RotationRequest{Type: keyType})
}

// SetGuardians names the guardians of the node's identity.
func (c *Client) SetGuardians(ctx context.Context, threshold int, guardians ...string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/recovery/guardians", wire.GuardiansRequest{Guardians: append([]string{}, guardians...), Threshold: threshold})
}

// RequestRecovery has the node's key consent to become an identity's main key.
func (c *Client) RequestRecovery(ctx context.Context, id string) (wire.IssuedCode, error) {
	return post[wire.IssuedCode](ctx, c, "/v1/recovery/request", wire.RecoverySubject{Identity: id})
}

// ApproveRecovery approves, as a guardian, the key in a code.
func (c *Client) ApproveRecovery(ctx context.Context, code string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/recovery/approve", wire.CustodyCode{Code: code})
}

// WithdrawRecovery takes back the node's approval of an identity's recovery.
func (c *Client) WithdrawRecovery(ctx context.Context, id string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/recovery/withdraw", wire.RecoverySubject{Identity: id})
}

// ObjectToRecovery voids every approval of a recovery of the node's identity.
func (c *Client) ObjectToRecovery(ctx context.Context) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/recovery/object", struct{}{})
}

// PrepareRevocation signs the statement that ends the node's identity, and sends nothing.
func (c *Client) PrepareRevocation(ctx context.Context) (wire.IssuedCode, error) {
	return post[wire.IssuedCode](ctx, c, "/v1/revocation/prepare", struct{}{})
}

// PublishRevocation ends the identity whose statement is in a code.
func (c *Client) PublishRevocation(ctx context.Context, code string) (wire.Submission, error) {
	return post[wire.Submission](ctx, c, "/v1/revocation/publish", wire.CustodyCode{Code: code})
}
