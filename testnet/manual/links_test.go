// Package manual_test checks that the README and the pages under docs hang together.
package manual_test

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
)

var (
	repository = os.DirFS("../..")

	fenced     = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan   = regexp.MustCompile("`[^`\n]*`")
	link       = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInSlugs = regexp.MustCompile(`[^\pL\pN _-]`)
)

// pages returns each page's text without its fenced blocks, by its path.
func pages(t *testing.T) map[string]string {
	t.Helper()
	names, err := fs.Glob(repository, "docs/*.md")
	if err != nil || len(names) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	texts := map[string]string{}
	for _, name := range append(names, "README.md") {
		raw, err := fs.ReadFile(repository, name)
		if err != nil {
			t.Fatal(err)
		}
		texts[name] = fenced.ReplaceAllString(strings.ReplaceAll(string(raw), "\r\n", "\n"), "")
	}
	return texts
}

// hasHeading spells anchors as GitHub does.
func hasHeading(text, anchor string) bool {
	for _, found := range heading.FindAllStringSubmatch(text, -1) {
		if strings.ReplaceAll(notInSlugs.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestEveryLinkLeadsToAFileAndAHeading(t *testing.T) {
	texts := pages(t)
	for name, text := range texts {
		for _, found := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(text, ""), -1) {
			if strings.Contains(found[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(found[1], "#")
			target := name
			if file != "" {
				target = path.Join(path.Dir(name), file)
			}
			if _, err := fs.Stat(repository, target); err != nil {
				t.Errorf("%s links to %s: %v", name, found[1], err)
			} else if anchor != "" && !hasHeading(texts[target], anchor) {
				t.Errorf("%s links to %s, but there is no such heading", name, found[1])
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	texts := pages(t)
	for name := range texts {
		if name != "README.md" && !strings.Contains(texts["README.md"], "]("+name+") |") {
			t.Errorf("no table of the README lists %s", name)
		}
	}
}
