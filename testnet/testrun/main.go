// Command testrun runs `go test` and reports on it: each package's result, the
// output of what failed, the slowest packages, and every skip with its reason.
// With CI=true a skip is a failure.
//
// Its arguments are those of `go test`. Several runs, which take turns and share
// one report, are separated by "--".
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
)

func main() {
	if err := runAll(os.Stdout, os.Args[1:], os.Getenv("CI") == "true"); err != nil {
		fmt.Fprintln(os.Stderr, "testrun:", err)
		os.Exit(1)
	}
}

func runAll(w io.Writer, args []string, forbidSkips bool) error {
	r := &report{w: w, output: map[subject][]string{}}
	var err error
	for rest := slices.Concat(args, []string{"--"}); len(rest) > 0; {
		end := slices.Index(rest, "--")
		err = errors.Join(err, goTest(r, rest[:end]))
		rest = rest[end+1:]
	}
	r.summarize()
	switch {
	case err != nil:
		return err
	case forbidSkips && len(r.skips) > 0:
		return errors.New("with CI=true no test may be skipped")
	case r.passed+len(r.skips) == 0:
		return errors.New("no test ran")
	}
	return nil
}

func goTest(r *report, args []string) error {
	cmd := exec.Command("go", slices.Concat([]string{"test"}, args, []string{"-json"})...)
	cmd.Stderr = os.Stderr
	events, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	if err := errors.Join(r.follow(events), cmd.Wait()); err != nil {
		return fmt.Errorf("go test: %w", err)
	}
	return nil
}
