package pow

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
)

// progressEvery is the number of batches between reports.
const progressEvery = 32

// batchSize hashes take under a millisecond, which is how long a worker needs
// to notice a more urgent job or a cancellation.
func batchSize() uint64 { return active().batch }

// errClosed is what Solve returns once the pool is closed.
var errClosed = errors.New("the proof-of-work pool is closed")

// Priority decides which job the workers serve. Jobs of equal priority share
// them evenly; lower ones wait.
type Priority int

// A challenge comes first because it alone has a deadline with a penalty.
const (
	Mining Priority = iota
	Registration
	Challenge
)

// Job is one puzzle.
type Job struct {
	Input    [32]byte
	Target   Target
	Priority Priority
	// Progress, if set, is told now and then how many hashes were tried so
	// far. It runs on the goroutine that called Solve and delays no worker.
	Progress func(hashes uint64)
}

// Solution is the lowest nonce that solves a job, so it does not depend on the
// number of workers. Hashes counts the nonces up to and including it.
type Solution struct {
	Nonce  Nonce
	Hash   [32]byte
	Hashes uint64
}

// Pool shares a fixed number of cores among jobs. Its workers exist only while
// there is work. Inside a synctest bubble, solving takes no virtual time.
type Pool struct {
	size    int
	closed  chan struct{}
	workers sync.WaitGroup

	mu      sync.Mutex
	running int     // workers
	queue   []*task // one per waiting Solve call, least recently served first
}

// task is a job under way. The pool's lock guards its counters.
type task struct {
	Job
	progress chan uint64 // holds at most one unread report
	solved   chan uint64 // gets the winning nonce

	next     uint64 // first nonce not yet handed out
	tried    uint64
	inFlight int // batches
	found    bool
	best     uint64
}

// NewPool returns a pool of that many workers, or of one per core if workers
// is not positive.
func NewPool(workers int) *Pool {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return &Pool{size: workers, closed: make(chan struct{})}
}

// Solve blocks until the job is solved, ctx ends or the pool closes.
func (p *Pool) Solve(ctx context.Context, job Job) (Solution, error) {
	if err := ctx.Err(); err != nil {
		return Solution{}, err
	}
	t := &task{Job: job, progress: make(chan uint64, 1), solved: make(chan uint64, 1)}
	if err := p.enqueue(t); err != nil {
		return Solution{}, err
	}
	defer p.withdraw(t)
	for {
		select {
		case nonce := <-t.solved:
			return Solution{Nonce: Nonce(nonce), Hash: Hash(job.Input, nonce), Hashes: nonce + 1}, nil
		case hashes := <-t.progress:
			job.Progress(hashes)
		case <-ctx.Done():
			return Solution{}, ctx.Err()
		case <-p.closed:
			return Solution{}, errClosed
		}
	}
}

// Close ends all jobs and waits for the workers. It may be called again.
func (p *Pool) Close() {
	p.mu.Lock()
	if !p.isClosed() {
		close(p.closed)
	}
	p.queue = nil
	p.mu.Unlock()
	p.workers.Wait()
}

func (p *Pool) isClosed() bool {
	select {
	case <-p.closed:
		return true
	default:
		return false
	}
}

func (p *Pool) enqueue(t *task) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.isClosed() {
		return errClosed
	}
	p.queue = append(p.queue, t)
	for ; p.running < p.size; p.running++ {
		p.workers.Go(p.work)
	}
	return nil
}

func (p *Pool) withdraw(t *task) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queue = slices.DeleteFunc(p.queue, func(queued *task) bool { return queued == t })
}

func (p *Pool) work() {
	for {
		t, start := p.takeBatch()
		if t == nil {
			return
		}
		nonce, found := Search(t.Input, t.Target, start, batchSize())
		p.finishBatch(t, nonce, found)
		// With a worker on every core, the rest of the node would otherwise
		// wait for the scheduler's 10 ms preemption at each step.
		runtime.Gosched()
	}
}

// takeBatch hands out the next nonces of the most urgent task. If there is
// none it returns nil, and the worker counts as gone.
func (p *Pool) takeBatch() (*task, uint64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	pick := -1
	for i, t := range p.queue {
		if !t.found && (pick < 0 || t.Priority > p.queue[pick].Priority) {
			pick = i
		}
	}
	if pick < 0 {
		p.running--
		return nil, 0
	}
	t := p.queue[pick]
	p.queue = append(slices.Delete(p.queue, pick, pick+1), t)
	t.inFlight++
	t.next += batchSize()
	return t, t.next - batchSize()
}

func (p *Pool) finishBatch(t *task, nonce uint64, found bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	t.inFlight--
	t.tried += batchSize()
	if found && (!t.found || nonce < t.best) {
		t.found, t.best = true, nonce
	}
	switch {
	case t.found && t.inFlight == 0: // no batch is left that could hold a lower nonce
		t.solved <- t.best
	case !t.found && t.Progress != nil && t.tried/batchSize()%progressEvery == 0:
		select {
		case t.progress <- t.tried:
		default:
		}
	}
}
