package verdict

import (
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
)

// NamedPolicies lists the policies that can be given by name.
func NamedPolicies() (all wire.Policies) {
	for _, p := range policy.Named() {
		all.Policies = append(all.Policies, wire.NamedPolicy{Name: p.Name, Policy: p.Text, Admits: p.Admits})
	}
	return all
}
