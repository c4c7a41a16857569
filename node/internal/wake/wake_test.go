package wake

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestALoopMissesNoHeadAndRunsWithoutOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Second)
		defer cancel()
		head, began := make(chan struct{}), time.Now()
		var ran []time.Duration
		for range EachHead(ctx, func() <-chan struct{} { return head }, time.Minute) {
			if ran = append(ran, time.Since(began)); len(ran) == 1 {
				close(head)
				head = make(chan struct{})
			}
		}
		if want := []time.Duration{0, 0, time.Minute, 2 * time.Minute}; !slices.Equal(ran, want) {
			t.Errorf("the body ran at %v, want %v", ran, want)
		}
	})
}
