package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/config"
)

// usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// arrange finds the command that a command line names, checks its flags, and
// moves them ahead of its arguments, because urfave/cli stops reading flags at
// the first argument. It answers each mistake with one sentence, where the
// library would print a page of help.
func arrange(commands []*cli.Command, args []string) ([]string, error) {
	command := &cli.Command{Subcommands: commands}
	var path, flags []string
	if len(args) > 0 && args[0] == "--version" {
		args = append([]string{"version"}, args[1:]...)
	}
	for len(command.Subcommands) > 0 && len(args) > 0 {
		word := args[0]
		args = args[1:]
		if word == "help" || word == "h" || isHelpFlag(word) {
			flags = []string{"--help"}
			continue
		}
		next := command.Command(word)
		if next == nil {
			return nil, unknownCommand(path, word, command.Subcommands)
		}
		command, path = next, append(path, next.Name)
	}
	if len(command.Subcommands) > 0 {
		return append(path, "--help"), nil
	}
	name := "repute " + strings.Join(path, " ")
	given, positional, err := splitFlags(name, command.Flags, args)
	if err != nil {
		return nil, err
	}
	if slices.Contains(flags, "--help") || slices.Contains(given, "--help") {
		return append(path, "--help"), nil
	}
	if command.ArgsUsage == "" && len(positional) > 0 {
		return nil, usagef("`%s` takes no argument, but was given %q", name, positional[0])
	}
	command.HideHelpCommand = true
	command.OnUsageError = func(_ *cli.Context, err error, _ bool) error {
		return usagef("%w; see `%s --help`", err, name)
	}
	return slices.Concat(path, given, []string{"--"}, positional), nil
}

func isHelpFlag(word string) bool { return word == "--help" || word == "-help" || word == "-h" }

// isNegativeNumber tells a value from a flag, whose name never starts with a digit.
func isNegativeNumber(word string) bool {
	return len(word) > 1 && word[0] == '-' && word[1] >= '0' && word[1] <= '9'
}

func unknownCommand(path []string, word string, known []*cli.Command) error {
	prefix := strings.Join(append([]string{"repute"}, path...), " ")
	if strings.HasPrefix(word, "-") {
		return usagef("%s must come after a command's name; `%s --help` lists the commands", word, prefix)
	}
	names := make([]string, len(known))
	for i, command := range known {
		names[i] = command.Name
	}
	return usagef("there is no command `%s %s`; the nearest is `%[1]s %[3]s`", prefix, word, config.Nearest(word, names))
}

// splitFlags separates flags, each rewritten as one word, from arguments.
func splitFlags(command string, known []cli.Flag, args []string) (flags, positional []string, err error) {
	for i := 0; i < len(args); i++ {
		word := args[i]
		switch {
		case word == "--":
			return flags, append(positional, args[i+1:]...), nil
		case isHelpFlag(word):
			return []string{"--help"}, nil, nil
		case word == "-" || isNegativeNumber(word) || !strings.HasPrefix(word, "-"):
			positional = append(positional, word)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimLeft(word, "-"), "=")
		flag, err := findFlag(command, known, name)
		if err != nil {
			return nil, nil, err
		}
		if _, isSwitch := flag.(*cli.BoolFlag); !hasValue && isSwitch {
			value = "true"
		} else if !hasValue {
			if i++; i == len(args) || strings.HasPrefix(args[i], "--") {
				return nil, nil, usagef("--%s needs a value", name)
			}
			value = args[i]
		}
		if err := checkValue(flag, name, value); err != nil {
			return nil, nil, err
		}
		flags = append(flags, "--"+name+"="+value)
	}
	return flags, positional, nil
}

func findFlag(command string, known []cli.Flag, name string) (cli.Flag, error) {
	names := []string{"help"}
	for _, flag := range known {
		if slices.Contains(flag.Names(), name) {
			return flag, nil
		}
		names = append(names, flag.Names()[0])
	}
	return nil, usagef("`%s` has no flag --%s; the nearest is --%s", command, name, config.Nearest(name, names))
}

func checkValue(flag cli.Flag, name, value string) error {
	switch flag.(type) {
	case *cli.BoolFlag:
		if _, err := strconv.ParseBool(value); err != nil {
			return usagef("--%s takes true or false, not %q", name, value)
		}
	case *cli.IntFlag, *cli.Uint64Flag:
		if _, err := strconv.ParseUint(value, 10, 63); err != nil {
			return usagef("--%s takes a whole number from 0 up, not %q", name, value)
		}
	default:
		// This is mostly an unset shell variable. Falling back to the default
		// could lead a script to the user's real identity.
		if value == "" {
			return usagef("--%s needs a value", name)
		}
		if _, pipes := flag.(pipeFlag); name == "out" && value == "-" && !pipes {
			return usagef("this command can't write to standard output; give --out a name")
		}
	}
	return nil
}

// argument returns the one argument that a command takes. An identity's four
// words count as one, so that they need no quotes.
func argument(c *cli.Context) (string, error) {
	joined := strings.Join(c.Args().Slice(), " ")
	if c.NArg() > 2 && strings.Contains(c.Command.ArgsUsage, "IDENTITY") && identity.LooksLikeWords(joined) {
		return joined, nil
	}
	if c.NArg() != 1 || strings.TrimSpace(c.Args().First()) == "" {
		return "", usagef("`%s` takes one argument, %s", c.Command.HelpName, c.Command.ArgsUsage)
	}
	return strings.TrimSpace(c.Args().First()), nil
}
