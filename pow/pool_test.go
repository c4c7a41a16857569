package pow

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
)

// startEndless starts a job that no nonce solves, and returns once it has the
// workers. The channel gets Solve's error.
func startEndless(ctx context.Context, pool *Pool, priority Priority) <-chan error {
	working, result := make(chan struct{}), make(chan error, 1)
	signal := sync.OnceFunc(func() { close(working) })
	go func() {
		_, err := pool.Solve(ctx, Job{Priority: priority, Progress: func(uint64) { signal() }})
		result <- err
	}()
	<-working
	return result
}

func TestSolutionIsTheLowestNonceWhateverTheWorkers(t *testing.T) {
	for _, workers := range []int{0, 1, 8} {
		pool := NewPool(workers)
		var callers sync.WaitGroup
		for i := range byte(24) {
			callers.Go(func() {
				job := Job{Input: [32]byte{i}, Target: ForBits(int(i % 14)), Priority: Priority(i % 3)}
				nonce, _ := Search(job.Input, job.Target, 0, 1<<32)
				want := Solution{Nonce: Nonce(nonce), Hash: Hash(job.Input, nonce), Hashes: nonce + 1}
				if got, err := pool.Solve(t.Context(), job); err != nil || got != want {
					t.Errorf("%d workers: got %v, %v, want %v", workers, got, err, want)
				}
			})
		}
		callers.Wait()
		pool.Close()
	}
}

func TestSlowBatchWithALowerNonceStillWins(t *testing.T) {
	job := &task{solved: make(chan uint64, 2)}
	pool := &Pool{queue: []*task{job}}
	_, first := pool.takeBatch()
	_, second := pool.takeBatch()
	pool.finishBatch(job, second, true)
	pool.finishBatch(job, first, true)
	if got := <-job.solved; got != first {
		t.Errorf("got nonce %d, want %d", got, first)
	}
}

func TestEqualJobsTakeTurnsAndLowerOnesWait(t *testing.T) {
	a, b := &task{Job: Job{Priority: Challenge}}, &task{Job: Job{Priority: Challenge}}
	pool := &Pool{queue: []*task{{Job: Job{Priority: Mining}}, a, {Job: Job{Priority: Registration}}, b}}
	for i, want := range []*task{a, b, a, b} {
		if got, start := pool.takeBatch(); got != want || start != uint64(i/2)*batchSize() {
			t.Errorf("batch %d went to priority %d at nonce %d", i, got.Priority, start)
		}
	}
}

func TestChallengeIsSolvedWhileMiningGoesOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(2)
		defer pool.Close()
		ctx, cancel := context.WithCancel(t.Context())
		mining := startEndless(ctx, pool, Mining)
		if _, err := pool.Solve(ctx, Job{Target: ForBits(14), Priority: Challenge}); err != nil {
			t.Error(err)
		}
		cancel()
		if err := <-mining; !errors.Is(err, context.Canceled) {
			t.Errorf("mining ended with %v", err)
		}
		synctest.Wait() // returns only when no worker is hashing
		if _, err := pool.Solve(t.Context(), Job{Target: ForBits(1)}); err != nil {
			t.Errorf("after falling idle: %v", err)
		}
	})
}

func TestCloseEndsRunningAndLaterJobs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(2)
		running := startEndless(t.Context(), pool, Registration)
		pool.Close()
		pool.Close()
		_, later := pool.Solve(t.Context(), Job{Target: ForBits(0)})
		if err := <-running; !errors.Is(err, errClosed) || !errors.Is(later, errClosed) {
			t.Errorf("got %v and %v", err, later)
		}
	})
}

func TestProgressOnlyRises(t *testing.T) {
	pool := NewPool(2)
	defer pool.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports []uint64
	_, err := pool.Solve(ctx, Job{Progress: func(hashes uint64) {
		if reports = append(reports, hashes); len(reports) == 3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !slices.IsSorted(reports) || reports[0] == reports[2] {
		t.Errorf("got %v after %v", err, reports)
	}
}
