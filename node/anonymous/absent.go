package anonymous

import (
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/rule"
)

// whyAbsent returns the refusal that explains why the tree at a height lacks
// the node's own commitment.
func (s *Service) whyAbsent(own anon.Element, height uint64) error {
	self, err := s.config.Self()
	switch {
	case err != nil:
		return err
	case self == nil:
		return refusal.New(NotYet, "this identity is not registered yet; a node registers by itself, unless it runs with --no-register")
	case self.Revoked:
		return refusal.New(NoLeaf, "this identity is revoked, and so is in no tree")
	}
	var record commitment.Record
	var published bool
	if err := s.config.View(func(v *rule.View) (err error) {
		record, published, err = commitment.Of(v, self.Account)
		return err
	}); err != nil {
		return err
	}
	switch {
	case published && record.Newest() != own.Bytes():
		return refusal.New(NoLeaf, "this node's key has another secret than the one that the identity committed to; use the key that has it, or if that is lost, see `repute anon replace`")
	case record.Replacing():
		return refusal.New(NoLeaf, "this identity's commitment is being replaced, and the new one counts from %s", time.UnixMilli(record.NextAt).UTC().Format(time.RFC3339))
	case !self.Authenticated():
		return refusal.New(NoLeaf, "this key is not authenticated, and only authenticated identities are in the tree; `repute authenticate` says why")
	case !published:
		return refusal.New(NotYet, "this identity's commitment is not published yet; `repute anon status` shows how far the node has come")
	}
	return refusal.New(NotYet, "this identity's commitment is published, but not final yet: the newest tree is of block %d", height)
}
