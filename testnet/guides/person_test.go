//go:build unix

package guides

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/creack/pty"

	"github.com/repute-net/repute/testnet/testbin"
)

const patience = 5 * time.Minute

// person is a user at a terminal, with a home folder of their own.
type person struct {
	g    *guide
	home string
	env  []string
	// The rest is known once their node runs.
	did, words, api, public string
	// miner is the API of the node whose blocks theirs must have before each command.
	miner string
}

// newPerson makes a user whose default folder is named outright. Otherwise a
// command that finds no node there would try port 5001, which is not the test's.
func (g *guide) newPerson(folder string) *person {
	p := &person{g: g, home: g.TempDir()}
	bin := filepath.Join(p.home, "bin")
	must(g.T, os.Mkdir(bin, 0o700))
	must(g.T, os.Symlink(testbin.Path(g), filepath.Join(bin, "repute")))
	p.env = []string{
		"HOME=" + p.home, "TMPDIR=" + p.home, "PATH=" + bin + ":" + os.Getenv("PATH"),
		"BROWSER=true", "REPUTE_PASSPHRASE=five or more random words",
	}
	if folder != "" {
		p.env = append(p.env, "REPUTE_DATA="+filepath.Join(p.home, folder))
	}
	return p
}

// process is a shell command on a terminal of its own. If the test dies, the
// terminal hangs up, which stops a node.
type process struct {
	cmd    *exec.Cmd
	output string // a file
	exited chan struct{}
}

func (p *person) launch(line string, env ...string) *process {
	g := p.g
	g.Helper()
	output, err := os.CreateTemp(p.home, "output")
	must(g.T, err)
	defer output.Close()
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = g.dir, slices.Concat(p.env, env), output, output
	keyboard, err := pty.Start(cmd)
	must(g.T, err)
	_, _ = io.WriteString(keyboard, "y\n") // fails only if the command has ended without asking
	running := &process{cmd, output.Name(), make(chan struct{})}
	go func() {
		_ = cmd.Wait() // the status tells
		_ = keyboard.Close()
		close(running.exited)
	}()
	return running
}

func (r *process) ended() bool {
	select {
	case <-r.exited:
		return true
	default:
		return false
	}
}

// wait returns the exit status, which is -1 if the command had to be killed.
func (r *process) wait() int {
	select {
	case <-r.exited:
	case <-time.After(patience):
		r.signal(syscall.SIGKILL)
		<-r.exited
	}
	return r.cmd.ProcessState.ExitCode()
}

func (r *process) signal(signal syscall.Signal) {
	if !r.ended() {
		_ = syscall.Kill(-r.cmd.Process.Pid, signal) // fails only if it has just ended
	}
}

func (p *person) try(line string) (string, error) {
	p.g.Helper()
	p.catchUp()
	running := p.launch(line)
	status, output := running.wait(), read(p.g.T, running.output)
	if status != 0 {
		return output, fmt.Errorf("`%.500s` exited with %d:\n%.2000s", line, status, output)
	}
	p.g.town.record.add(line)
	return output, nil
}

// does runs a line of the script's own, which must succeed. A light node is
// asked again if its proofs came too late; it has then sent nothing.
func (p *person) does(words ...string) (output string) {
	p.g.Helper()
	p.g.eventually(func() (err error) {
		p.g.Helper()
		output, err = p.try(strings.Join(words, " "))
		if !strings.Contains(output, "no peer serves proofs") && !strings.Contains(output, "no peer proved an answer") {
			must(p.g.T, err)
		}
		return err
	})
	return output
}

// awaits repeats a line of the script's own until it succeeds and prints want.
func (p *person) awaits(line, want string) {
	p.g.Helper()
	p.g.eventually(func() error {
		output, err := p.try(line)
		if err == nil && !strings.Contains(output, want) {
			err = fmt.Errorf("`%s` did not print %q:\n%.2000s", line, want, output)
		}
		if err != nil {
			time.Sleep(time.Second) // each try costs a process
		}
		return err
	})
}

