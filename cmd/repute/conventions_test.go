package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

// eachCommand visits the whole tree, naming each command without "repute".
func eachCommand(visit func(name string, command *cli.Command)) {
	var walk func(prefix string, commands []*cli.Command)
	walk = func(prefix string, commands []*cli.Command) {
		for _, command := range commands {
			visit(prefix+command.Name, command)
			walk(prefix+command.Name+" ", command.Subcommands)
		}
	}
	walk("", commands())
}

// inProcess runs a command line that needs no node. The library keeps its help
// command in a variable, so callers must not be parallel.
func inProcess(args ...string) (status int, output string) {
	var out strings.Builder
	return execute(args, &out, &out), out.String()
}

func TestEveryCommandHasHelpAndIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	check(t, err)
	_, top := inProcess()
	if !strings.Contains(top, "repute run --dev") {
		t.Errorf("the help does not say how to begin:\n%s", top)
	}
	eachCommand(func(name string, command *cli.Command) {
		status, help := inProcess(strings.Fields("help " + name)...)
		if status != 0 || !strings.Contains(help, "repute "+name+" - "+command.Usage) {
			t.Errorf("`repute help %s` exited with %d:\n%s", name, status, help)
		}
		if name == command.Name && strings.Contains(top, "\n   "+name+" ") == command.Hidden {
			t.Errorf("the help lists %s wrongly:\n%s", name, top)
		}
		mentions := []string{"repute " + name}
		for _, flag := range command.Flags {
			mention := "--" + flag.Names()[0]
			if mentions = append(mentions, mention); !strings.Contains(help, mention) {
				t.Errorf("`repute help %s` does not mention %s", name, mention)
			}
		}
		for _, mention := range mentions {
			if !strings.Contains(string(manual), mention) {
				t.Errorf("docs/commands.md does not mention %s", mention)
			}
		}
	})
}

func TestCommandsKeepToTheConventions(t *testing.T) {
	withoutJSON := []string{"run", "menu", "demo", "bench-constant", "completion"}
	plain := regexp.MustCompile(`^[a-z]+(-[a-z]+)*$`)
	isSwitch := map[string]bool{}
	eachCommand(func(name string, command *cli.Command) {
		has := map[string]bool{}
		for _, flag := range command.Flags {
			word := flag.Names()[0]
			_, switches := flag.(*cli.BoolFlag)
			// --public is run's listener, and OAuth's word for a client with no secret.
			if before, seen := isSwitch[word]; seen && before != switches && word != "public" {
				t.Errorf("--%s takes a value in some commands and none in others, such as %s", word, name)
			}
			if !plain.MatchString(word) || has[word] {
				t.Errorf("%s: --%s is repeated, or is not lower-case words with hyphens", name, word)
			}
			has[word], isSwitch[word] = true, switches
		}
		for rule, broken := range map[string]bool{
			"a name is lower-case words with hyphens":  !plain.MatchString(command.Name),
			"a summary is a phrase in lower case":      command.Usage == "" || command.Usage[0] < 'a' || strings.HasSuffix(command.Usage, "."),
			"alternative arguments are written as A|B": strings.Contains(command.ArgsUsage, " |"),
			"a command with an answer takes --json":    len(command.Subcommands) == 0 && !has["json"] && !slices.Contains(withoutJSON, strings.Fields(name)[0]),
			"a node is found by --data or --api":       (has["token-file"] || has["no-wait"]) && (!has["data"] || !has["api"]),
		} {
			if broken {
				t.Errorf("%s breaks the rule that %s", name, rule)
			}
		}
	})
}

func TestOutNeverMakesAFileNamedDash(t *testing.T) {
	var piping []string
	eachCommand(func(name string, command *cli.Command) {
		if !slices.ContainsFunc(command.Flags, func(f cli.Flag) bool { return f.Names()[0] == "out" }) {
			return
		}
		if _, err := arrange(commands(), strings.Fields(name+" --out -")); err == nil {
			piping = append(piping, name)
		}
	})
	slices.Sort(piping)
	if want := []string{"backup", "blob get", "bundle", "credential issue", "credential present", "key export"}; !slices.Equal(piping, want) {
		t.Errorf("%q take --out -, and the manual says %q", piping, want)
	}
}
