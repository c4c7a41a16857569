//go:build unix

package guides

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// guide is a page whose commands are being run.
type guide struct {
	*testing.T
	page string
	town *town
	// dir is where everyone works, so a file that one writes is there for the next.
	dir string
	// left holds the commands that nobody has run yet.
	left     []Command
	values   map[string]string
	programs []string
}

func open(t *testing.T, page string, shared *town) *guide {
	commands, err := Read(filepath.Join(root, page))
	must(t, err)
	return &guide{
		T: t, page: page, town: shared, dir: t.TempDir(), left: commands,
		programs: []string{"repute", "./repute", "cat", "cd", "curl"},
		values: map[string]string{
			"--public 127.0.0.1:5002": "--public 127.0.0.1:0",
			"repute demo":             "repute demo --listen 127.0.0.1:0",
		},
	}
}

// let gives a value to a placeholder, or to an example that can't be used as it stands.
func (g *guide) let(shown, value string) { g.values[shown] = value }

// permit lets the page start further programs.
func (g *guide) permit(programs ...string) { g.programs = append(g.programs, programs...) }

func (g *guide) write(name, content string) {
	g.Helper()
	must(g.T, os.WriteFile(filepath.Join(g.dir, name), []byte(content), 0o600))
}

func (g *guide) read(name string) string {
	g.Helper()
	return read(g.T, filepath.Join(g.dir, name))
}

// take removes the first command left that begins with prefix.
func (g *guide) take(prefix string) Command {
	g.Helper()
	i := slices.IndexFunc(g.left, func(c Command) bool { return strings.HasPrefix(c.Text, prefix) })
	if i < 0 {
		g.Fatalf("%s shows no further command that begins with `%s`", g.page, prefix)
	}
	c := g.left[i]
	g.left = slices.Delete(g.left, i, i+1)
	return c
}

// fill takes a command and puts in the values. It refuses one that could reach
// anything but the test's own nodes and folders.
func (g *guide) fill(prefix string) string {
	g.Helper()
	c := g.take(prefix)
	for _, call := range c.Calls {
		if !slices.Contains(g.programs, call[0]) {
			g.Fatalf("%s:%d: the script does not permit %s", g.page, c.Line, call[0])
		}
	}
	var patterns []string
	for _, shown := range slices.SortedFunc(maps.Keys(g.values), func(a, b string) int { return cmp.Compare(len(b), len(a)) }) {
		patterns = append(patterns, boundary(shown[:1])+regexp.QuoteMeta(shown)+boundary(shown[len(shown)-1:]))
	}
	placeholders := regexp.MustCompile(strings.Join(patterns, "|"))
	if stray := strayAddress(placeholders.ReplaceAllString(c.Text, "_")); stray != "" {
		g.Fatalf("%s:%d: the script has no value for %s in `%s`", g.page, c.Line, stray, c.Text)
	}
	return placeholders.ReplaceAllStringFunc(c.Text, func(shown string) string { return g.values[shown] })
}

var wordCharacter = regexp.MustCompile(`\w`)

// boundary keeps the placeholder ID from matching inside IDENTITY.
func boundary(edge string) string {
	if wordCharacter.MatchString(edge) {
		return `\b`
	}
	return ""
}

var (
	// neverDialled are the flags whose address is only a name.
	neverDialled = regexp.MustCompile(`--(redirect|origin|audience|public-url|trusted-proxy) \S+`)
	address      = regexp.MustCompile(`\S*(://|/dns|/ip[46]/|\d+\.\d+\.\d+\.\d+|:\d{4,5}\b|\.(example|org|com|net|io)\b|localhost|…|\.\.\.)\S*` +
		`|--(mdns|port|listen|fetch)\S*|\s/\S+`)
)

// strayAddress returns a host, a fixed port, an absolute path or a cut-off example in a line.
func strayAddress(line string) string {
	return address.FindString(neverDialled.ReplaceAllString(line, ""))
}

// leave passes a command to the test, in the package at dir, that runs it already.
func (g *guide) leave(prefix, dir, test string) {
	g.Helper()
	files, err := filepath.Glob(filepath.Join(root, dir, "*_test.go"))
	must(g.T, err)
	c := g.take(prefix)
	if !slices.ContainsFunc(files, func(file string) bool { return strings.Contains(read(g.T, file), "\nfunc "+test+"(") }) {
		g.Errorf("%s:%d: `%s` is left to %s, which is not in %s", g.page, c.Line, c.Text, test, dir)
	}
	g.town.record.add(c.Text)
	g.Logf("`%s` is left to %s", c.Text, test)
}

// cannot passes over a command that no test can run, if the page admits that.
func (g *guide) cannot(prefix, admission string) {
	g.Helper()
	c := g.take(prefix)
	if !strings.Contains(read(g.T, filepath.Join(root, g.page)), admission) {
		g.Errorf("%s:%d: nothing runs `%s`, and the page does not say %q", g.page, c.Line, c.Text, admission)
	}
	g.Logf("`%s` is not run", c.Text)
}

// leaveToCI passes on a call of make whose target is a step of CI.
func (g *guide) leaveToCI(prefix string) {
	g.Helper()
	c := g.take(prefix)
	steps := strings.Fields(find(g.T, `for target in ([^;]+);`, read(g.T, filepath.Join(root, ".ci/run"))))
	if target, ok := strings.CutPrefix(c.Text, "make "); !ok || !slices.Contains(steps, target) {
		g.Errorf("%s:%d: `%s` is not among the steps of CI, %q", g.page, c.Line, c.Text, steps)
	}
}
