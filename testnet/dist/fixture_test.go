//go:build unix

package main

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/testnet/guides"
)

const (
	module   = "github.com/repute-net/repute"
	tag      = "v1.2.3"
	patience = 3 * time.Minute
)

func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			outside.Missing(t, "install "+program)
		}
	}
}

// apart keeps out the network, the user's git settings, and the make that runs the tests.
var apart = []string{"GOPROXY=off", "GOTOOLCHAIN=local", "GIT_CONFIG_GLOBAL=/dev/null", "GIT_CONFIG_NOSYSTEM=1", "MAKEFLAGS="}

func run(t *testing.T, dir string, env []string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	// In a git hook, these variables would lead git to the real repository.
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "GIT_") })
	var complaints strings.Builder
	cmd.Dir, cmd.Env, cmd.Stderr = dir, slices.Concat(inherited, apart, env), &complaints
	text, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s%s", args, err, text, &complaints)
	}
	return strings.TrimSpace(string(text))
}

// shown returns the line of the installation guide that begins with prefix. Each
// pair of values is a part that the line must have, and what stands for it here.
func shown(t *testing.T, prefix string, values ...string) string {
	t.Helper()
	command, err := guides.Find("../../docs/installing.md", prefix)
	check(t, err)
	for pair := range slices.Chunk(values, 2) {
		if !strings.Contains(command.Text, pair[0]) {
			t.Fatalf("`%s` has no %q", command.Text, pair[0])
		}
	}
	line := strings.NewReplacer(values...).Replace(command.Text)
	if slices.Contains(strings.Fields(line), "sudo") {
		t.Fatalf("`%s` would change this machine", line)
	}
	return line
}

// shell runs lines in one shell, up to the first that fails.
func shell(t *testing.T, dir string, env []string, lines ...string) string {
	t.Helper()
	return run(t, dir, env, "sh", "-ec", strings.Join(lines, "\n"))
}

func write(t *testing.T, path, text string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	check(t, os.WriteFile(path, []byte(text), 0o644))
}

func contents(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

// publish commits the working tree, as it is now, to a new repository, and tags it.
func publish(t *testing.T) string {
	t.Helper()
	top, err := filepath.Abs("../..")
	check(t, err)
	repository := t.TempDir()
	run(t, repository, nil, "git", "init", "-q")
	// The new repository lists the files, so the source need not be a clone.
	listed := run(t, top, nil, "git", "--git-dir", filepath.Join(repository, ".git"), "--work-tree", top, "ls-files", "-z", "--others", "--exclude-standard")
	for name := range strings.SplitSeq(strings.TrimSuffix(listed, "\x00"), "\x00") {
		write(t, filepath.Join(repository, name), contents(t, top, name))
	}
	run(t, repository, nil, "git", "add", "-A")
	// A fixed date gives the same sources the same commit, which Go's cache knows.
	date := []string{"GIT_AUTHOR_DATE=2026-01-02T03:04:05Z", "GIT_COMMITTER_DATE=2026-01-02T03:04:05Z"}
	run(t, repository, date, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "maintenance.auto=false", "commit", "-qm", "Release")
	shell(t, repository, nil, shown(t, "git tag", "vX.Y.Z", tag))
	// A build that stamps its version notes the tag in the module cache.
	noted := filepath.Join(run(t, top, nil, "go", "env", "GOMODCACHE"), "cache/download", module, "@v", tag+".info")
	t.Cleanup(func() { check(t, os.RemoveAll(noted)) })
	return repository
}

// borrow makes a folder of links to all that another holds, except for the
// given paths. What is written to those stays out of the original.
func borrow(t *testing.T, from, to string, except ...string) {
	t.Helper()
	entries, err := os.ReadDir(from)
	check(t, err)
	check(t, os.MkdirAll(to, 0o755))
	for _, entry := range entries {
		name := entry.Name()
		var below []string
		for _, path := range except {
			if rest, ok := strings.CutPrefix(path, name+"/"); ok {
				below = append(below, rest)
			}
		}
		switch {
		case slices.Contains(except, name):
		case len(below) > 0:
			borrow(t, filepath.Join(from, name), filepath.Join(to, name), below...)
		default:
			check(t, os.Symlink(filepath.Join(from, name), filepath.Join(to, name)))
		}
	}
}

// survey is what `repute testnet up --json` says of a node.
type survey struct {
	Node   int
	API    string
	Status *struct{ Peers, Height int }
}

// works checks that an installed program knows its version, and that in an empty
// folder it runs two nodes that meet, make a block and serve their dashboards.
func works(t *testing.T, program string) {
	t.Helper()
	home := t.TempDir()
	for _, word := range []string{"version", "--version"} {
		if got := run(t, home, nil, program, word); !strings.HasPrefix(got, "repute "+tag+",") {
			t.Errorf("%s printed %q", word, got)
		}
	}
	up := exec.Command(program, "testnet", "up", "--nodes", "2", "--json")
	up.Dir, up.Env, up.Stderr = home, []string{"HOME=" + home, "TMPDIR=" + home}, t.Output()
	surveys, err := up.StdoutPipe()
	check(t, err)
	check(t, up.Start())
	defer time.AfterFunc(patience, func() { _ = up.Process.Kill() }).Stop()
	defer func() {
		_ = up.Process.Signal(os.Interrupt) // if it has ended, Wait says how
		_, _ = io.Copy(io.Discard, surveys)
		check(t, up.Wait())
	}()
	behind := func(r survey) bool { return r.Status == nil || r.Status.Peers == 0 || r.Status.Height == 0 }
	var reports []survey
	for lines := json.NewDecoder(surveys); len(reports) != 2 || slices.ContainsFunc(reports, behind); {
		reports = nil
		check(t, lines.Decode(&reports))
	}
	for _, r := range reports {
		for path, source := range map[string]string{"/": "index.html", "/dashboard/main.js": "dashboard/main.js"} {
			response, err := (&http.Client{Timeout: patience}).Get("http://" + r.API + path)
			check(t, err)
			page, err := io.ReadAll(response.Body)
			check(t, errors.Join(err, response.Body.Close()))
			if response.StatusCode != http.StatusOK || string(page) != contents(t, "../../node/web/dashboard", source) {
				t.Errorf("node %d answers %s with %s: %.200s", r.Node, path, response.Status, page)
			}
		}
	}
}
