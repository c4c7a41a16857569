package anonymous

import (
	"context"
	"fmt"
	"strings"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/zk"
)

// smallCrowd is the size below which the owner is warned.
const smallCrowd = 100

// survey is all that is known before a proof.
type survey struct {
	crowd  wire.Crowd
	keys   *zk.Keys
	secret anon.Secret
	root   anon.Root
	trail  *finality.Trail
	path   anon.Path
	// chosen says that the request names keys that the ruleset does not pin.
	chosen bool
	// provider is nil unless the keys come from there.
	provider Fetcher
	// obstacle is nil if a proof can be made.
	obstacle error
}

// Crowd says among how many identities a proof would hide, and whether this one
// can make it. It reads only want's bar and keys, and proves nothing. The
// provider is as for Prove.
func (s *Service) Crowd(ctx context.Context, want threshold.Want, provider Fetcher) (wire.Crowd, error) {
	found, err := s.survey(ctx, want, provider)
	if err != nil {
		return wire.Crowd{}, err
	}
	return found.crowd, nil
}

func (s *Service) survey(ctx context.Context, want threshold.Want, provider Fetcher) (_ *survey, err error) {
	if err := want.Bar.Check(s.config.Now().UnixMilli()); err != nil {
		return nil, refusal.New(threshold.Malformed, "%v", err)
	}
	found := &survey{crowd: wire.Crowd{Bar: want.Bar.String(), Reasons: []string{}, Warnings: []string{}}}
	if err = s.findKeys(ctx, found, want.Keys, provider); err != nil {
		return nil, err
	}
	if err = s.locate(ctx, want.Bar, found); err != nil {
		obstacle, refused := refusal.As(err)
		if !refused {
			return nil, err
		}
		if found.obstacle = obstacle; len(found.crowd.Reasons) == 0 {
			found.crowd.Reasons = []string{obstacle.Message}
		}
	}
	found.crowd.Meets = found.obstacle == nil
	found.warn()
	return found, nil
}

// locate counts the crowd and finds the node's leaf in it.
func (s *Service) locate(ctx context.Context, bar anon.Bar, found *survey) error {
	tree, root, trail, err := s.config.Trees.Newest(ctx)
	if none, ok := refusal.As(err); ok {
		return refusal.New(NotYet, "%s", none.Message)
	} else if err != nil {
		return err
	}
	if found.secret, err = s.config.Secret(); err != nil {
		return err
	}
	found.root, found.trail, found.crowd.Height = root, trail, root.Height
	commitment := found.secret.Commitment(s.config.Genesis.ID())
	size, own := tree.Crowd(bar, root.Time, commitment)
	found.crowd.Size = size
	if s.config.Now().After(threshold.Expiry(&s.config.Genesis.Params, root)) {
		return refusal.New(NotYet, "the newest tree, of block %d, has expired, so nobody would accept a proof; wait for the next checkpoint", root.Height)
	}
	if own < 0 {
		return s.whyAbsent(commitment, root.Height)
	}
	found.path = tree.Path(own)
	if facts := found.path.Leaf.Facts; !facts.Meets(bar, root.Time) {
		found.crowd.Reasons = facts.Shortfalls(bar, root.Time)
		return refusal.New(BelowBar, "this identity does not meet the bar as of block %d: %s", root.Height, strings.Join(found.crowd.Reasons, "; "))
	}
	return nil
}

func (found *survey) warn() {
	add := func(warning string) { found.crowd.Warnings = append(found.crowd.Warnings, warning) }
	switch size := found.crowd.Size; {
	case size == 1 && found.crowd.Meets:
		add("you are the ONLY identity that meets this bar, and facts are public, so this proof tells the site exactly who you are")
	case size == 1:
		add("only one identity meets this bar, so a proof of it hides nobody")
	case size > 1 && size < smallCrowd:
		add(fmt.Sprintf("only %d identities meet this bar, and facts are public, so the site can list them and may guess which you are", size))
	}
	if found.keys.Unsafe {
		add(fmt.Sprintf("the keys %s are unsafe: one party made them and can forge proofs, so they are for trials only", found.keys.CID))
	}
	if found.chosen {
		add("the site chose these keys, and the network's ruleset does not pin them; keys that it shows to few people tell it that you are one of those")
	}
}
