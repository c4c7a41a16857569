package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// group is one heading of `repute help`.
type group struct {
	title    string
	commands []*cli.Command
}

func groups() []group {
	type each = []*cli.Command
	return []group{
		{"Run a node", each{
			runCommand(), statusCommand(), openCommand(), menuCommand(), logsCommand(), healthCommand(), doctorCommand(),
			peersCommand(), connectCommand(), syncCommand(), probeCommand(), backupCommand(), restoreCommand(),
		}},
		{"Your identity", slices.Concat(
			each{meCommand(), registerCommand(), historyCommand(), loginCommand(), keyCommand()},
			custodyCommands(), sponsorCommands(), anonCommands(),
		)},
		{"Look others up", slices.Concat(each{identitiesCommand(), identityCommand(), authenticateCommand()}, directoryCommands())},
		{"Guard a site", each{appCommand(), checkCommand(), policiesCommand(), demoCommand(), tokenCommand()}},
		{"Earn and give standing", slices.Concat(
			each{challengeCommand(), challengesCommand()},
			trustCommands(), wotCommands(), creditCommands(), poolCommands(), credentialCommands(), vouchCommands(), juryCommands(),
		)},
		{"The chain and its proofs", slices.Concat(
			each{blockCommand(), eventCommand(), mempoolCommand(), mineCommand(), chainCommand()},
			checkpointCommands(), committeeCommands(), translogCommands(), bundleCommands(), blobCommands(),
		)},
		{"Found a network", slices.Concat(each{networkCommand()}, rulesetCommands(), ceremonyCommands())},
		{"Tools", each{testnetCommand(), powCommand(), benchCommand(), benchConstantCommand(), versionCommand(), completionCommand()}},
	}
}

func commands() (all []*cli.Command) {
	for _, g := range groups() {
		all = append(all, g.commands...)
	}
	return all
}

// overview is the top-level help. The library's own would sort the groups by name.
func overview() string {
	var out strings.Builder
	out.WriteString("repute - tell whether a pseudonymous key is worth trusting, with no company in the middle\n\n" +
		"Usage: repute COMMAND [ARGUMENTS] [FLAGS]\n")
	for _, g := range groups() {
		fmt.Fprintf(&out, "\n%s:\n", g.title)
		for _, command := range g.commands {
			if !command.Hidden {
				fmt.Fprintf(&out, "   %-13s %s\n", command.Name, command.Usage)
			}
		}
	}
	out.WriteString("\nStart a node with `repute run`, or try a private network with `repute run --dev`.\n" +
		"`repute help COMMAND` lists a command's arguments and flags.\n")
	return out.String()
}
