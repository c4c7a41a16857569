//go:build unix

package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/outside"
)

func TestARelease(t *testing.T) {
	if testing.Short() {
		t.Skip("it only drives other processes")
	}
	need(t, "git", "make")
	repository := publish(t)
	platforms := "PLATFORMS=" + runtime.GOOS + "/" + runtime.GOARCH
	shell(t, repository, nil, shown(t, "make dist")+" "+platforms)
	dist := filepath.Join(repository, "dist")
	name := "repute_" + tag[1:] + "_" + runtime.GOOS + "_" + runtime.GOARCH

	t.Run("has the same checksums when made elsewhere", func(t *testing.T) {
		clone := t.TempDir()
		run(t, clone, []string{"TZ=Asia/Tokyo", "GOFLAGS=-tags=stray"}, "sh", "-c", `umask 077 && git clone -q "$0" . && make dist "$1"`, repository, platforms)
		sums := contents(t, dist, sumsFile)
		if again := contents(t, clone, "dist", sumsFile); again != sums {
			t.Errorf("first\n%sand then\n%s", sums, again)
		}
		packages, err := filepath.Glob(filepath.Join(dist, "repute_*"))
		check(t, err)
		for _, path := range packages {
			if line := fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(contents(t, path))), filepath.Base(path)); !strings.Contains(sums, line) {
				t.Errorf("%s is missing from\n%s", line, sums)
			}
		}
	})
	t.Run("runs from the archive", func(t *testing.T) {
		need(t, "sha256sum", "tar", "gzip", "install")
		dir, bin := t.TempDir(), t.TempDir()
		for _, download := range []string{sumsFile, name + ".tar.gz"} {
			check(t, os.Link(filepath.Join(dist, download), filepath.Join(dir, download)))
		}
		const archive = "repute_VERSION_OS_ARCH"
		printed := shell(t, dir, []string{"PATH=" + bin + ":" + os.Getenv("PATH"), "BIN=" + bin, "LC_ALL=C"},
			shown(t, "sha256sum"), shown(t, "tar", archive, name),
			shown(t, "sudo install", "sudo ", "", archive, name, "/usr/local/bin/", `"$BIN"`), shown(t, "repute version"))
		if !strings.HasPrefix(printed, name+".tar.gz: OK\nrepute "+tag+",") {
			t.Errorf("the guide's lines printed:\n%s", printed)
		}
		for packed, source := range map[string]string{"README.md": "README.md", "docs/keys.md": "docs/keys.md", "completions/repute.zsh": completionsDir + "repute.zsh"} {
			if contents(t, dir, name, packed) != contents(t, repository, source) {
				t.Errorf("%s differs", packed)
			}
		}
		works(t, filepath.Join(bin, "repute"))
	})
	t.Run("runs from the deb, whose purge keeps the keys", func(t *testing.T) { installDeb(t, dist) })
	t.Run("runs after go install", func(t *testing.T) { works(t, goInstall(t, repository)) })
}

