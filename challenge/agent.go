// Package challenge plays one identity's part in the game of challenges: it
// keeps presence, answers what it is asked, challenges others and reports
// those who don't answer.
//
// Each duty compares the state with what ought to be and sends what is
// missing. So a restart, a reorganization and a lost message need no handling
// of their own.
package challenge

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// breather keeps a flood of pending events from turning a duty into a busy loop.
const breather = 20 * time.Millisecond

// Config joins an agent to its node.
type Config struct {
	// Self returns the key with which Send signs now.
	Self func() identity.PublicKey
	// Owner names the journal, which outlasts a change of key.
	Owner identity.Account
	Chain *chain.Chain
	Pool  *mempool.Pool
	Work  *pow.Pool
	Local *store.Local
	// Send signs a draft and sees it into the chain.
	Send func(context.Context, event.Draft) (event.ID, error)
	// Ready reports whether the chain is current enough to act on.
	Ready func() bool
	// InTouch reports whether others would hear a challenge. A node that is
	// cut off must not blame them for its own silence.
	InTouch func() bool
	Log     *slog.Logger
}

// Agent carries out the duties of one identity.
type Agent struct {
	Config
	params  *params.Params
	journal *journal
	random  *rand.Rand
	// claimedAt is when presence was last claimed.
	claimedAt time.Time
}

// New returns an agent that remembers what it did before a restart.
func New(c Config) (*Agent, error) {
	p := &c.Chain.Genesis().Params
	j, err := openJournal(c.Local, c.Owner)
	if err != nil {
		return nil, err
	}
	return &Agent{Config: c, params: p, journal: j, random: rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64()))}, nil
}

// Run works until ctx ends. Answering has a goroutine of its own, so that it
// waits behind nothing.
func (a *Agent) Run(ctx context.Context) {
	var duties sync.WaitGroup
	duties.Go(func() { a.repeat(ctx, "answer a challenge", a.respond) })
	duties.Go(func() { a.repeat(ctx, "keep presence", a.followThenKeepPresence) })
	duties.Go(func() { a.repeat(ctx, "challenge others", a.schedule) })
	duties.Wait()
}

// followThenKeepPresence reads the news first, because a penalty may be a
// reason to stay away.
func (a *Agent) followThenKeepPresence(ctx context.Context) error {
	if !a.Ready() {
		return nil
	}
	if err := a.follow(ctx); err != nil {
		return err
	}
	return a.keepPresence(ctx)
}

// repeat runs a duty whenever the pending state changes, and as time passes.
func (a *Agent) repeat(ctx context.Context, name string, duty func(context.Context) error) {
	patience := min(time.Duration(a.params.ChallengeIntervalSeconds)*time.Second/8, a.params.BlockInterval()/2)
	for {
		changed := a.Pool.Changed()
		// A refusal means that the state moved on; the next round sees how.
		if err := duty(ctx); refusal.CodeOf(err) != "" {
			a.Log.Debug("could not "+name, "reason", err)
		} else if err != nil && ctx.Err() == nil {
			a.Log.Error("could not "+name, "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(breather):
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
		case <-time.After(patience):
		}
	}
}

// pending reads the state as it will be once the pending events are mined.
func (a *Agent) pending(read func(*reputation.Ledger) error) error {
	return a.Pool.Read(func(state store.Reader, next *chain.BlockContext) error {
		return read(reputation.Read(state, a.params, next))
	})
}

// standing is an identity in the pending state.
type standing struct {
	*reputation.Identity
	expired  bool // its challenge can no longer be answered
	interval time.Duration
}

func (a *Agent) standing(key identity.PublicKey) (s standing, err error) {
	err = a.pending(func(l *reputation.Ledger) error {
		if s.Identity, err = l.Identity(key); err != nil {
			return err
		}
		s.expired = s.Challenge != nil && l.Expired(s.Challenge)
		s.interval, err = l.Interval(s.Account)
		return err
	})
	return s, err
}

// Issued lists this identity's latest challenges to others, oldest first.
func (a *Agent) Issued() []Record {
	return a.journal.filter(func(r *Record) bool { return !r.Incoming })
}

// Notices lists what has happened to challenges of this identity since a
// cursor, and returns the next cursor.
func (a *Agent) Notices(since uint64) ([]Notice, uint64) { return a.journal.notices.Since(since) }
