package main

import (
	"strings"
	"testing"
)

func TestTheReportNamesWhatWentWrongAndOnlyThat(t *testing.T) {
	for _, c := range []struct {
		name, args string
		ci, fails  bool
		want       []string
	}{
		{"a skip", "./testdata/sample -run Passes|Skips", false, false, []string{"ok  \t", "Slowest", "TestSkips/inner\n", "install a teapot", "2 passed, 0 failed, 1 skipped"}},
		{"a skip in CI", "./testdata/sample -run Skips", true, true, []string{"install a teapot"}},
		{"a failure and then a pass", "./testdata/sample -run Fails -- -C testdata/sample -run Passes", true, true, []string{"the tea is cold", "1 passed, 1 failed, 0 skipped"}},
		{"an exit", "./testdata/sample -run Exits", false, true, []string{"last words", "sample TestExits", "0 passed, 1 failed"}},
		{"a build failure", "./testdata/broken", false, true, []string{"undefined: teapot", "0 passed, 1 failed"}},
		{"no test", "./testdata/sample -run Nothing", false, true, []string{"0 passed, 0 failed"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var out strings.Builder
			if err := runAll(&out, strings.Fields("-vet=off "+c.args), c.ci); (err != nil) != c.fails {
				t.Errorf("the outcome is %v", err)
			}
			for _, want := range c.want {
				if !strings.Contains(out.String(), want) || strings.Contains(out.String(), "chatter") {
					t.Errorf("want %q and no chatter in:\n%s", want, &out)
				}
			}
		})
	}
}
