package anonymous

import (
	"context"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/reputation/anon/zk"
)

// Keys that a provider chose travel from the provider to the wallet. Peers know
// the wallet's identity, so asking them for a CID that only one attempt has
// would name it. Nor does the wallet keep them or look for a copy of its own:
// a download that it skipped would show where it has been.

// findKeys sets the survey's keys, and its provider if they came from there.
func (s *Service) findKeys(ctx context.Context, found *survey, named cid.Cid, provider Fetcher) error {
	pinned, err := s.networkKeys()
	if err != nil {
		return err
	}
	found.chosen = named.Defined() && !named.Equals(pinned)
	if !found.chosen || provider == nil {
		found.keys, err = s.Keys(ctx, named)
		return err
	}
	found.provider = provider
	found.keys, err = keysFrom(ctx, checked{provider}, named)
	return err
}

// checked refuses a blob that is not the one asked for.
type checked struct{ Fetcher }

func (f checked) GetAtMost(ctx context.Context, c cid.Cid, limit int) ([]byte, error) {
	blob, err := f.Fetcher.GetAtMost(ctx, c, limit)
	if err == nil && (len(blob) > limit || !blobid.Of(blob).Equals(c)) {
		return nil, refusal.New(threshold.BadKeys, "the provider sent something other than %s", c)
	}
	return blob, err
}

// ProvingKey returns the large blob of a setup, for a provider to hand to
// wallets. Visitors cause at most one fetch at a time.
func (s *Service) ProvingKey(ctx context.Context, keys *zk.Keys) ([]byte, error) {
	if blob, known := s.offered.Get(keys.CID); known {
		return blob, nil
	}
	if err := s.offering.take(ctx); err != nil {
		return nil, err
	}
	defer s.offering.leave()
	if blob, known := s.offered.Get(keys.CID); known {
		return blob, nil
	}
	blob, err := fetch(ctx, s.config.Fetcher, keys.ProvingKey, zk.MaxProvingKeyBytes)
	if err == nil {
		s.offered.Add(keys.CID, blob)
	}
	return blob, err
}
