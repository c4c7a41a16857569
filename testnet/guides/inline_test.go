//go:build unix

package guides

import (
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

var (
	codeSpan = regexp.MustCompile("`((?:\\./)?repute [^`]+)`")
	optional = regexp.MustCompile(` \[[^]]*\]`)
	// reputeCall finds the one or two words that can name a command.
	reputeCall = regexp.MustCompile(`(?:^|[\s(/])repute((?: [a-z]+){1,2})(?:[\s)]|$)`)
)

// inlineCommands returns the calls of repute in a page's prose and tables,
// without their optional parts.
func inlineCommands(page string) (commands []Command) {
	for i, line := range strings.Split(page, "\n") {
		for _, span := range codeSpan.FindAllStringSubmatch(line, -1) {
			text := optional.ReplaceAllString(span[1], "")
			commands = append(commands, Command{Line: i + 1, Text: text, Calls: [][]string{strings.Fields(text)}})
		}
	}
	return commands
}

// inline makes the first inline command that begins with prefix the next to be
// taken, and returns the prefix.
func (g *guide) inline(prefix string) string {
	g.Helper()
	for _, c := range inlineCommands(read(g.T, filepath.Join(root, g.page))) {
		if strings.HasPrefix(c.Text, prefix) {
			g.left = slices.Insert(g.left, 0, c)
			return prefix
		}
	}
	g.Fatalf("%s names no command that begins with `%s`", g.page, prefix)
	return ""
}

// runsInline is runs for commands in the page's prose and tables.
func (p *person) runsInline(prefixes ...string) (output string) {
	p.g.Helper()
	for _, prefix := range prefixes {
		output = p.runs(p.g.inline(prefix))
	}
	return output
}

// record knows which of repute's commands have succeeded, or were left to another test.
type record struct{ names sync.Map }

func (r *record) add(line string) {
	for _, call := range reputeCall.FindAllStringSubmatch(line, -1) {
		// The second word may be an argument.
		words := strings.Fields(call[1])
		r.names.Store(words[0], true)
		r.names.Store(strings.Join(words, " "), true)
	}
}

func (r *record) neverRun(commands []Command) []Command {
	return slices.DeleteFunc(commands, func(c Command) bool {
		call := reputeCall.FindStringSubmatch(c.Text)
		if call == nil {
			return true // only flags, such as --help
		}
		_, run := r.names.Load(strings.TrimSpace(call[1]))
		return run
	})
}

func TestACommandThatIsNamedAndNeverRunIsNoticed(t *testing.T) {
	var r record
	r.add(`./repute key new --data a && eval "$(repute completion bash)"`)
	r.add("repute transfer ann 1")
	r.add("echo disrepute doctor")
	page := "`repute key new [--type T]`, `repute completion bash` and `repute transfer IDENTITY`\n| `./repute key show [--did]` | `repute doctor` | `repute.conf` |"
	want := []Command{
		{2, "./repute key show", [][]string{{"./repute", "key", "show"}}},
		{2, "repute doctor", [][]string{{"repute", "doctor"}}},
	}
	if got := r.neverRun(inlineCommands(page)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