// installDeb has dpkg work on a root of its own. The package's scripts keep to
// it, through DPKG_ROOT.
func installDeb(t *testing.T, dist string) {
	if runtime.GOOS != "linux" || os.Geteuid() != 0 {
		outside.Missing(t, "run as root on Linux, to give the data folder to the package's user")
	}
	need(t, "dpkg", "useradd", "systemctl")
	debs, err := filepath.Glob(filepath.Join(dist, "*.deb"))
	if err != nil || len(debs) != 1 {
		t.Fatalf("the packages are %v: %v", debs, err)
	}
	root := t.TempDir()
	write(t, root+"/etc/passwd", "root:x:0:0::/root:/bin/sh\n")
	write(t, root+"/etc/group", "root:x:0:\n")
	write(t, root+"/etc/shadow", "root:*:::::::\n")
	write(t, root+"/var/lib/dpkg/status", "Package: passwd\nStatus: install ok installed\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: stands for this machine's\n")
	write(t, root+"/var/lib/dpkg/info/passwd.list", "/.\n/etc\n/var\n/var/lib\n")
	check(t, os.Mkdir(root+"/var/lib/dpkg/updates", 0o755))
	const dpkg = `dpkg --root="$ROOT" --log="$ROOT/dpkg.log" --force-script-chrootless --force-unsafe-io --path-include='*'`
	inRoot := func(line string) string {
		t.Helper()
		return shell(t, dist, []string{"ROOT=" + root}, line)
	}

	install := shown(t, "sudo dpkg --install", "sudo dpkg", dpkg, "repute_VERSION_ARCH.deb", filepath.Base(debs[0]))
	inRoot(install)
	if faults := inRoot(dpkg + " --verify repute"); faults != "" {
		t.Error(faults)
	}
	program, data := root+"/usr/bin/repute", root+"/var/lib/repute"
	if unit := contents(t, root, "usr/lib/systemd/system/repute.service"); !strings.Contains(unit, "\nExecStart=/usr/bin/repute run ") {
		t.Errorf("the unit starts another program:\n%s", unit)
	}
	if contents(t, root, "usr/share/bash-completion/completions/repute") != run(t, root, nil, program, "completion", "bash")+"\n" {
		t.Error("the completion script is not the program's")
	}
	owner, mode, _ := strings.Cut(run(t, root, nil, "stat", "-c", "%u:%g %a", data), " ")
	if users := contents(t, root, "etc/passwd"); mode != "700" || !strings.Contains(users, "\nrepute:x:"+owner+":") {
		t.Errorf("the data folder has owner %s and mode %s; the users are\n%s", owner, mode, users)
	}
	works(t, program)
	inRoot(shown(t, "sudo systemctl enable", "sudo systemctl", `systemctl --root="$ROOT"`, " --now", ""))
	_, err = os.Lstat(root + "/etc/systemd/system/multi-user.target.wants/repute.service")
	check(t, err)

	run(t, root, nil, program, "key", "new", "--data", data)
	key := contents(t, data, "identity.pem")
	for _, step := range []string{install, dpkg + " --remove repute", shown(t, "sudo dpkg --purge", "sudo dpkg", dpkg)} {
		inRoot(step)
		if contents(t, data, "identity.pem") != key {
			t.Fatalf("%s changed the key", step)
		}
	}
	if _, err := os.Stat(program); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the program after a purge: %v", err)
	}
}

// goInstall fetches the module by git from the repository, and its dependencies
// from the user's module cache, to which it adds nothing.
func goInstall(t *testing.T, repository string) (program string) {
	cache, own, bin := run(t, repository, nil, "go", "env", "GOMODCACHE"), t.TempDir(), t.TempDir()
	borrow(t, cache, own, filepath.Dir(module), "cache/download/"+filepath.Dir(module), "cache/vcs", "cache/lock")
	shell(t, bin, []string{
		"GOBIN=" + bin, "GOMODCACHE=" + own, "GOPROXY=file://" + cache + "/cache/download", "GOSUMDB=off",
		"GONOPROXY=" + module, "GIT_CONFIG_GLOBAL=" + filepath.Join(bin, "gitconfig"), "COPY=file://" + repository,
		// With -trimpath, what `make dist` compiled of the dependencies serves from any
		// folder. An index of this short-lived one would only cost time.
		"CGO_ENABLED=0", "GOFLAGS=-trimpath -modcacherw -ldflags=-s", "GODEBUG=goindex=0",
		"GIT_CONFIG_COUNT=2",
		"GIT_CONFIG_KEY_0=protocol.allow", "GIT_CONFIG_VALUE_0=never",
		"GIT_CONFIG_KEY_1=protocol.file.allow", "GIT_CONFIG_VALUE_1=always",
	}, shown(t, "git config", "COPY", `"$COPY"`), shown(t, "export GOPRIVATE"), shown(t, "go install", "TAG", tag))
	return filepath.Join(bin, "repute")
}