// runs runs the page's commands that begin with these prefixes, and returns
// what the last printed. Each must exit with 0.
func (p *person) runs(prefixes ...string) (output string) {
	p.g.Helper()
	for _, prefix := range prefixes {
		line := p.g.fill(prefix)
		output = p.does(line)
		if dir, ok := strings.CutPrefix(line, "cd "); ok {
			p.g.dir = filepath.Join(p.g.dir, dir)
		}
	}
	return output
}

// runsTheRest runs all that is left of the page, in order.
func (p *person) runsTheRest() {
	p.g.Helper()
	for len(p.g.left) > 0 {
		p.runs("")
	}
}

// serve starts a command that runs until Ctrl-C, and waits until it prints
// ready. When the test ends, it must stop cleanly.
func (p *person) serve(line, ready string, env ...string) (output string) {
	g := p.g
	g.Helper()
	running := p.launch("exec "+line, env...)
	g.Cleanup(func() {
		running.signal(syscall.SIGINT)
		status, output := running.wait(), read(g.T, running.output)
		// make dies of the signal, after its child has stopped.
		if status != 0 && !strings.Contains(output, "\nStopped.\n") {
			g.Errorf("`%s` exited with %d:\n%s", line, status, output[max(0, len(output)-2000):])
		}
	})
	g.eventually(func() error {
		ended := running.ended()
		if output = read(g.T, running.output); strings.Contains(output, ready) {
			return nil
		}
		if ended {
			g.Fatalf("`%s` ended", line)
		}
		return fmt.Errorf("`%s` has not printed %q", line, ready)
	})
	g.town.record.add(line)
	return output
}

// serves is serve for one of the page's commands.
func (p *person) serves(prefix, ready string) string {
	p.g.Helper()
	p.catchUp()
	return p.serve(p.g.fill(prefix), ready)
}

// startNode runs a node on free loopback ports.
func (p *person) startNode(line string) {
	g := p.g
	g.Helper()
	output := p.serve(line, "Ctrl-C", "REPUTE_LISTEN=/ip4/127.0.0.1/tcp/0", "REPUTE_API=127.0.0.1:0")
	p.did, p.words = find(g.T, `(?m)^Identity +(\S+)`, output), find(g.T, `(?m)^Words +(.+)`, output)
	p.api = find(g.T, `(?m)^API +(\S+)`, output)
	if strings.Contains(line, "--public ") {
		p.public = find(g.T, `(?m)^Public API +(\S+)`, output)
	}
}

// starts is startNode for one of the page's commands.
func (p *person) starts(prefix string) {
	p.g.Helper()
	p.startNode(p.g.fill(prefix))
}

// address is the HOST:PORT at which peers reach the person's node.
func (p *person) address() string {
	p.g.Helper()
	return "127.0.0.1:" + find(p.g.T, `/ip4/127\.0\.0\.1/tcp/(\d+)`, p.does("repute status"))
}

func (g *guide) eventually(check func() error) {
	g.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			g.Fatalf("waited in vain: %v", err)
		}
		time.Sleep(200 * time.Millisecond)
	}
}

// get returns the body of a 200.
func get(url string) (string, error) {
	response, err := (&http.Client{Timeout: patience}).Get(url)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		err = errors.Join(err, fmt.Errorf("%s answered %s: %.500s", url, response.Status, body))
	}
	return string(body), err
}

// sees waits until a route of the person's node answers with want in its body.
func (p *person) sees(path, want string) (body string) {
	p.g.Helper()
	p.g.eventually(func() (err error) {
		if body, err = get(p.api + path); err == nil && !strings.Contains(body, want) {
			err = fmt.Errorf("%s lacks %s: %.1000s", path, want, body)
		}
		return err
	})
	return body
}

func (p *person) awaitRegistration() {
	p.g.Helper()
	p.sees("/api/status", `"authenticated":true`)
}
