package dashboardtest

import (
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/signin/oidc"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/testnet/internal/browser"
)

// One browser plays every part in turn, because starting one is the slow step.
func TestEveryActionOfTheDashboardWorksOnRealNodes(t *testing.T) {
	genesis := stillNetwork(t)
	n, newcomer := still(t, genesis, me), still(t, genesis, stranger)
	nodetest.Eventually(t, "the node claims presence", func() bool { return n.Pool().Len() == 1 })
	tab := browser.Open(t)
	// The test asks each of these for something impossible, and reads the refusal.
	for _, route := range []string{"/api/mine", "/api/challenge", "/api/sync", "/v1/verdict", "/v1/apps"} {
		tab.Expect(http.StatusBadRequest, route)
	}

	o := enter(t, tab, n)
	o.WaitText("#balance", "100")
	o.sees(me.Public().DID())
	mining(o)
	challenges(o)
	directory(o)
	explorer(o)
	policies(o)
	applications(o)
	approving(o)
	logs(o)
	o.visit("doctor")
	o.count("#page tbody tr", len(diagnosis(o).Checks))
	o.send("verify")
	o.answered("verify", "The chain is sound")
	phone(o)
	joining(enter(t, tab, newcomer), n)
}

func diagnosis(o owner) wire.Diagnosis {
	found, err := o.node.Client.Doctor(o.t.Context())
	must(o.t, err)
	return found
}

func mining(o owner) {
	o.visit("mempool")
	o.WaitText("#page tbody", "Presence")
	o.send("mine")
	o.answered("mine", "Mining has started")
	o.sees("Nothing is waiting")
	o.WaitText("#pulse", "Block 1 ")
	o.send("mine")
	o.answered("mine", "nothing to mine")
}

func challenges(o owner) {
	n := o.node
	// Alice's claim is still pending, so the node's scheduler can't pick her first.
	claim := submit(o.t, n, alice, reputation.PresenceDraft(true))
	o.visit("challenges")
	o.send("challenge", "target", me.Public().DID())
	o.answered("challenge", "can't challenge itself")
	o.send("challenge", "target", alice.Public().DID())
	o.answered("challenge", "Sent challenge")
	o.sees("The target has yet to answer.")

	submit(o.t, n, bob, reputation.ChallengeDraft(&n.Genesis().Params, me.Public(), [32]byte{1}))
	o.sees("the answer waits for a block")
	n.Confirm(o.t)
	o.sees("This node answered in time and earned 10.")
	o.Click(`button[value=Issued]`)
	o.count("#page tbody tr", 1)
	o.WaitText("#page tbody", "Pending")
	nodetest.Eventually(o.t, "a goodbye would be newer than the claim", func() bool { return time.Now().Unix() > claim.IssuedAt })
	submit(o.t, n, alice, reputation.PresenceDraft(false))
	n.Confirm(o.t)
	o.sees("The target gave up presence")

	o.visit("overview")
	o.WaitText("#balance", "110")
	o.WaitText("#page tbody", "Solved a challenge")
	o.Click(`button[value=Hour]`)
	o.Wait(`document.querySelector(".plot svg").ariaLabel.includes("between 100 and 110")`)
	o.Wait(`document.querySelector(".plot svg").dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"}))`)
	o.WaitText("figcaption", "110 on ")
}

func directory(o owner) {
	o.visit("identities")
	o.count("#page tbody tr", 25)
	o.Click("#next")
	o.count("#page tbody tr", founders-25)
	o.Click("#previous")
	o.count("#page tbody tr", 25)

	o.send("authenticate", "pubkey", me.Public().Hex())
	o.answered("authenticate", "Authenticated, with a balance of 110")
	o.send("authenticate", "pubkey", stranger.Public().DID())
	o.answered("authenticate", "not registered")

	o.send("search", "q", hostile)
	o.seesAsText("#page .empty")
	o.send("search", "q", alice.Public().Hex()[10:30])
	o.count("#page tbody tr", 1)
	o.Click(link(alice.Public()))
	o.sees(alice.Public().Hex())
	o.Click("#to-challenge")
	o.Wait(fmt.Sprintf(`document.querySelector("[name=target]")?.value === %q`, alice.Public().DID()))
}

func explorer(o owner) {
	claim := submit(o.t, o.node, bob, reputation.PresenceDraft(true))
	height := o.node.Confirm(o.t).Header.Height
	for range 14 {
		o.node.Confirm(o.t)
	}
	o.visit("blocks")
	o.count("#page tbody tr", 15)

	// A refresh that adds a row leaves the focus and the selection where they are.
	o.Wait(`(window.held = document.querySelector("#page tbody a"), held.focus(), getSelection().selectAllChildren(held), true)`)
	o.node.Confirm(o.t)
	o.WaitText("#page tbody tr:first-child td:first-child", fmt.Sprint(height+15))
	o.holds("a refresh keeps focus and selection", fmt.Sprintf(`document.activeElement === held && String(getSelection()) === "%d"`, height+14))

	o.Click("#next")
	o.count("#page tbody tr", int(height)+1)
	o.Click("#previous")
	o.count("#page tbody tr", 15)
	o.send("find", "ref", fmt.Sprint(height))
	o.sees("Main chain")
	o.Click(link(claim.ID()))
	o.sees(`"online": true`)
	o.visit("blocks")
	o.send("find", "ref", claim.ID().String())
	o.sees("Confirmed")
}

