//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/testnet/testbin"
)

// bashTab loads the script, and calls what it registered as bash does at a tab.
const bashTab = `source <("$1" completion bash)
read -ra spec < <(complete -p repute)
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
"${spec[${#spec[@]}-2]}" "$1" "${COMP_WORDS[COMP_CWORD]}"
echo "${COMPREPLY[*]}"`

func TestBashCompletesCommandsAndFlagsAndRunsNothing(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		outside.Missing(t, "install bash")
	}
	home := t.TempDir()
	for line, want := range map[string]string{
		"vers":                                 "version",
		"completion ":                          "bash zsh fish powershell",
		"help testnet u":                       "up",
		"testnet up --nodes 3 --di":            "--dir",
		"nonsense ":                            "",
		"network new --out genesis.json ":      "",
		"network new --out genesis.json --pre": "--preset",
		"network new --out genesis.json -- --": "",
		"network new --out $(mkdir${IFS}ran) ": "",
	} {
		bash := exec.CommandContext(t.Context(), "bash", append([]string{"-c", bashTab, "bash", testbin.Path(t)}, strings.Split(line, " ")...)...)
		bash.Dir, bash.Env = home, []string{"HOME=" + home, "PATH=" + os.Getenv("PATH")}
		if got, err := bash.CombinedOutput(); err != nil || string(got) != want+"\n" {
			t.Errorf("%q completes to %q, not %q: %v", line, got, want, err)
		}
	}
	if made, err := os.ReadDir(home); err != nil || len(made) > 0 {
		t.Errorf("completing made %v: %v", made, err)
	}
}

func TestEveryShellGetsTheScriptThatIsPackaged(t *testing.T) {
	for shell, file := range map[string]string{"bash": "repute.bash", "zsh": "repute.zsh", "fish": "repute.fish", "powershell": "repute.ps1"} {
		script, err := os.ReadFile(filepath.Join("completions", file))
		check(t, err)
		invoke(t, "completion", shell).prints(0, string(script), completeWord)
	}
	invoke(t, "completion", "tcsh").fails(exitUsage, "tcsh")
	if offers := completionOffers(nil, false); slices.Contains(offers, completeWord) || !slices.Contains(offers, "run") {
		t.Errorf("the first word may be %v", offers)
	}
}
