//go:build unix

package main

import (
	"context"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"

	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/testnet/guides"
	"github.com/repute-net/repute/testnet/testbin"
)

// shellUser returns the line that the installation guide gives a shell's user, and
// their empty home folder and environment, with repute on the PATH.
func shellUser(t *testing.T, shell, prefix string) (line, home string, env []string) {
	t.Helper()
	if _, err := exec.LookPath(shell); err != nil {
		outside.Missing(t, "install "+shell)
	}
	shown, err := guides.Find("../../docs/installing.md", prefix)
	check(t, err)
	home, bin := t.TempDir(), t.TempDir()
	check(t, os.Symlink(testbin.Path(t), filepath.Join(bin, "repute")))
	return shown.Text, home, []string{"HOME=" + home, "PATH=" + bin + ":" + os.Getenv("PATH"), "TERM=xterm"}
}

// bashTab calls what the script registered, as bash does at a tab.
const bashTab = `
read -ra spec < <(complete -p repute)
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
"${spec[${#spec[@]}-2]}" "$1" "${COMP_WORDS[COMP_CWORD]}"
echo "${COMPREPLY[*]}"`

func TestBashCompletesCommandsAndFlagsAndRunsNothing(t *testing.T) {
	load, home, env := shellUser(t, "bash", "eval")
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
		bash := exec.CommandContext(t.Context(), "bash", append([]string{"-c", load + bashTab, "bash", "repute"}, strings.Split(line, " ")...)...)
		bash.Dir, bash.Env = home, env
		if got, err := bash.CombinedOutput(); err != nil || string(got) != want+"\n" {
			t.Errorf("%q completes to %q, not %q: %v", line, got, want, err)
		}
	}
	if made, err := os.ReadDir(home); err != nil || len(made) > 0 {
		t.Errorf("completing made %v: %v", made, err)
	}
}

// zshTab has the line editor, as it starts, complete each line of the file typed.
const zshTab = `
unsetopt auto_list auto_menu
zle-line-init() {
	local line
	for line in "${(@f)$(<typed)}"; do
		BUFFER=$line CURSOR=$#line
		zle complete-word
		print -r -- ${${BUFFER% }##* } >>completed
	done
	BUFFER=exit
	zle accept-line
}
zle -N zle-line-init`

const fishTab = `
for line in (cat typed)
	echo (complete --do-complete $line | string split --fields 1 \t) >>completed
end`

func TestZshAndFishCompleteCommandsFlagsAndElseFiles(t *testing.T) {
	// Each line has one completion. A file's name starts as a command's does.
	want := map[string]string{
		"repute vers":                                   "version",
		"repute completion z":                           "zsh",
		"repute help testnet u":                         "up",
		"repute pow ":                                   "solve",
		"repute testnet up --nodes 3 --di":              "--dir",
		"repute check --policy 'age > 0' --js":          "--json",
		"repute verify vers":                            "verse.json",
		"repute network new --out $(mkdir ran) --prese": "--preset",
		"~/bin/repute vers":                             "version",
	}
	typed := slices.Sorted(maps.Keys(want))
	const compinit = "autoload compinit; compinit -u -D\n"
	for name, c := range map[string]struct{ shell, prefix, script string }{
		"zsh":              {"zsh", "source <(", compinit + "LINE" + zshTab},
		"zsh, as packaged": {"zsh", "source <(", "repute completion zsh >_repute; fpath=(~ $fpath)\n" + compinit + zshTab},
		"fish":             {"fish", "repute completion fish", "LINE" + fishTab},
	} {
		t.Run(name, func(t *testing.T) {
			load, home, env := shellUser(t, c.shell, c.prefix)
			check(t, os.Mkdir(filepath.Join(home, "bin"), 0o700))
			check(t, os.Symlink(testbin.Path(t), filepath.Join(home, "bin/repute")))
			script := strings.Replace(c.script, "LINE", load, 1)
			for file, text := range map[string]string{".zshrc": script, "typed": strings.Join(typed, "\n"), "verse.json": ""} {
				check(t, os.WriteFile(filepath.Join(home, file), []byte(text), 0o600))
			}
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			shell := exec.CommandContext(ctx, "zsh", "--no-globalrcs", "-i")
			if c.shell == "fish" {
				shell = exec.CommandContext(ctx, "fish", "--no-config", "-c", script)
			}
			shell.Dir, shell.Env = home, env
			terminal, err := pty.Start(shell)
			check(t, err)
			defer terminal.Close()
			screen, _ := io.ReadAll(terminal) // a terminal ends with an error
			err = shell.Wait()
			completed, _ := os.ReadFile(filepath.Join(home, "completed")) // the count tells
			got := strings.Split(strings.TrimSuffix(string(completed), "\n"), "\n")
			if err != nil || len(got) != len(typed) {
				t.Fatalf("completed %q: %v\n%q", got, err, screen)
			}
			for i, line := range typed {
				if got[i] != want[line] {
					t.Errorf("%q completes to %q, not %q", line, got[i], want[line])
				}
			}
			if _, err := os.Stat(filepath.Join(home, "ran")); err == nil {
				t.Error("completing ran a command")
			}
		})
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
