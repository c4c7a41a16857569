// Package anonymous makes and checks threshold proofs in a node, full or light.
package anonymous

import (
	"context"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/reputation/anon"
)

// Trees is what a node knows of the trees of commitments. A refusal says why
// there is no tree yet, or why a root is not the network's.
type Trees interface {
	// Newest returns the tree to prove in, with the trail from the genesis to
	// its checkpoint, which is nil on a network with no committee.
	Newest(ctx context.Context) (tree anon.Tree, root anon.Root, trail *finality.Trail, err error)
	// Confirm refuses a root that the trail's checkpoint does not sign, or, with
	// no committee, that this node does not derive. It reads only trail.Final,
	// as the node knows the committees, and does not judge the root's age.
	Confirm(ctx context.Context, root anon.Root, trail *finality.Trail) error
}
