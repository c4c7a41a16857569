// Command repute runs a node of a Repute network, and talks to a running one.
package main

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/pow"
)

// The exit statuses other than 0.
const (
	exitFailure = 1
	exitUsage   = 2
	// exitDenied tells a script "no" apart from "could not find out".
	exitDenied = 3
)

func main() { os.Exit(execute(os.Args[1:], os.Stdout, os.Stderr)) }

// execute runs one command line, and returns the exit status.
func execute(args []string, stdout, stderr io.Writer) int {
	if len(args) > 0 && args[0] == completeWord {
		complete(stdout, args[1:])
		return 0
	}
	app := &cli.App{
		Name:                  "repute",
		CustomAppHelpTemplate: overview(),
		Commands:              commands(),
		Writer:                stdout,
		ErrWriter:             stderr,
		// Errors are reported below, once, and never by exiting from inside.
		ExitErrHandler: func(*cli.Context, error) {},
	}
	args, err := arrange(app.Commands, args)
	if kernelErr := pow.CheckKernel(); err == nil && kernelErr != nil {
		err = usageError{kernelErr}
	}
	if err == nil {
		err = app.Run(append([]string{app.Name}, args...))
	}
	if err == nil {
		return 0
	}
	if errors.Is(err, errDenied) {
		return exitDenied
	}
	say(stderr, "repute: %s", strings.ReplaceAll(err.Error(), "\n", "; "))
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	return exitFailure
}
