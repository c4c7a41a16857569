package anonymous

import (
	"context"
	"errors"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/reputation/anon/zk"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

const (
	// fetchTimeout ends a fetch before the API's answer is due.
	fetchTimeout = 40 * time.Second
	// The pinned keys are mirrored at intervals that double.
	firstMirror = 15 * time.Second
	lastMirror  = time.Hour

	ownKeysRecord = "unsafe-anonymous-keys"
)

// Keys returns the setup with a CID. For cid.Undef that is the ruleset's, or
// else a --dev node's own.
func (s *Service) Keys(ctx context.Context, pinned cid.Cid) (_ *zk.Keys, err error) {
	if !pinned.Defined() {
		if pinned, err = s.usualKeys(ctx); err != nil {
			return nil, err
		}
	}
	if keys, known := s.keys.Get(pinned); known {
		return keys, nil
	}
	keys, err := keysFrom(ctx, s.config.Fetcher, pinned)
	if err == nil {
		s.keys.Add(pinned, keys)
	}
	return keys, err
}

func keysFrom(ctx context.Context, source Fetcher, pinned cid.Cid) (*zk.Keys, error) {
	blob, err := fetch(ctx, source, pinned, zk.MaxKeysBytes)
	if err != nil {
		return nil, err
	}
	keys, err := zk.ParseKeys(blob)
	if err != nil {
		return nil, refusal.New(threshold.BadKeys, "%s: %v", pinned, err)
	}
	return keys, nil
}

func (s *Service) prover(ctx context.Context, found *survey) (*zk.Prover, error) {
	keys := found.keys
	if found.provider != nil {
		return proverFrom(ctx, checked{found.provider}, keys)
	}
	if prover, known := s.provers.Get(keys.CID); known {
		return prover, nil
	}
	prover, err := proverFrom(ctx, s.config.Fetcher, keys)
	if err == nil {
		s.provers.Add(keys.CID, prover)
	}
	return prover, err
}

func proverFrom(ctx context.Context, source Fetcher, keys *zk.Keys) (*zk.Prover, error) {
	blob, err := fetch(ctx, source, keys.ProvingKey, zk.MaxProvingKeyBytes)
	if err != nil {
		return nil, err
	}
	prover, err := keys.Prover(blob)
	if err != nil {
		return nil, refusal.New(threshold.BadKeys, "%s: %v", keys.CID, err)
	}
	return prover, nil
}

func fetch(caller context.Context, source Fetcher, c cid.Cid, limit int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(caller, fetchTimeout)
	defer cancel()
	blob, err := source.GetAtMost(ctx, c, limit)
	if _, refused := refusal.As(err); refused || errors.Is(err, context.DeadlineExceeded) && caller.Err() == nil {
		return nil, refusal.New(KeysMissing, "the keys for anonymous proofs can't be fetched: %v", err)
	}
	return blob, err
}

// rulesetIsFixed holds without founders, as only they can replace a ruleset.
func (s *Service) rulesetIsFixed() bool { return len(s.config.Genesis.Founders) == 0 }

// networkKeys returns cid.Undef if the ruleset in force pins none.
func (s *Service) networkKeys() (cid.Cid, error) {
	rules := &s.config.Genesis.Ruleset
	if !s.rulesetIsFixed() {
		if err := s.config.View(func(v *rule.View) (err error) {
			rules, err = ruleset.Active(v)
			return err
		}); err != nil {
			return cid.Undef, err
		}
	}
	if rules.AnonymousKeys == "" {
		return cid.Undef, nil
	}
	return cid.Decode(rules.AnonymousKeys)
}

// pinningRuleset returns the canonical ruleset with a hash, or nil if it pins no keys.
func (s *Service) pinningRuleset(hash rule.Hex32) (_ []byte, err error) {
	var rules *params.Ruleset
	if err = s.config.View(func(v *rule.View) (err error) {
		rules, err = ruleset.Document(v, hash)
		return err
	}); err != nil || rules.AnonymousKeys == "" {
		return nil, err
	}
	return rules.Canonical(), nil
}

func (s *Service) usualKeys(ctx context.Context) (cid.Cid, error) {
	switch pinned, err := s.networkKeys(); {
	case err != nil || pinned.Defined():
		return pinned, err
	case s.config.Dev:
		return s.ownKeys(ctx)
	}
	return cid.Undef, refusal.New(threshold.NoKeys, "this network's ruleset pins no keys for anonymous proofs; name keys that you trust by their CID, or make some with `repute ceremony` and pin them as the ruleset's anonymous_keys")
}

// ownKeys makes a --dev node's keys once, and again only if their blobs are gone.
func (s *Service) ownKeys(ctx context.Context) (_ cid.Cid, err error) {
	if err := s.settingUp.take(ctx); err != nil {
		return cid.Undef, err
	}
	defer s.settingUp.leave()
	if !s.own.Defined() {
		s.own, err = s.keptKeys(ctx)
	}
	if err == nil && !s.own.Defined() {
		s.own, err = s.makeKeys(context.WithoutCancel(ctx))
	}
	return s.own, err
}

func (s *Service) keptKeys(ctx context.Context) (cid.Cid, error) {
	record, err := s.config.Local.Get([]byte(ownKeysRecord))
	if err != nil || record == nil {
		return cid.Undef, err
	}
	kept, err := cid.Cast(record)
	if err != nil {
		return cid.Undef, err
	}
	keys, err := s.Keys(ctx, kept)
	if err == nil {
		_, err = fetch(ctx, s.config.Fetcher, keys.ProvingKey, zk.MaxProvingKeyBytes)
	}
	if err == nil {
		return kept, nil
	}
	if _, gone := refusal.As(err); gone {
		return cid.Undef, nil
	}
	return cid.Undef, err
}

func (s *Service) makeKeys(ctx context.Context) (cid.Cid, error) {
	setup, err := zk.UnsafeSetup()
	if err != nil {
		return cid.Undef, err
	}
	if _, err := s.config.Keeper.Put(ctx, setup.ProvingKey); err != nil {
		return cid.Undef, err
	}
	made, err := s.config.Keeper.Put(ctx, setup.Keys)
	if err != nil {
		return cid.Undef, err
	}
	if err := s.config.Local.Put([]byte(ownKeysRecord), made.Bytes()); err != nil {
		return cid.Undef, err
	}
	s.config.Log.Warn("made unsafe keys for anonymous proofs; they are for trials only", "keys", made)
	return made, nil
}

// Run keeps a copy of the keys that the ruleset pins until ctx ends, so that
// they outlast their publisher. It needs a Keeper, and returns at once on a
// network that can never pin any.
func (s *Service) Run(ctx context.Context) {
	if s.rulesetIsFixed() && s.config.Genesis.Ruleset.AnonymousKeys == "" {
		return
	}
	for delay := firstMirror; ; delay = min(2*delay, lastMirror) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(delay):
		}
		if err := s.mirror(ctx); err != nil && ctx.Err() == nil {
			s.config.Log.Warn("could not mirror the network's keys for anonymous proofs", "reason", err)
		}
	}
}

func (s *Service) mirror(ctx context.Context) error {
	pinned, err := s.networkKeys()
	if err != nil || !pinned.Defined() {
		return err
	}
	keys, err := s.Keys(ctx, pinned)
	if err != nil {
		return err
	}
	return errors.Join(
		s.config.Keeper.MirrorAtMost(ctx, pinned, zk.MaxKeysBytes),
		s.config.Keeper.MirrorAtMost(ctx, keys.ProvingKey, zk.MaxProvingKeyBytes))
}