func policies(o owner) {
	o.visit("policy")
	o.send("check", "policy", "balance >= 110")
	o.answered("check", "Allowed")
	o.send("check", "who", alice.Public().DID())
	o.answered("check", "Denied")
	o.answered("check", "What would help")
	o.send("check", "policy", "balance >=")
	o.answered("check", "column")
}

func applications(o owner) {
	o.visit("apps")
	o.sees("No application")
	o.send("add", "label", "forum", "redirects", "javascript:alert(1)")
	o.count("#add .note.bad", 1)
	o.send("add", "label", hostile, "redirects", "https://forum.example.org/a\nhttps://forum.example.org/b", "policy", "solved > 0")
	o.answered("add", "Client secret")
	o.seesAsText(".app h2")
	o.WaitText(".app", "https://forum.example.org/b")
	o.WaitText(".app", "solved > 0")
	o.Click(".app .card-head button")
	o.send("remove")
	o.sees("No application")
}

// beginSignIn does what a site's visitor does, and returns the sign-in page's address.
func beginSignIn(o owner, name, policy string) string {
	const redirect = "https://forum.example.org/callback"
	app, err := o.node.Client.AddApp(o.t.Context(), wire.AppRequest{Name: name, Policy: policy, RedirectURIs: []string{redirect}})
	must(o.t, err)
	jar, err := cookiejar.New(nil)
	must(o.t, err)
	visitor := &http.Client{Jar: jar, Transport: &http.Transport{DisableKeepAlives: true}, CheckRedirect: func(r *http.Request, _ []*http.Request) error {
		if !strings.HasPrefix(r.URL.String(), o.node.PublicURL+"/") {
			return fmt.Errorf("the node sent the visitor away, to %s", r.URL)
		}
		return nil
	}}
	query := url.Values{"client_id": {app.ClientID}, "redirect_uri": {redirect}, "response_type": {"code"}, "scope": {"openid"}}
	page, err := visitor.Get(o.node.PublicURL + oidc.AuthorizePath + "?" + query.Encode())
	must(o.t, err)
	must(o.t, page.Body.Close())
	return page.Request.URL.String()
}

func approving(o owner) {
	o.visit("signin")
	o.send("preview", "url", beginSignIn(o, "elite", "balance >= 500"))
	o.sees("elite")
	o.send("approve")
	o.answered("approve", "Denied")

	o.send("preview", "url", beginSignIn(o, hostile, "authenticated"))
	o.seesAsText(".question")
	o.WaitText("#asker", "https://forum.example.org")
	o.send("approve")
	o.answered("approve", "Approved")
}

func logs(o owner) {
	o.visit("logs")
	o.WaitText("#log", "solved a challenge")
	o.node.Log.Warn(hostile)
	o.seesAsText("#log")
	o.Type("[name=filter]", "PWNED")
	o.count("#log li", 1)
	o.node.Log.Info("pwned, and harmless")
	o.count("#log li", 2)
	o.Click("button[value=Problems]")
	o.count("#log li", 1)
	o.Click("button[value=Paused]")
	o.count("button[value=Paused][aria-pressed=true]", 1)
	o.node.Log.Error("pwned during the pause")
	o.Click("button[value=Live]")
	o.count("#log li", 2)
}

func phone(o owner) {
	o.Size(360, 740)
	for _, page := range browser.Eval[[]string](o.Tab, `[...document.querySelectorAll("nav a")].map((a) => a.hash.slice(2))`) {
		o.Click("#menu")
		o.visit(page)
		o.count(".loading", 0)
		o.holds(page+" fits a phone", `document.documentElement.scrollWidth <= innerWidth`)
	}
	o.Size(1280, 800)
}

func joining(o owner, other *nodetest.Node) {
	o.sees("Not registered")
	o.visit("peers")
	o.WaitText("#join", o.node.Genesis().HexID())
	o.send("sync")
	o.answered("sync", "no peers")
	o.Type("#connect input", other.Host().Addrs()[0])
	o.Press("\r")
	o.answered("connect", "Connected to")
	o.count("#page tbody tr", 1)
	o.send("sync")
	o.answered("sync", "comparing chains")
	o.WaitText("#pulse", fmt.Sprintf("Block %d ", other.Chain().Head().Header.Height))

	o.visit("overview")
	o.send("register")
	o.answered("register", "Registration has started")
	nodetest.Eventually(o.t, "the registration is pending", func() bool {
		for _, e := range o.node.Pool().Pending() {
			if e.Type == reputation.TypeRegister {
				return true
			}
		}
		return false
	})
	o.node.Confirm(o.t)
	o.WaitText("#balance", "100")
}
