package kubernetes

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	core "k8s.io/api/core/v1"
)

const patience = 3 * time.Minute

func binary(t *testing.T) string {
	t.Helper()
	if given := os.Getenv("REPUTE_TEST_BINARY"); given != "" {
		return given
	}
	path := filepath.Join(t.TempDir(), "repute")
	build := exec.Command("go", "build", "-C", "../..", "-buildvcs=false", "-o", path, "./cmd/repute")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return path
}

// freePorts picks below the range that the system hands out, so that nothing
// takes a port between here and its node's start.
func freePorts(t *testing.T, n int) (ports []int) {
	t.Helper()
	for _, offset := range rand.Perm(5000) {
		listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", 24000+offset))
		if err != nil {
			continue
		}
		check(t, listener.Close())
		if ports = append(ports, 24000+offset); len(ports) == n {
			return ports
		}
	}
	t.Fatal("no port is free")
	return nil
}

// mount makes a pod's volumes, and returns each one's path in the container
// followed by its path here.
func (m manifests) mount(t *testing.T, genesis []byte) (paths []string) {
	t.Helper()
	pod := m.set.Spec.Template.Spec
	for _, mount := range pod.Containers[0].VolumeMounts {
		dir := t.TempDir()
		paths = append(paths, mount.MountPath+"/", dir+"/")
		switch {
		case slices.ContainsFunc(m.set.Spec.VolumeClaimTemplates, func(c core.PersistentVolumeClaim) bool { return c.Name == mount.Name }):
		case slices.ContainsFunc(pod.Volumes, func(v core.Volume) bool { return v.Name == mount.Name && v.ConfigMap.Name == m.genesis.Name }):
			for name := range m.genesis.Data {
				check(t, os.WriteFile(filepath.Join(dir, name), genesis, 0o400))
			}
		default:
			t.Fatalf("there is no volume %s", mount.Name)
		}
	}
	return paths
}

// The pods are played by processes: paths lead to temporary folders, and names
// to loopback.
func TestTheContainersCommandsStartSeedsThatMeetAndPassTheirProbes(t *testing.T) {
	m, program := load(t), binary(t)
	container := m.set.Spec.Template.Spec.Containers[0]
	file := filepath.Join(t.TempDir(), "genesis.json")
	check(t, exec.Command(program, "network", "new", "--preset", "fast", "--out", file).Run())
	genesis, err := os.ReadFile(file)
	check(t, err)

	ports := freePorts(t, len(m.pods()))
	var names []string
	for i, pod := range m.pods() {
		names = append(names, pod+"."+m.set.Spec.ServiceName+":6000", fmt.Sprint("127.0.0.1:", ports[i]))
	}
	var seeds []seed
	for _, port := range ports {
		here := strings.NewReplacer(slices.Concat(names, m.mount(t, genesis),
			[]string{"$(POD_NAME).$(SEED_DOMAIN)", "localhost", "/6000", fmt.Sprint("/", port)})...)
		s := seed{program: program, log: filepath.Join(t.TempDir(), "log")}
		for _, variable := range container.Env {
			s.env = append(s.env, variable.Name+"="+here.Replace(variable.Value))
		}
		var args []string
		for _, arg := range container.Args {
			args = append(args, here.Replace(arg))
		}
		if all := strings.Join(args, " "); strings.Contains(all, m.set.Name) || strings.Contains(all, "$(") {
			t.Fatalf("a name is neither a pod's nor its public one: %s", all)
		}
		s.start(t, append(args, fmt.Sprint("--listen=/ip4/127.0.0.1/tcp/", port), "--api=127.0.0.1:0"))
		seeds = append(seeds, s)
	}
	for _, s := range seeds {
		for _, probe := range []*core.Probe{container.StartupProbe, container.LivenessProbe, container.ReadinessProbe} {
			s.await(t, probe.Exec.Command[1:], func([]byte) bool { return true })
		}
		s.await(t, []string{"status", "--json"}, func(output []byte) bool {
			var status struct{ Peers int }
			return json.Unmarshal(output, &status) == nil && status.Peers == len(seeds)-1
		})
	}
}

type seed struct {
	program, log string
	env          []string
}

func (s seed) start(t *testing.T, args []string) {
	t.Helper()
	log, err := os.Create(s.log)
	check(t, err)
	defer log.Close()
	cmd := exec.CommandContext(t.Context(), s.program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = s.env, log, log
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the context has killed it
}

// await repeats a command until it succeeds with the wanted output.
func (s seed) await(t *testing.T, args []string, wanted func([]byte) bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(300 * time.Millisecond) {
		cmd := exec.CommandContext(t.Context(), s.program, args...)
		cmd.Env = s.env
		output, err := cmd.CombinedOutput()
		if err == nil && wanted(output) {
			return
		}
		if time.Now().After(deadline) {
			log, _ := os.ReadFile(s.log)
			t.Fatalf("%q: %v\n%s\nThe node wrote:\n%s", args, err, output, log)
		}
	}
}
