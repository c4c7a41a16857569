package trust

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
)

// Capability is something that enough trust permits. Syncing and submitting
// events take none.
type Capability uint8

// The capabilities.
const (
	Routing   Capability = iota // preferred for routing
	Storage                     // chosen to store blobs
	Witness                     // may sit on a jury or the committee
	Bootstrap                   // offered as a bootstrap peer
)

// Capabilities lists them all.
var Capabilities = []Capability{Routing, Storage, Witness, Bootstrap}

func (c Capability) String() string {
	return [...]string{"routing", "storage", "witness", "bootstrap"}[c]
}

// Threshold returns the least trust that gives the capability, in millionths.
func (c Capability) Threshold(p *params.Params) int64 {
	return [...]int64{p.RoutingTrust, p.StorageTrust, p.WitnessTrust, p.BootstrapTrust}[c]
}

// Has reports whether an identity has a capability. One that is unknown or
// revoked has none.
func Has(v *rule.View, a identity.Account, c Capability) (bool, error) {
	amount, err := Of(v, a)
	return err == nil && amount >= c.Threshold(v.Params), err
}
