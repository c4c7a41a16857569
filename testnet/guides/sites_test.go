//go:build unix

package guides

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/testnet/testbin"
)

const demoReady = "Ctrl-C stops it"

// checkout makes the guide's folder look like the repository after `make build`.
func (g *guide) checkout() {
	g.Helper()
	top, err := filepath.Abs(root)
	must(g.T, err)
	for _, name := range []string{"Makefile", "testnet"} {
		must(g.T, os.Symlink(filepath.Join(top, name), filepath.Join(g.dir, name)))
	}
	must(g.T, os.Symlink(testbin.Path(g), filepath.Join(g.dir, "repute")))
}

func readme(g *guide) {
	g.checkout()
	g.permit("make")
	g.let("make run", "make -o build run") // the binary under test is that build
	user, friend := g.newPerson(".repute"), g.newPerson(".repute")
	user.starts("make run")
	g.leaveToCI("make test")
	friend.startNode("repute run --no-register --no-mine")
	user.awaitRegistration()
	g.let("HOST:6000", friend.address())
	g.let("did:key:zDn…", user.did)
	g.let("http://127.0.0.1:5001", user.api)
	user.runs("./repute open", "./repute me", "./repute authenticate")
	if _, err := exec.LookPath("curl"); err != nil {
		outside.Missing(g.T, "install curl")
	}
	if answer := user.runs("curl"); !strings.Contains(answer, `"authenticated":true`) {
		g.Errorf("curl printed %s", answer)
	}
	user.runs("./repute connect")
	user.does("repute pow solve --bits 8", strings.Repeat("0", 64))
	g.leave(g.inline("./repute testnet up"), "cmd/repute", "TestTestnetShowsBalancesAndCleansUpOnCtrlC")

	owner := g.newPerson(".repute-dev")
	owner.starts("./repute run --dev")
	owner.serves("./repute demo", demoReady)
	owner.runsTheRest()
}

func addASite(g *guide) (owner *person) {
	owner = g.newPerson(".repute")
	owner.starts("repute run")
	owner.runsTheRest()
	return owner
}

func forwardAuth(g *guide) { addASite(g) }

func signingIn(g *guide) {
	g.let(`NAME\|CLIENT_ID`, "forum")
	addASite(g).runsInline("repute app list", "repute app remove")
}

func choosingAPolicy(g *guide) {
	owner := g.newPerson(".repute")
	owner.runsTheRest()
	owner.does("repute testnet attack --scenario flood --days 1 --honest 50 --hash-rate 1000 --policy authenticated")
}

func anonymousSignIn(g *guide) {
	owner := g.newPerson(".repute-dev")
	owner.starts("repute run --dev")
	owner.serves("repute demo", demoReady)
	owner.runsTheRest()
}

func visitors(g *guide) {
	provider, visitor, _, _ := g.founders()
	const callback = "https://garden.example/callback"
	client := field(g.T, "client_id", provider.does("repute app add garden --json --redirect", callback))
	browser := &http.Client{Timeout: patience, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := browser.Get(provider.public + "/oidc/authorize?response_type=code&scope=openid&client_id=" + client + "&redirect_uri=" + callback)
	must(g.T, err)
	defer response.Body.Close()
	page, err := response.Location()
	must(g.T, err)
	g.let("https://id.example/signin/w4tq6zkx2mhn5vbd7rcy3jfa2e", page.String())
	visitor.runs("repute login")

	mover := g.resident()
	mover.does("repute key new --data browser && cp browser/identity.pem repute-key-saved.pem && cp", g.town.genesis, "club.json")
	g.let("seed.example.org:6000", g.town.seed)
	mover.runs("repute key import")
	mover.starts("repute run")
}

func tokens(g *guide) {
	issuer, holder, _, _ := g.founders()
	g.let("https://id.example", issuer.public)
	issuer.runs("repute token offer")
	holder.runs("repute token terms", "repute token get")
	g.let("ID", field(g.T, "id", holder.does("repute token list --json")))
	holder.runs("repute token export")
	g.let("did:key:…", field(g.T, "key", g.read("token.json")))
	g.newPerson(".repute").runsTheRest()

	g.let("ID", field(g.T, "id", find(g.T, `(\{[^{}]*"ready")`, holder.does("repute token list --json"))))
	g.let("repute token forget", "repute token forget "+g.values["ID"])
	holder.runsInline("repute token redeem ID", "repute token forget")
}

func lightNode(g *guide) {
	_, _, cat, _ := g.founders()
	owner := g.newPerson(".repute")
	g.let("JOIN_STRING", g.town.join)
	g.let("--public 127.0.0.1:8080", "--public 127.0.0.1:0")
	g.let("IDENTITY", cat.did)
	owner.starts("repute run")
	cat.sees("/v1/identities/"+owner.did, `"authenticated":true`)
	cat.does("repute transfer", owner.did, "10")
	owner.sees("/v1/credits/"+owner.did, `"spendable":"10"`)
	owner.runsTheRest()
}
