package light

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
)

// The owner's last wish is stored as a full node stores it, so that a key which
// one held back for a recovery or a sponsor is held back here too.
const wishRegister, wishHold = "\x01", "\x02"

// maxExtraBits bounds what lying peers can add to the price by declining.
const maxExtraBits = 4

// ErrRegistering says that Register was called before.
var ErrRegistering = errors.New("a registration is in progress")

func (n *Node) wishKey() []byte { return fmt.Appendf(nil, "register/%x", n.Key().Account()) }

func (n *Node) loadWish() error {
	wish, err := n.config.Local.Get(n.wishKey())
	n.wanted.Store(string(wish) == wishRegister || wish == nil && !n.config.NoRegister)
	return err
}

func (n *Node) registrationKey() []byte {
	return fmt.Appendf(nil, "light/registration/%x", n.Key().Account())
}

// loadRegistration spares a node that restarts the work of a second one.
func (n *Node) loadRegistration() error {
	raw, err := n.config.Local.Get(n.registrationKey())
	if err != nil || raw == nil {
		return err
	}
	e, err := event.Decode(raw)
	if err == nil {
		n.registration.Store(e)
		n.handed.Add(e.ID(), handed{event: e, state: wire.Pending})
	}
	return err
}

// HoldRegistration keeps the node from registering its key, in this run and in
// later ones, until Register is called. It is for a key that was promised to a
// recovery, a device or a sponsor, since a registered key can take no other role.
func (n *Node) HoldRegistration() error {
	n.acting.Lock()
	defer n.acting.Unlock()
	if me, err := n.Identity(n.Key()); err != nil || me != nil {
		return err
	}
	if n.awaitsRegistration(n.life) {
		return refusal.New(reputation.AlreadyRegistered, "this node has sent its key's registration; only a new key can take another role, on a node run with --no-register")
	}
	if err := n.config.Local.Put(n.wishKey(), []byte(wishHold)); err != nil {
		return err
	}
	n.wanted.Store(false)
	return nil
}

// Register starts registering the node's key in the background.
func (n *Node) Register() error {
	n.acting.Lock()
	defer n.acting.Unlock()
	if !n.wanted.CompareAndSwap(false, true) {
		return ErrRegistering
	}
	return n.config.Local.Put(n.wishKey(), []byte(wishRegister))
}

// Price returns the bits of work that a registration cost at the checkpoint, and
// that checkpoint, whose block is the only seed known to be on the chain.
func (n *Node) Price() (bits int, seed chain.Tip, err error) {
	err = n.Ledger(func(l *reputation.Ledger, at chain.Tip) (err error) {
		seed = at
		bits, err = l.RegistrationBits()
		return err
	})
	return bits, seed, err
}

// registrar is one key's way onto the chain.
type registrar struct {
	*Node
	// extra makes up for demand that has raised the price since the checkpoint.
	extra int
}

func (n *Node) keepRegistered(ctx context.Context) error {
	r := registrar{Node: n}
	last := ""
	for range wake.EachHead(ctx, n.nextCheckpoint, n.Genesis().Params.BlockInterval()) {
		if err := r.step(ctx); err != nil && ctx.Err() == nil && err.Error() != last {
			last = err.Error()
			n.log.Info("this identity is not settled yet", "reason", err)
		}
	}
	return nil
}

func (r *registrar) step(ctx context.Context) error {
	me, err := r.Identity(r.Key())
	if me != nil {
		r.account.Store(&me.Account)
	}
	if err != nil || me != nil || !r.wanted.Load() || r.awaitsRegistration(ctx) {
		return err
	}
	e, err := r.solve(ctx)
	if err != nil {
		return err
	}
	r.acting.Lock()
	defer r.acting.Unlock()
	if !r.wanted.Load() {
		return nil
	}
	if err = r.Submit(ctx, e); err == nil {
		r.registration.Store(e)
		err = r.config.Local.Put(r.registrationKey(), e.Bytes())
		r.log.Info("sent the registration; waiting for a final checkpoint", "cid", e.ID())
	} else if refusal.CodeOf(err) == codeNotTaken {
		r.extra = min(r.extra+1, maxExtraBits)
	}
	return err
}

// awaitsRegistration reports whether the last registration may still become final. A peer's
// word that it is pending is not believed for ever.
func (n *Node) awaitsRegistration(ctx context.Context) bool {
	sent := n.registration.Load()
	if sent == nil || time.Since(time.Unix(sent.IssuedAt, 0)) > n.MaxAge() {
		return false
	}
	status, err := n.Event(ctx, sent.ID())
	return err != nil || status.Status != wire.Dropped
}

func (r *registrar) solve(ctx context.Context) (*event.Event, error) {
	bits, seed, err := r.Price()
	if err != nil {
		return nil, err
	}
	bits += r.extra
	lifetime := time.Duration(r.Genesis().Params.SeedAgeSeconds) * time.Second
	solving, cancel := context.WithDeadline(ctx, time.UnixMilli(seed.Header.Time).Add(lifetime))
	defer cancel()
	if solving.Err() != nil {
		return nil, errors.New("the newest final checkpoint is older than seed_age_seconds, so no registration can be tied to it")
	}
	work := pow.NewPool(runtime.GOMAXPROCS(0))
	defer work.Close()
	r.report(bits, 0, false)
	solution, err := work.Solve(solving, pow.Job{
		Input: reputation.RegistrationInput(r.Key(), seed.Hash), Target: pow.ForBits(bits), Priority: pow.Registration,
		Progress: func(hashes uint64) { r.report(bits, hashes, false) },
	})
	if err != nil {
		return nil, err
	}
	r.report(bits, solution.Hashes, true)
	return event.Sign(r.Genesis().ID(), r.config.Key, reputation.RegisterDraft(seed.Hash, solution.Nonce), time.Now(), event.NewNonce())
}

func (r *registrar) report(bits int, hashes uint64, solved bool) {
	if show := r.config.OnWork; show != nil {
		show(bits, hashes, solved)
	}
}
