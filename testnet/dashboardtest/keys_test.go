package dashboardtest

import (
	"testing"
	"time"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheKeysPageAddsADeviceAndObjectsToARecovery(t *testing.T) {
	genesis := nodetest.Genesis(t, founders, "max_drift_seconds=3600", "recovery_delay_seconds=86400")
	n, device := still(t, genesis, me), still(t, genesis, stranger)
	issued, err := device.Client.RequestDevice(t.Context(), wire.DeviceRequest{Identity: me.Public().DID(), Name: hostile})
	must(t, err)

	o := enter(t, browser.Open(t), n)
	o.visit("keys")
	o.send("guardians", "guardians", alice.Public().DID(), "threshold", "1")
	o.answered("guardians", "The guardians are sent")
	n.Confirm(t)
	claim, err := custody.NewClaim(genesis.ID(), me.Public().Account(), stranger.Public(), time.Now().UnixMilli(), stranger.Sign)
	must(t, err)
	submit(t, n, alice, claim.ApprovalDraft())
	n.Confirm(t)
	o.WaitText("#page [role=alert]", issued.Fingerprint)

	o.send("code", "code", issued.Code)
	o.answered("code", issued.Fingerprint)
	o.send("use")
	o.answered("use", "The device is added")
	o.send("object")
	o.answered("object", "The objection is sent")
	n.Confirm(t)
	o.seesAsText("#page tbody")
	o.count("#page [role=alert]", 0)
}
