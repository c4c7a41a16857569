// Package wake holds the ways in which a node's background loops wait for work.
package wake

import (
	"context"
	"time"
)

// EachHead is a loop to range over. Its body runs at once, and again when the
// head has changed or interval has passed, until ctx ends. A change while the
// body runs is not missed.
func EachHead(ctx context.Context, changed func() <-chan struct{}, interval time.Duration) func(yield func() bool) {
	return func(yield func() bool) {
		for {
			next := changed()
			if !yield() {
				return
			}
			select {
			case <-ctx.Done():
				return
			case <-next:
			case <-time.After(interval):
			}
		}
	}
}

// Signal wakes one goroutine. Raising it twice before it wakes counts once.
type Signal chan struct{}

// NewSignal returns a signal that is not raised.
func NewSignal() Signal { return make(Signal, 1) }

// Raise never blocks.
func (s Signal) Raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}
