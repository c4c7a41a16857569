// Command repute runs a node of a Repute network, and talks to a running one.
package main

import (
	"errors"
	"io"
	"os"
	"slices"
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

func commands() []*cli.Command {
	return slices.Concat(
		nodeCommands(),
		trustCommands(),
		custodyCommands(),
		sponsorCommands(),
		directoryCommands(),
		creditCommands(),
		wotCommands(),
		poolCommands(),
		credentialCommands(),
		vouchCommands(),
		juryCommands(),
		rulesetCommands(),
		blobCommands(),
		ceremonyCommands(),
		anonCommands(),
		committeeCommands(),
		translogCommands(),
		checkpointCommands(),
		bundleCommands(),
	)
}

func nodeCommands() []*cli.Command {
	return []*cli.Command{
		runCommand(), statusCommand(), healthCommand(), logsCommand(),
		meCommand(), registerCommand(), identitiesCommand(), identityCommand(), authenticateCommand(), loginCommand(),
		checkCommand(), menuCommand(),
		challengeCommand(), challengesCommand(), historyCommand(), openCommand(),
		peersCommand(), probeCommand(), connectCommand(), syncCommand(),
		mineCommand(), mempoolCommand(), blockCommand(), eventCommand(),
		tokenCommand(), appCommand(), demoCommand(),
		doctorCommand(), backupCommand(), restoreCommand(), chainCommand(),
		keyCommand(), powCommand(), networkCommand(), testnetCommand(), benchCommand(), benchConstantCommand(), versionCommand(),
	}
}

// execute runs one command line, and returns the exit status.
func execute(args []string, stdout, stderr io.Writer) int {
	app := &cli.App{
		Name:        "repute",
		Usage:       "tell whether a pseudonymous key is worth trusting, with no company in the middle",
		UsageText:   "repute COMMAND [ARGUMENTS] [FLAGS]",
		Description: "Start a node with `repute run`, or try a private network with `repute run --dev`.",
		Commands:    commands(),
		Writer:      stdout,
		ErrWriter:   stderr,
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
