//go:build unix

package guides

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/repute-net/repute/testnet/testbin"
)

// root is the top of the repository.
const root = "../.."

func TestMain(m *testing.M) { os.Exit(testbin.Run(m)) }

// scripts say, for each page, who runs which of its commands and with what values.
var scripts = map[string]func(*guide){
	"README":            readme,
	"anonymous-sign-in": anonymousSignIn,
	"ceremony":          ceremony,
	"choosing-a-policy": choosingAPolicy,
	"credentials":       credentials,
	"credits":           credits,
	"custody":           custody,
	"forward-auth":      forwardAuth,
	"installing":        installing,
	"issuing":           issuing,
	"joining-the-web":   joiningTheWeb,
	"jury-duty":         juryDuty,
	"keys":              keys,
	"light-node":        lightNode,
	"operations":        operations,
	"rulesets":          rulesets,
	"seed-node":         seedNode,
	"signing-in":        signingIn,
	"sponsoring":        sponsoring,
	"testnets":          testnets,
	"tokens":            tokens,
	"using-pools":       usingPools,
	"visitors":          visitors,
	"vouching":          vouching,
}

// listedPages returns the README and the pages in its table of guides, by name.
func listedPages(t *testing.T) map[string]string {
	pages := map[string]string{"README": "README.md"}
	table := find(t, `(?s)\n#+ Guides\n(.*?)\n#`, read(t, filepath.Join(root, "README.md")))
	for _, link := range regexp.MustCompile(`\]\((docs/([\w-]+)\.md)`).FindAllStringSubmatch(table, -1) {
		pages[link[2]] = link[1]
	}
	return pages
}

func TestEveryCommandOfTheReadmeAndTheGuidesRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("this test runs real nodes")
	}
	pages := listedPages(t)
	for name := range scripts {
		if pages[name] == "" {
			t.Errorf("%s has a script, but the README does not list it as a guide", name)
		}
	}
	shared := foundTown(t)
	// The guides mostly wait for blocks, so they all run at once, whatever -parallel says.
	var running sync.WaitGroup
	var finished atomic.Int32
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		running.Go(func() {
			t.Run(name, func(t *testing.T) {
				g := open(t, pages[name], shared)
				if script := scripts[name]; script != nil {
					script(g)
				}
				for _, c := range g.left {
					t.Errorf("%s:%d: no script runs `%s`", pages[name], c.Line, c.Text)
				}
				finished.Add(1)
			})
		})
	}
	running.Wait()
	// One page's script may run what another names, so this takes them all.
	if int(finished.Load()) == len(pages) {
		for _, page := range pages {
			for _, c := range shared.record.neverRun(inlineCommands(read(t, filepath.Join(root, page)))) {
				t.Errorf("%s:%d names `%s`, and no script runs that command", page, c.Line, c.Text)
			}
		}
	}
}

func TestReadFindsCommandsAndLeavesOutputAndOtherLanguages(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	page := strings.ReplaceAll(`repute in prose
~~~sh
# a comment
repute a 'b c' \
  --d "$(cat e)" > f  # g
~~~
~~~console
$ repute h
repute says it's output
~~~
~~~ini
repute = 1
~~~
~~~
make i
~~~
`, "~~~", "```")
	must(t, os.WriteFile(path, []byte(page), 0o600))
	got, err := Read(path)
	must(t, err)
	want := []Command{
		{4, "repute a 'b c' \\\n  --d \"$(cat e)\" > f", [][]string{{"repute", "a", "b c", "--d", "$(cat e)"}, {"cat", "e"}}},
		{8, "repute h", [][]string{{"repute", "h"}}},
		{15, "make i", [][]string{{"make", "i"}}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

// The lines are only read, never run.
func TestAnAddressThatNoScriptReplacedIsNoticed(t *testing.T) {
	for line, want := range map[string]bool{
		"repute connect seed.example.org:6000":                   true,
		"repute connect 192.0.2.7 6000":                          true,
		"repute login https://id.example/signin/a":               true,
		"repute run --bootstrap /dns/seed/tcp/6000":              true,
		"repute run --public 127.0.0.1:5002":                     true,
		"repute run --port-map":                                  true,
		"repute app add forum --redirect https://forum.example/": false,
		"repute key import key.pem":                              false,
	} {
		if found := strayAddress(line); (found != "") != want {
			t.Errorf("%s: found %q", line, found)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

// find returns the first group of a pattern.
func find(t *testing.T, pattern, text string) string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("nothing matches %s in:\n%.2000s", pattern, text)
	}
	return match[1]
}

// field returns the first string of that name in some JSON.
func field(t *testing.T, name, json string) string {
	t.Helper()
	return find(t, `"`+name+`":\s*"([^"]+)"`, json)
}
