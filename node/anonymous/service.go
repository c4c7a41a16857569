package anonymous

import (
	"context"
	"log/slog"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/zk"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Why no proof is made. Package threshold has the codes of a refused proof.
const (
	// NotYet passes without the owner's doing anything.
	NotYet refusal.Code = "not_in_tree_yet"
	// NoLeaf lasts until the owner acts, or a long delay ends.
	NoLeaf   refusal.Code = "not_in_tree"
	BelowBar refusal.Code = "below_bar"
	// KeysMissing says that no peer or provider delivered the keys.
	KeysMissing refusal.Code = "keys_unavailable"
)

// Sites choose CIDs, so what is kept of them has a bound.
const (
	maxKeys    = 32
	maxProvers = 2
	maxOffered = 4
)

// Fetcher reads a blob, and stores nothing.
type Fetcher interface {
	GetAtMost(ctx context.Context, c cid.Cid, limit int) ([]byte, error)
}

// Keeper stores blobs and serves them to peers.
type Keeper interface {
	Put(ctx context.Context, data []byte) (cid.Cid, error)
	MirrorAtMost(ctx context.Context, c cid.Cid, limit int) error
}

// Config is what a Service needs of its node.
type Config struct {
	Genesis *params.Genesis
	Trees   Trees
	View    func(func(*rule.View) error) error
	Secret  func() (anon.Secret, error)
	// Self returns nil while the node's key has no identity.
	Self    func() (*reputation.Identity, error)
	Fetcher Fetcher
	// Keeper is nil on a light node.
	Keeper Keeper
	// Dev has the node make unsafe keys if none are pinned. It needs Keeper and Local.
	Dev   bool
	Local *store.Local
	Now   func() time.Time
	Log   *slog.Logger
}

// Service is safe for concurrent use.
type Service struct {
	config  Config
	keys    *lru.Cache[cid.Cid, *zk.Keys]
	provers *lru.Cache[cid.Cid, *zk.Prover]
	// offered holds the proving keys that visitors ask for, and offering is the turn to fetch one.
	offered  *lru.Cache[cid.Cid, []byte]
	offering turn
	// A proof and a setup each take every core.
	proving, settingUp turn
	// own is a --dev node's keys, once they are needed. settingUp guards it.
	own cid.Cid
}

// New starts nothing, and reads nothing.
func New(c Config) *Service {
	s := &Service{config: c, proving: make(turn, 1), settingUp: make(turn, 1), offering: make(turn, 1)}
	// These fail only for a size below 1.
	s.keys, _ = lru.New[cid.Cid, *zk.Keys](maxKeys)
	s.provers, _ = lru.New[cid.Cid, *zk.Prover](maxProvers)
	s.offered, _ = lru.New[cid.Cid, []byte](maxOffered)
	return s
}

// turn is a lock for which a caller can stop waiting.
type turn chan struct{}

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turn) leave() { <-t }

// Verify says what a proof shows, and refuses one that is not what is wanted.
// The caller must accept each nonce only once.
func (s *Service) Verify(ctx context.Context, p wire.ThresholdProof, want threshold.Want) (*threshold.Proved, error) {
	admitted, err := threshold.Admit(s.config.Genesis, p, want, s.config.Now())
	if err != nil {
		return nil, err
	}
	keys, err := s.keysOf(ctx, p, want.Keys)
	if err != nil {
		return nil, err
	}
	// The pairing goes first, as confirming a root may mean deriving a tree.
	proved, err := admitted.Check(keys)
	if err != nil {
		return nil, err
	}
	if err := s.config.Trees.Confirm(ctx, p.Root, p.Checkpoint); err != nil {
		return nil, err
	}
	return proved, nil
}

// keysOf never fetches a CID that only the proof names.
func (s *Service) keysOf(ctx context.Context, p wire.ThresholdProof, trusted cid.Cid) (_ *zk.Keys, err error) {
	if !trusted.Defined() {
		if trusted, err = s.usualKeys(ctx); err != nil {
			return nil, err
		}
	}
	if err := threshold.Uses(p, trusted); err != nil {
		return nil, err
	}
	if len(p.KeysBlob) > 0 && !s.keys.Contains(trusted) {
		return threshold.CarriedKeys(p, trusted)
	}
	return s.Keys(ctx, trusted)
}
