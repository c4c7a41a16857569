package juror

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	// maxDuties bounds the work after one block. Votes come ahead of draws.
	maxDuties = 4096
	// remindersPerVote is how often the log asks for a vote within its window.
	remindersPerVote = 3
	// retryPause follows a failure, and a fetch of evidence.
	retryPause = time.Minute
)

// chore is something that the node does for a round now and then, and not after every block.
type chore struct {
	id    event.ID
	round int
	what  string
}

// watch is the state of Run, which one goroutine owns.
type watch struct {
	*Juror
	// rests holds when each chore is next due, and earlier what the last pass left.
	rests, earlier map[chore]time.Time
	evidence       chan string
	accusations    int64
	failedAt       time.Time
}

// Run does the identity's duty after each block, until ctx ends. It derives all
// from the confirmed state, so a restart or a reorganization needs no special care.
func (j *Juror) Run(ctx context.Context) {
	if len(j.node.Genesis().Founders) == 0 {
		return
	}
	w := &watch{Juror: j, evidence: make(chan string, 64)}
	var mirroring sync.WaitGroup
	defer mirroring.Wait()
	mirroring.Go(func() { j.mirror(ctx, w.evidence) })
	for {
		changed := j.node.Chain().Changed()
		var again <-chan time.Time
		if !j.config.Current() {
			again = time.After(j.node.Genesis().Params.BlockInterval()) // catching up needs no block
		} else if err := w.pass(ctx); err != nil && ctx.Err() == nil && time.Since(w.failedAt) > retryPause {
			w.failedAt = time.Now()
			j.config.Log.Error("could not do this identity's jury duty; the node will try again", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
		case <-again:
		}
	}
}

func (w *watch) pass(ctx context.Context) error {
	var own identity.Account
	var duties []jury.Duty
	var stands Draw
	err := w.node.View(func(v *rule.View) error {
		self, err := w.self(v)
		if err != nil {
			return err
		}
		own = self.Account
		if duties, err = jury.Duties(v, own, maxDuties); err != nil {
			return err
		}
		duties = slices.DeleteFunc(duties, func(d jury.Duty) bool { return d.Task == jury.Reveal && !settled(v, d.Case) })
		stands, _, err = w.draw(v, self)
		return errors.Join(err, w.noteAccusations(v, own))
	})
	if refusal.CodeOf(err) != "" {
		return nil // the key is not on the chain
	}
	if stands == Enrolling && err == nil {
		err = refusal.Fault(w.enrol(ctx))
	}
	w.earlier, w.rests = w.rests, map[chore]time.Time{}
	for _, d := range duties {
		if d.Task != jury.SendTicket {
			err = errors.Join(err, w.attend(ctx, d, own))
		} else if stands == InDraw {
			err = errors.Join(err, w.tryTicket(ctx, d.Case, own))
		}
	}
	return err
}

// due reports whether a chore's rest is over, and if so begins the next. A chore
// that a pass does not ask about is forgotten.
func (w *watch) due(k *jury.Case, what string, rest time.Duration) bool {
	c, now := chore{k.ID, k.Number(), what}, time.Now()
	if w.rests[c] = w.earlier[c]; now.Before(w.rests[c]) {
		return false
	}
	w.rests[c] = now.Add(rest)
	return true
}

// tryTicket proves a ticket twice in each step by which a draw widens. A new
// seed, after a reorganization, is a new chore.
func (w *watch) tryTicket(ctx context.Context, k *jury.Case, own identity.Account) error {
	p := &w.node.Genesis().Params
	step := time.Duration(p.JuryDrawSeconds) * time.Second / time.Duration(p.JuryDoublings+1)
	if !w.due(k, string(k.Round().Seed[:]), step/2) {
		return nil
	}
	return refusal.Fault(w.enter(ctx, k, own))
}

func (w *watch) attend(ctx context.Context, d jury.Duty, own identity.Account) error {
	k, log := d.Case, w.config.Log
	window := time.Duration(w.node.Genesis().Params.JuryCommitSeconds) * time.Second
	remind := w.due(k, string(d.Task), max(window/remindersPerVote, time.Minute))
	until := time.UnixMilli(k.Until).UTC().Format(time.RFC3339)
	if d.Task == jury.MayAppeal {
		if remind {
			log.Warn("a jury decided against this identity; `repute appeal CASE` asks a larger one", "case", k.ID, "until", until)
		}
		return nil
	}
	known, err := w.carry(ctx, d, own)
	if err != nil || known {
		return err
	}
	if d.Task == jury.Reveal {
		if remind {
			log.Warn("another node sealed this identity's vote, and only that one can reveal it", "case", k.ID, "until", until)
		}
		return nil
	}
	if remind {
		log.Warn("jury duty: a case waits for your vote; see `repute jury duty`", "case", k.ID, "until", until)
	}
	if w.due(k, "evidence", retryPause) {
		for _, r := range k.Rounds {
			select {
			case w.evidence <- r.Evidence:
			default: // it is offered again after the pause
			}
		}
	}
	return nil
}

func (w *watch) noteAccusations(v *rule.View, own identity.Account) error {
	open, err := jury.OpenAgainst(v, own)
	if open > w.accusations {
		w.config.Log.Warn("this identity has been reported; see `repute jury cases --about me`", "open", open)
	}
	w.accusations = open
	return err
}

// mirror keeps copies of evidence, so that its author can't withdraw it from the
// jury. It runs apart, so that a slow peer delays no reveal.
func (j *Juror) mirror(ctx context.Context, evidence <-chan string) {
	for {
		select {
		case <-ctx.Done():
			return
		case text := <-evidence:
			id, err := blobid.Parse(text)
			if err != nil {
				continue // the round has no evidence
			}
			fetching, cancel := context.WithTimeout(ctx, retryPause)
			if err := j.node.Blobs().MirrorAtMost(fetching, id, MaxEvidenceBytes); err != nil {
				j.config.Log.Debug("could not mirror a case's evidence", "cid", text, "error", err)
			}
			cancel()
		}
	}
}
