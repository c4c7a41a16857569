package bench

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
)

const memoryTargetMB = 1000

// measureMemory has an empty node fetch the whole large chain, which is the
// most that a node of that size ever does at once.
func measureMemory(ctx context.Context, e *Env) ([]Figure, error) {
	name := fmt.Sprintf("Resident memory at %d identities", e.Large)
	if runtime.GOOS != "linux" {
		return []Figure{{Name: name, Skipped: "it is read from Linux's /proc"}}, nil
	}
	population, err := e.populated(ctx, e.Large)
	if err != nil {
		return nil, err
	}
	node, discard, err := e.startEmpty(ctx, population)
	if err != nil {
		return nil, err
	}
	defer discard()
	took, err := e.catchUp(ctx, node, e.Large)
	if err != nil {
		return nil, err
	}
	figures := []Figure{{Name: fmt.Sprintf("Fetching a chain of %d identities from nothing", e.Large), Value: took.Seconds(), Unit: "s"}}
	for _, reading := range []struct{ field, when string }{{"VmHWM", "peak during that import"}, {"VmRSS", "after it"}} {
		size, err := statusMB(node.PID(), reading.field)
		if err != nil {
			return figures, err
		}
		figures = append(figures, Figure{
			Name: name + ", " + reading.when, Value: size, Unit: "MB", Target: "at most 1000 MB", Met: size <= memoryTargetMB,
		})
	}
	return figures, nil
}

// statusMB reads a size from a Linux process's status, in millions of bytes.
func statusMB(pid int, field string) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), "\n"+field+":")
	var kibibytes float64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		return 0, fmt.Errorf("the status of process %d has no %s: %w", pid, field, err)
	}
	return kibibytes * 1024 / 1e6, nil
}
