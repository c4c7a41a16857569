package journeys

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/testbin"
)

// The exit statuses of repute.
const (
	exitFailure = 1
	exitDenied  = 3
)

// result is a command that has ended.
type result struct {
	w              *world
	args           []string
	status         int
	stdout, stderr string
}

func (w *world) repute(args ...string) result {
	w.Helper()
	var stdout, stderr strings.Builder
	command := testnet.Command(testbin.Path(w), args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	w.must(command.Start())
	limit := time.AfterFunc(patience, func() { _ = command.Process.Kill() })
	defer limit.Stop()
	_ = command.Wait() // the status tells
	return result{w, args, command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// run runs a command against the peer's node, which by then knows what every
// earlier command did. A light node is asked again if its proofs came too late,
// as they may on a slow machine; it has then sent nothing.
func (p *peer) run(args ...string) (r result) {
	p.w.Helper()
	p.catchUp()
	p.w.eventually("proofs for "+p.name, func() error {
		r = p.w.repute(append(args, "--data", string(p.dir))...)
		if output := r.stdout + r.stderr; p.light && r.status != 0 && (strings.Contains(output, "no peer serves proofs") || strings.Contains(output, "no peer proved an answer")) {
			return fmt.Errorf("%.80q: %.500s", r.args, output)
		}
		return nil
	})
	return r
}

// awaits repeats a command until it succeeds and prints each of parts.
func (p *peer) awaits(args []string, parts ...string) {
	p.w.Helper()
	p.w.eventually(p.name, func() error { return p.run(args...).differs(0, parts...) })
}

func (r result) differs(status int, parts ...string) error {
	output := r.stdout + r.stderr
	if r.status != status {
		return fmt.Errorf("%.80q exited with %d, want %d:\n%.2000s", r.args, r.status, status, output)
	}
	for _, part := range parts {
		if !strings.Contains(output, part) {
			return fmt.Errorf("%.80q did not print %.80q:\n%.2000s", r.args, part, output)
		}
	}
	return nil
}

// succeeds ends the test otherwise, as later steps build on earlier ones.
func (r result) succeeds(parts ...string) result {
	r.w.Helper()
	r.w.must(r.differs(0, parts...))
	return r
}

func (r result) fails(status int, parts ...string) {
	r.w.Helper()
	if err := r.differs(status, parts...); err != nil {
		r.w.Error(err)
	}
}

// saved puts what a command printed in a file, and returns the argument @FILE.
func (r result) saved() string {
	r.w.Helper()
	path := filepath.Join(r.w.TempDir(), "code.txt")
	r.w.must(os.WriteFile(path, []byte(r.succeeds().stdout), 0o600))
	return "@" + path
}

// decode reads what a command printed under --json.
func decode[T any](r result) (value T) {
	r.w.Helper()
	r.w.must(json.Unmarshal([]byte(r.succeeds().stdout), &value))
	return value
}
