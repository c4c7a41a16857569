// Package snapshot lets a node start from a recent state instead of replaying
// every block, and serves such states to others. docs/snapshots.md describes the
// messages, and what a joiner trusts.
package snapshot

import (
	"context"
	"encoding/binary"
	"log/slog"
	"sync"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/store"
)

// retryAfter is how long ordinary sync is left alone once no snapshot was adopted.
const retryAfter = 30 * time.Second

// stagedKey holds the height until which staged records may still be of use.
var stagedKey = []byte("snapshot-staged")

// Checkpoint is a block that the committee has made final.
type Checkpoint struct {
	Height uint64
	Block  chain.Hash
}

// Config is what the service works with.
type Config struct {
	Host   *p2p.Host
	Chain  *chain.Chain
	DB     *store.DB
	Syncer *chainsync.Syncer
	Tables *period.Keeper
	// Final asks a peer for its newest final checkpoint, and verifies it from the genesis.
	Final func(context.Context, p2p.PeerID) (Checkpoint, error)
	// Archive keeps the node from joining by snapshot. It still serves them.
	Archive bool
	Log     *slog.Logger
}

// Progress says how far joining has come. Stage is "" while the node is not joining.
type Progress struct {
	Stage       string
	Done, Total uint64
}

// Service serves snapshots, and joins by one when the syncer finds itself far behind.
type Service struct {
	config   Config
	schedule schedule
	server   *server
	claims   chan claim

	mu       sync.Mutex
	progress Progress
	loggedAt time.Time

	// Only Run touches these.
	triedAt time.Time
	// doubted is the most work that was proved and then not adopted, so that the
	// same headers can't stop a miner twice.
	doubted chain.Work
}

// claim is a peer's unproved head, whose session waits until done is closed.
type claim struct {
	tip  chain.Tip
	done chan struct{}
}

// New serves the protocols, and puts the service in front of ordinary sync.
func New(c Config) *Service {
	s := &Service{config: c, schedule: scheduleOf(c.Chain.Genesis()), claims: make(chan claim)}
	s.server = serve(c, s.schedule)
	if !c.Archive {
		c.Syncer.SetShortcut(s)
	}
	return s
}

// Consider implements chainsync.Shortcut.
func (s *Service) Consider(ctx context.Context, tip chain.Tip) {
	if !s.farAhead(tip) {
		return
	}
	c := claim{tip, make(chan struct{})}
	select {
	case s.claims <- c:
	case <-ctx.Done():
	}
	select {
	case <-c.done:
	case <-ctx.Done():
	}
}

func (s *Service) farAhead(tip chain.Tip) bool {
	head := s.config.Chain.Head()
	return tip.Header.Height >= head.Header.Height+s.schedule.stride && tip.Beats(head)
}

// Joining implements chainsync.Shortcut.
func (s *Service) Joining() bool { return s.Progress().Stage != "" }

// Progress returns how far joining has come.
func (s *Service) Progress() Progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.progress
}

// Run joins when a session asks, and frees what was staged once the head has
// passed it, until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	for {
		changed, err := s.tidy(ctx)
		if err != nil && ctx.Err() == nil {
			s.config.Log.Warn("could not free the records of a snapshot", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-changed:
		case c := <-s.claims:
			if s.farAhead(c.tip) && time.Since(s.triedAt) >= retryAfter {
				s.join(ctx)
				s.triedAt = time.Now()
			}
			close(c.done)
		}
	}
}

// tidy returns the chain's next change while something is staged, and else nil.
func (s *Service) tidy(ctx context.Context) (<-chan struct{}, error) {
	local, changed := s.config.DB.Local(), s.config.Chain.Changed()
	raw, err := local.Get(stagedKey)
	if raw == nil {
		return nil, err
	}
	if until, _ := binary.Uvarint(raw); s.config.Chain.Head().Header.Height < until {
		return changed, nil
	}
	if err := s.config.Chain.ClearAdoption(ctx); err != nil {
		return nil, err
	}
	return nil, local.Delete(stagedKey)
}

func (s *Service) keepStagedUntil(height uint64) error {
	return s.config.DB.Local().Put(stagedKey, binary.AppendUvarint(nil, height))
}

const logEvery = 5 * time.Second

func (s *Service) report(p Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if p.Stage != "" && (p.Stage != s.progress.Stage || time.Since(s.loggedAt) >= logEvery) {
		s.config.Log.Info("joining by snapshot", "stage", p.Stage, "done", p.Done, "of", p.Total)
		s.loggedAt = time.Now()
	}
	s.progress = p
}
