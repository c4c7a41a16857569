// Package guides reads the commands that the README and the manual show. Its
// tests run those of the README and of every guide with the real binary.
package guides

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// Command is one statement of a shell block.
type Command struct {
	// Line is where it starts in the page, from 1.
	Line int
	// Text is the statement as shown, without its prompt and its comment.
	Text string
	// Calls has the words of each program that it starts, without their quotes.
	// An expansion stands as it is written.
	Calls [][]string
}

// shells are the languages whose blocks are read, all with bash's grammar.
var shells = []string{"sh", "shell", "console", "bash", "zsh", "fish", "powershell"}

// untaggedShell finds commands in a block that names no language.
var untaggedShell = regexp.MustCompile(`(?m)^\s*(\./repute|repute|make|curl|sudo|docker|go) `)

// Read returns the commands in a Markdown file's shell and console blocks.
func Read(path string) ([]Command, error) {
	page, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var commands []Command
	var language, script string
	opened := 0
	for i, line := range strings.Split(string(page), "\n") {
		tag, isFence := strings.CutPrefix(strings.TrimSpace(line), "```")
		switch {
		case isFence && opened == 0:
			opened, language, script = i+1, tag, ""
		case isFence:
			found, err := parseBlock(language, script, opened)
			if err != nil {
				return nil, fmt.Errorf("%s: the block at line %d: %w", path, opened, err)
			}
			commands, opened = append(commands, found...), 0
		case opened == 0:
		case language == "console":
			typed, prompted := strings.CutPrefix(strings.TrimSpace(line), "$ ")
			if prompted || strings.HasSuffix(script, "\\\n") {
				script += typed
			}
			script += "\n"
		default:
			script += line + "\n"
		}
	}
	if opened != 0 {
		return nil, fmt.Errorf("%s: the block at line %d is never closed", path, opened)
	}
	return commands, nil
}

// Find returns the first command of a page that begins with prefix.
func Find(path, prefix string) (Command, error) {
	commands, err := Read(path)
	if err != nil {
		return Command{}, err
	}
	for _, c := range commands {
		if strings.HasPrefix(c.Text, prefix) {
			return c, nil
		}
	}
	return Command{}, fmt.Errorf("%s shows no command that begins with `%s`", path, prefix)
}

func parseBlock(language, script string, fence int) (commands []Command, err error) {
	switch {
	case language == "" && untaggedShell.MatchString(script):
	case !slices.Contains(shells, language):
		return nil, nil
	}
	file, err := syntax.NewParser().Parse(strings.NewReader(script), "")
	if err != nil {
		return nil, err
	}
	source := func(n syntax.Node) string { return script[n.Pos().Offset():n.End().Offset()] }
	for _, statement := range file.Stmts {
		command := Command{Line: fence + int(statement.Pos().Line()), Text: source(statement)}
		syntax.Walk(statement, func(n syntax.Node) bool {
			if call, ok := n.(*syntax.CallExpr); ok && len(call.Args) > 0 {
				var words []string
				for _, word := range call.Args {
					words = append(words, strings.Trim(source(word), `'"`))
				}
				command.Calls = append(command.Calls, words)
			}
			return true
		})
		commands = append(commands, command)
	}
	return commands, nil
}
