package format1

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/testbin"
)

const patience = 4 * time.Minute

func TestMain(m *testing.M) { os.Exit(testbin.Run(m)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually waits until check passes.
func eventually(t *testing.T, what string, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s: %v", what, err)
		}
		time.Sleep(200 * time.Millisecond)
	}
}

// result is a command that has ended.
type result struct {
	t              *testing.T
	args           []string
	began          time.Time
	status         int
	stdout, stderr string
}

func repute(t *testing.T, args ...string) result {
	t.Helper()
	var stdout, stderr strings.Builder
	command := testnet.Command(testbin.Path(t), args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	began := time.Now()
	must(t, command.Start())
	limit := time.AfterFunc(patience, func() { _ = command.Process.Kill() })
	defer limit.Stop()
	_ = command.Wait() // the status tells
	return result{t, args, began, command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// on runs a command against a data folder.
func on(t *testing.T, dir datadir.Dir, args ...string) result {
	t.Helper()
	return repute(t, append(args, "--data", string(dir))...)
}

// runToEnd runs a node that is expected to stop by itself.
func runToEnd(t *testing.T, dir datadir.Dir, flags ...string) result {
	t.Helper()
	return on(t, dir, append([]string{"run", "--listen", "/ip4/127.0.0.1/tcp/0", "--api", "127.0.0.1:0"}, flags...)...)
}

func (r result) differs(status int, parts ...string) error {
	output := r.stdout + r.stderr
	if r.status != status {
		return fmt.Errorf("%.80q exited with %d, want %d:\n%.3000s", r.args, r.status, status, output)
	}
	for _, part := range parts {
		if !strings.Contains(output, part) {
			return fmt.Errorf("%.80q did not print %q:\n%.3000s", r.args, part, output)
		}
	}
	return nil
}

// succeeds returns what the command printed.
func (r result) succeeds(parts ...string) string {
	r.t.Helper()
	must(r.t, r.differs(0, parts...))
	return strings.TrimSpace(r.stdout)
}

func (r result) fails(parts ...string) {
	r.t.Helper()
	must(r.t, r.differs(1, parts...))
}

// decode reads what a command printed under --json.
func decode[T any](r result) (value T) {
	r.t.Helper()
	must(r.t, json.Unmarshal([]byte(r.succeeds()), &value))
	return value
}

// start runs a node until the test ends.
func start(t *testing.T, dir datadir.Dir, flags ...string) *testnet.Process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	node, err := testnet.Start(ctx, testbin.Path(t), dir, flags...)
	must(t, err)
	t.Cleanup(func() {
		node.Kill()
		if t.Failed() {
			t.Logf("%s:\n%s", dir, node.Tail())
		}
	})
	return node
}
