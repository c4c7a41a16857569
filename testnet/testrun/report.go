package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

const slowestShown = 10

// subject is a test, or with no test a package.
type subject struct{ Package, Test string }

func (s subject) String() string { return strings.TrimSpace(s.Package + " " + s.Test) }

// event is a line of `go test -json`.
type event struct {
	subject
	Action, Output string
	Elapsed        float64
}

type report struct {
	w io.Writer
	// output is kept until its test or package ends.
	output          map[subject][]string
	packages        []event
	passed          int
	failures, skips []string
}

func (r *report) follow(events io.Reader) error {
	for lines := bufio.NewReader(events); ; {
		line, err := lines.ReadBytes('\n')
		var e event
		if json.Unmarshal(line, &e) == nil {
			r.note(e)
		} else {
			fmt.Fprintf(r.w, "%s", line)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (r *report) note(e event) {
	switch e.Action {
	case "build-output":
		fmt.Fprint(r.w, e.Output)
	case "output":
		if !isProgress(e.Output) {
			r.output[e.subject] = append(r.output[e.subject], e.Output)
		}
	case "run":
		r.output[e.subject] = nil
	case "pass", "fail", "skip":
		if e.Test == "" {
			r.endPackage(e)
		} else {
			r.endTest(e)
		}
	}
}

func isProgress(line string) bool {
	return slices.ContainsFunc([]string{"=== RUN", "=== PAUSE", "=== CONT", "=== NAME", "--- SKIP"}, func(mark string) bool {
		return strings.HasPrefix(strings.TrimSpace(line), mark)
	})
}

func (r *report) take(s subject) string {
	defer delete(r.output, s)
	return strings.Join(r.output[s], "")
}

func (r *report) endTest(e event) {
	output := r.take(e.subject)
	switch e.Action {
	case "pass":
		r.passed++
	case "skip":
		r.skips = append(r.skips, e.String()+"\n"+strings.TrimRight(cmp.Or(output, "    no reason was given"), "\n"))
	default:
		r.failures = append(r.failures, e.String())
		fmt.Fprint(r.w, output)
	}
}

func (r *report) endPackage(e event) {
	// A test that has not ended was cut off, by a timeout or an exit.
	for _, s := range slices.SortedFunc(maps.Keys(r.output), func(a, b subject) int { return cmp.Compare(a.Test, b.Test) }) {
		if s.Package == e.Package && s.Test != "" && e.Action == "fail" {
			r.endTest(event{subject: s, Action: "fail"})
		}
	}
	output := r.take(e.subject)
	switch e.Action {
	case "skip": // it has no tests
		return
	case "pass":
		fmt.Fprintf(r.w, "ok  \t%s\t%.3fs\n", e.Package, e.Elapsed)
	default:
		fmt.Fprint(r.w, output)
		if !slices.ContainsFunc(r.failures, func(name string) bool { return strings.HasPrefix(name, e.Package+" ") }) {
			r.failures = append(r.failures, e.Package)
		}
	}
	r.packages = append(r.packages, e)
}

func (r *report) summarize() {
	slices.SortStableFunc(r.packages, func(a, b event) int { return cmp.Compare(b.Elapsed, a.Elapsed) })
	var slowest []string
	for _, p := range r.packages[:min(slowestShown, len(r.packages))] {
		slowest = append(slowest, fmt.Sprintf("%6.1f s  %s", p.Elapsed, p.Package))
	}
	r.list("Slowest packages", slowest)
	r.list("Skipped", r.skips)
	r.list("Failed", r.failures)
	fmt.Fprintf(r.w, "\n%d passed, %d failed, %d skipped\n", r.passed, len(r.failures), len(r.skips))
}

func (r *report) list(title string, items []string) {
	if len(items) > 0 {
		fmt.Fprintf(r.w, "\n%s:\n  %s\n", title, strings.Join(items, "\n  "))
	}
}
