package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/reputation/anon/ceremony"
	"github.com/repute-net/repute/testnet/guides"
)

// checkShownCall says why the words after `repute` would be refused.
func checkShownCall(words []string) error {
	arranged, err := arrange(commands(), words)
	if err != nil || slices.Contains(arranged, "--help") {
		if err == nil && len(words) > 0 && !slices.ContainsFunc(words, func(w string) bool { return w == "help" || isHelpFlag(w) }) {
			err = fmt.Errorf("%q is a group of commands", words)
		}
		return err
	}
	command := &cli.Command{Subcommands: commands()}
	for _, name := range arranged {
		if next := command.Command(name); next != nil && len(command.Subcommands) > 0 {
			command = next
		}
	}
	given := len(arranged) - 1 - slices.Index(arranged, "--")
	for form := range strings.SplitSeq(command.ArgsUsage, " | ") {
		most := len(strings.Fields(form))
		if given >= most-strings.Count(form, "[") && (given <= most || strings.Contains(form, "...")) {
			return nil
		}
	}
	return fmt.Errorf("it has %d arguments, and the command takes %s", given, command.ArgsUsage)
}

// The guides' commands are also run, in testnet/guides.
func TestEveryCommandInTheManualsBlocksParses(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	check(t, err)
	calls := 0
	for _, page := range append(pages, "../../README.md") {
		shown, err := guides.Read(page)
		check(t, err)
		for _, command := range shown {
			for _, words := range command.Calls {
				if path.Base(words[0]) != "repute" {
					continue
				}
				calls++
				if err := checkShownCall(words[1:]); err != nil {
					t.Errorf("%s:%d: `%s`: %v", page, command.Line, command.Text, err)
				}
			}
		}
	}
	if calls < 100 {
		t.Errorf("found only %d calls", calls)
	}
	for _, wrong := range []string{"stats", "pool", "status --verbose", "status now", "transfer IDENTITY", "pool accept a b c d"} {
		if checkShownCall(strings.Fields(wrong)) == nil {
			t.Errorf("`repute %s` would pass", wrong)
		}
	}
}

// Prose leaves out arguments, so only the names are checked.
func TestEveryCommandAndFlagInTheManualsProseExists(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	check(t, err)
	mention := regexp.MustCompile("`(?:\\./)?repute ((?:[a-z]+ )*[a-z]+)([^`\n]*)`")
	flag := regexp.MustCompile(`[ \[]--([a-z-]+)`)
	top := &cli.Command{Subcommands: commands()}
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		check(t, err)
		for _, m := range mention.FindAllStringSubmatch(string(text), -1) {
			command, words := top, strings.Fields(m[1])
			for ; len(words) > 0 && command != nil && len(command.Subcommands) > 0; words = words[1:] {
				command = command.Command(words[0])
			}
			if command == nil {
				if m[1] != "help" {
					t.Errorf("%s: %s names no command", page, m[0])
				}
				continue
			}
			for _, name := range flag.FindAllStringSubmatch(m[2], -1) {
				if _, err := findFlag("repute "+m[1], command.Flags, name[1]); err != nil && name[1] != "help" {
					t.Errorf("%s: %v", page, err)
				}
			}
		}
	}
}

func TestTheCeremonysGuideRunsOnASmallCircuit(t *testing.T) {
	shown, err := guides.Read("../../docs/ceremony.md")
	check(t, err)
	t.Chdir(t.TempDir())
	values := map[string]string{"$FIRST_BEACON": ceremonyBeacons[0], "$SECOND_BEACON": ceremonyBeacons[1]}
	var last string
	for _, command := range shown {
		args := command.Calls[0][2:]
		if args[0] == "publish" {
			continue // it takes only keys of the real circuit
		}
		if setup, err := ceremony.ReadKeys("setup"); err == nil {
			values["CID"] = blobid.Of(setup.Keys).String()
		}
		for i, word := range args {
			if value, ok := values[word]; ok {
				args[i] = value
			}
		}
		last = smallCeremony(t, nil, args...)
	}
	if !strings.Contains(last, "Verified") {
		t.Errorf("the last command printed:\n%s", last)
	}
}
