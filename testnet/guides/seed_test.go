//go:build unix

package guides

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/repute-net/repute/chain/outside"
)

func seedNode(g *guide) {
	_, seed, _, _ := g.founders()
	g.permit("make", "sudo")
	build := exec.CommandContext(g.Context(), "sh", "-c", g.fill("make build"))
	build.Dir, build.Env = root, goEnv()
	if output, err := build.CombinedOutput(); err != nil {
		g.Fatalf("make build: %v\n%s", err, output)
	}
	installService(g)

	g.let("sudo -u repute repute", "repute")
	g.let("/var/lib/repute", filepath.Join(seed.home, ".repute"))
	seed.runs("sudo -u repute repute doctor")
	g.let("repute:5f1c…@/dns/seed1.example.org/tcp/6000/p2p/12D3KooW…", find(g.T, `(repute:\w+@\S+)`, seed.runs("sudo -u repute repute status")))
	joiner := g.resident()
	joiner.starts("repute run")
	joiner.awaitRegistration()
}

// installService runs the lines that change a machine in a root of their own.
// No systemd runs there, so the unit is enabled and not started.
func installService(g *guide) {
	machine := g.TempDir()
	for _, dir := range []string{"usr/local/bin", "etc/systemd/system"} {
		must(g.T, os.MkdirAll(filepath.Join(machine, dir), 0o755))
		g.let("/"+dir+"/", filepath.Join(machine, dir))
	}
	for name, line := range map[string]string{"passwd": "root:x:0:0::/root:/bin/sh", "group": "root:x:0:", "shadow": "root:*:::::::"} {
		must(g.T, os.WriteFile(filepath.Join(machine, "etc", name), []byte(line+"\n"), 0o600))
	}
	g.let("sudo install", "install")
	g.let("sudo useradd", "useradd --prefix "+machine)
	g.let("/usr/sbin/nologin", "/usr/sbin/nologin")
	g.let("/var/lib/repute", filepath.Join(machine, "var/lib/repute"))
	g.let("-o repute", `-o "$(grep ^repute: `+machine+`/etc/passwd | cut -d: -f3)"`)
	g.let("sudo systemctl enable --now", "systemctl --root="+machine+" enable")
	var lines []string
	for _, prefix := range []string{"sudo install repute", "sudo useradd", "sudo install -d", "sudo install -m", "sudo systemctl"} {
		lines = append(lines, g.fill(prefix))
	}
	g.Run("the service", func(t *testing.T) {
		if _, err := exec.LookPath("systemctl"); err != nil || runtime.GOOS != "linux" || os.Geteuid() != 0 {
			outside.Missing(t, "run as root on Linux, with systemctl installed")
		}
		for _, line := range lines {
			cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
			cmd.Dir = root
			if output, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%s: %v\n%s", line, err, output)
			}
		}
		_, err := os.Lstat(filepath.Join(machine, "etc/systemd/system/multi-user.target.wants/repute.service"))
		must(t, err)
	})
}
