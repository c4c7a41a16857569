package anonymous

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/zk"
	"github.com/repute-net/repute/reputation/stored"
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
// can make it. It reads only the request's bar and keys, and proves nothing.
func (s *Service) Crowd(ctx context.Context, r Request) (wire.Crowd, error) {
	return s.CrowdAt(ctx, r, nil)
}

func (s *Service) survey(ctx context.Context, r Request, provider Fetcher) (_ *survey, err error) {
	if _, err := (anon.Claim{Root: anon.Root{Time: s.config.Now().UnixMilli()}, Bar: r.Bar}).Inputs(); err != nil {
		return nil, refusal.New(threshold.Malformed, "%v", err)
	}
	found := &survey{crowd: wire.Crowd{Bar: r.Bar.String(), Reasons: []string{}, Warnings: []string{}}}
	if err = s.findKeys(ctx, found, r.Keys, provider); err != nil {
		return nil, err
	}
	if err = s.locate(ctx, r.Bar, found); err != nil {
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
	commitment, own := found.secret.Commitment(s.config.Genesis.ID()), -1
	for index, leaf := range tree.All() {
		meets := leaf.Facts.Meets(bar, root.Time)
		if meets {
			found.crowd.Size++
		}
		// Anyone can publish a copy of a commitment, which must not hide the original.
		if leaf.Commitment == commitment && (own < 0 || meets) {
			own = index
		}
	}
	if s.config.Now().After(threshold.Expiry(&s.config.Genesis.Params, root)) {
		return refusal.New(NotYet, "the newest tree, of block %d, has expired, so nobody would accept a proof; wait for the next checkpoint", root.Height)
	}
	if own < 0 {
		return s.whyAbsent(commitment, root.Height)
	}
	found.path = tree.Path(own)
	if facts := found.path.Leaf.Facts; !facts.Meets(bar, root.Time) {
		found.crowd.Reasons = shortfalls(facts, bar, root.Time)
		return refusal.New(BelowBar, "this identity does not meet the bar as of block %d: %s", root.Height, strings.Join(found.crowd.Reasons, "; "))
	}
	return nil
}

func shortfalls(f anon.Facts, bar anon.Bar, at int64) (reasons []string) {
	check := func(part anon.Bar, reason string) {
		if !f.Meets(part, at) {
			reasons = append(reasons, reason)
		}
	}
	thousandths := func(n uint16) string { return fmt.Sprintf("%d.%03d", n/anon.TrustSteps, n%anon.TrustSteps) }
	check(anon.Bar{Balance: bar.Balance}, fmt.Sprintf("its balance is %d, and %d is needed", f.Balance, bar.Balance))
	check(anon.Bar{AgeSeconds: bar.AgeSeconds}, fmt.Sprintf("its age is %s, and %s is needed",
		time.Duration(at/1000-f.Since)*time.Second, time.Duration(bar.AgeSeconds)*time.Second))
	check(anon.Bar{Trust: bar.Trust}, fmt.Sprintf("its trust is %s, and %s is needed", thousandths(f.Trust), thousandths(bar.Trust)))
	for _, c := range stored.Contexts {
		var part anon.Bar
		*part.Score(c) = *bar.Score(c)
		check(part, fmt.Sprintf("its score in %s is %d, and %d is needed", c, f.Scores[c], *bar.Score(c)))
	}
	check(anon.Bar{Member: bar.Member}, "it is not a member of the web of trust")
	check(anon.Bar{NotConvicted: bar.NotConvicted}, "a jury has convicted it")
	check(anon.Bar{NotDistrusted: bar.NotDistrusted}, "it is distrusted")
	return reasons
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
