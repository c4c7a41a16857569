package node

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
)

// registrarPatience is how soon the registrar notices that the node has become
// ready, and how long it rests after a failure.
const registrarPatience = 250 * time.Millisecond

// Progress is how a registration's proof of work stands. It takes 2^Bits
// hashes on average, and may take more.
type Progress struct {
	Bits   int
	Hashes uint64
	Solved bool
}

// registrar keeps the node's key registered once that is wanted. Work is tied
// to a recent block, so if that block loses to another branch, or the price
// rises, it solves again.
type registrar struct {
	node   *Node
	wanted atomic.Bool
	wake   chan struct{}
	// mu keeps a registration from being sent while the owner's wish changes.
	mu sync.Mutex
}

// The owner's last wish, as it is stored. It outranks Config.NoRegister.
const (
	wishRegister = "\x01"
	wishHold     = "\x02"
)

func newRegistrar(n *Node) (*registrar, error) {
	r := &registrar{node: n, wake: make(chan struct{}, 1)}
	wish, err := n.config.DB.Local().Get(r.key())
	r.wanted.Store(string(wish) == wishRegister || wish == nil && !n.config.NoRegister)
	return r, err
}

func (r *registrar) key() []byte { return fmt.Appendf(nil, "register/%x", r.node.keys.first.Account()) }

func (r *registrar) request() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.wanted.CompareAndSwap(false, true) {
		return ErrRegistering
	}
	select {
	case r.wake <- struct{}{}:
	default:
	}
	return r.node.config.DB.Local().Put(r.key(), []byte(wishRegister))
}

// HoldRegistration keeps the node from registering its key, in this run and in
// later ones, until Register is called. It is for a key that was promised to a
// recovery, a device or a sponsor, since a registered key can take no other role.
// A registration that was sent before shows in Pending once this has returned.
func (n *Node) HoldRegistration() error {
	r := n.registrar
	r.mu.Lock()
	defer r.mu.Unlock()
	var known bool
	err := n.pending(func(l *reputation.Ledger, _ *chain.BlockContext) (err error) {
		known, err = n.knowsUs(l)
		return err
	})
	if err != nil || known {
		return err
	}
	if err := n.config.DB.Local().Put(r.key(), []byte(wishHold)); err != nil {
		return err
	}
	r.wanted.Store(false)
	return nil
}

func (r *registrar) run(ctx context.Context) {
	n := r.node
	wasRegistered, _ := n.registered() // an error shows again below
	if !wasRegistered && !r.wanted.Load() && !n.config.NoRegister {
		n.log.Info("not registering, as this key waits for a recovery, to become a device, or for a sponsor; `repute register` gives that up")
	}
	for {
		changed := n.chain.Changed()
		registered, err := n.registered()
		if registered && !wasRegistered {
			n.log.Info("this identity is registered", "did", n.Key())
		}
		wasRegistered = registered
		var retry <-chan time.Time
		// A successor that registered could no longer take over its identity.
		if err == nil && !registered && r.wanted.Load() && n.Key() == n.keys.first {
			retry = time.After(registrarPatience)
			if n.Ready() {
				err = r.attempt(ctx)
			}
		}
		if refusal.CodeOf(err) != "" || errors.Is(err, context.DeadlineExceeded) {
			n.log.Info("starting the registration again", "reason", err)
		} else if err != nil && ctx.Err() == nil {
			n.log.Error("could not register", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
		case <-r.wake:
		case <-retry:
		}
	}
}

// attempt solves and sends a registration, unless one is pending.
func (r *registrar) attempt(ctx context.Context) error {
	n := r.node
	var (
		pending bool
		bits    int
		seed    chain.Hash
	)
	err := n.pending(func(l *reputation.Ledger, next *chain.BlockContext) (err error) {
		if pending, err = n.knowsUs(l); err != nil {
			return err
		}
		seed = next.Parent
		bits, err = l.RegistrationBits()
		return err
	})
	if err != nil || pending {
		return err
	}
	// Each hash has the same chance, so moving to a fresh seed loses nothing.
	solving, cancel := context.WithTimeout(ctx, time.Duration(n.config.Genesis.Params.SeedAgeSeconds)*time.Second/2)
	defer cancel()
	r.report(Progress{Bits: bits})
	var watching sync.WaitGroup
	watching.Go(func() { r.stopOnceKnown(solving, cancel) })
	solution, err := n.work.Solve(solving, pow.Job{
		Input: reputation.RegistrationInput(n.keys.first, seed), Target: pow.ForBits(bits), Priority: pow.Registration,
		Progress: func(hashes uint64) { r.report(Progress{Bits: bits, Hashes: hashes}) },
	})
	cancel()
	watching.Wait()
	if errors.Is(err, context.Canceled) && ctx.Err() == nil {
		n.log.Info("stopped the registration's work, as this key is joining an identity without it")
		return nil
	}
	if err != nil {
		return err
	}
	r.report(Progress{Bits: bits, Hashes: solution.Hashes, Solved: true})
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.wanted.Load() {
		return nil
	}
	id, err := n.outbox.send(ctx, reputation.RegisterDraft(seed, solution.Nonce))
	if err == nil {
		n.log.Info("sent the registration; waiting for a block", "bits", bits, "cid", id)
	}
	return err
}

// stopOnceKnown ends the work when the key is sponsored or made a device, is
// held back for that, or when a successor takes over.
func (r *registrar) stopOnceKnown(ctx context.Context, stop func()) {
	for n := r.node; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(registrarPatience):
		}
		if known, _ := n.registered(); known || !r.wanted.Load() { // run reports an error
			stop()
		}
	}
}

// RegistrationSeed returns the block that a client should register on. Such a
// client may be gone when a fork is settled, and can't solve again. So the seed
// lies a quarter of its lifetime back, where both sides of a split still share it.
func (n *Node) RegistrationSeed() (chain.Hash, error) {
	view := n.chain.View()
	defer view.Close()
	p, head := &n.config.Genesis.Params, view.Head()
	depth := min(uint64(p.SeedAgeSeconds/4/p.BlockSeconds), head.Header.Height)
	for ; depth > 0; depth /= 2 {
		block, err := view.TipAt(head.Header.Height - depth)
		if err != nil {
			return chain.Hash{}, err
		}
		if time.Since(time.UnixMilli(block.Header.Time)) < time.Duration(p.SeedAgeSeconds)*time.Second/2 {
			return block.Hash, nil
		}
	}
	return head.Hash, nil
}

func (r *registrar) report(p Progress) {
	if show := r.node.config.OnRegistration; show != nil {
		show(p)
	}
}
