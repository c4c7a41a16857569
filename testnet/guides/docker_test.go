//go:build unix

package guides

import (
	"cmp"
	"crypto/rand"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/testnet/testbin"
)

// dockerUser returns a person who can reach the engine, and their Compose command.
func (g *guide) dockerUser() (*person, string) {
	if runtime.GOOS != "linux" || exec.Command("docker", "info").Run() != nil {
		outside.Missing(g, "install and start Docker Engine, on Linux")
	}
	p := g.newPerson(".repute")
	p.env = append(p.env, "COMPOSE_HTTP_TIMEOUT=300", "DOCKER_CONFIG="+cmp.Or(os.Getenv("DOCKER_CONFIG"), filepath.Join(os.Getenv("HOME"), ".docker")))
	for _, variable := range os.Environ() {
		if strings.HasPrefix(variable, "DOCKER_") {
			p.env = append(p.env, variable)
		}
	}
	for _, compose := range []string{"docker compose", "docker-compose"} {
		if _, err := p.try(compose + " version"); err == nil {
			return p, compose
		}
	}
	outside.Missing(g, "install Docker's compose plugin, or docker-compose")
	return nil, ""
}

// undoes runs a line when the test ends, in the present folder.
func (p *person) undoes(line string) {
	dir := p.g.dir
	p.g.Cleanup(func() {
		p.g.dir = dir
		if _, err := p.try(line); err != nil {
			p.g.Error(err)
		}
	})
}

// buildImage runs `make image` at the top of the repository.
func buildImage(g *guide) {
	p, _ := g.dockerUser()
	name := "repute-guide-" + strings.ToLower(rand.Text())
	g.permit("make")
	g.let("NAME", name)
	g.dir, p.env = root, goEnv()
	// Go does not link again what it finds up to date.
	p.does(`mkdir -p .bin/image && cp "` + testbin.Path(g) + `" .bin/image/repute`)
	p.runs("make image")
	p.undoes("docker rmi " + name)
	p.does("docker run --rm --network none", name, "version")
}

func testnets(g *guide) {
	g.leave("go test -count=1 -v -run EightContainers ./testnet/compose", "testnet/compose", "TestEightContainersHealASplitAndRestartWithoutPenalty")
	p, compose := g.dockerUser()
	top := g.dir
	g.permit("docker", "make")
	g.let("docker compose", compose)
	g.let("--nodes 8", "--nodes 2 --port 0")
	p.runs("repute testnet compose")
	p.does("cp -R net spare") // `make testnet-down` deletes the folder, but not the image
	p.undoes(compose + " -f spare/docker-compose.yml down --volumes --rmi all --timeout 0")
	p.runs("cd net", "docker compose up")
	g.let("127.0.0.1:5102", find(g.T, `(127\.0\.0\.1:\d+)`, p.runs("docker compose port")))
	g.let("http://127.0.0.1:5102", "http://"+g.values["127.0.0.1:5102"])
	p.api = g.values["http://127.0.0.1:5102"]
	p.sees("/readyz", "")
	p.runs("repute status", "docker compose exec")
	p.does("repute health --api", p.api)
	if answer := p.runs("curl"); !strings.Contains(answer, `"height"`) {
		g.Errorf("curl printed %s", answer)
	}

	name := find(g.T, `COMPOSE_PROJECT_NAME=(\S+)`, g.read(".env")) + "-alone"
	g.let("repute:local", find(g.T, `image: "?([^"\s]+)`, g.read("docker-compose.yml")))
	g.let("-v repute:/data", "--name "+name+" -v "+name+":/data")
	g.let("-p 6000:6000", "-p 127.0.0.1::6000")
	g.dir = top
	p.undoes("docker rm -f " + name + "; docker volume rm -f " + name)
	p.runs("docker run")
	p.awaits("docker logs "+name, "Repute is running")
	p.does("docker kill", name)
	g.dir = filepath.Join(top, "net")
	p.runs("docker compose down")

	// Building the image and the program again would cost two more links, so
	// make resumes the testnet from above.
	g.dir = top
	g.checkout()
	g.let("make testnet", "make -o image TESTNET_DIR=net testnet")
	p.runs("make testnet ", "make testnet-down")
}
