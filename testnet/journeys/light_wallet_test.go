package journeys

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/signin/forward/visitor"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet/internal/browser"
)

// sends has a node act without waiting, and returns the event's CID.
func (p *peer) sends(args ...string) string {
	p.w.Helper()
	return decode[struct{ CID string }](p.run(append(args, "--no-wait", "--json")...)).CID
}

// The phone is a device of the founder, and so has credits, trust and membership at once.
func TestALightWalletActsAndSeesItFinalAfterARestart(t *testing.T) {
	t.Parallel()
	w := found(t, 1, "checkpoint_blocks=2", "reward_delay_blocks=1", "dividend_seconds=86400",
		"sigPeriod=0", "sigValidity=86400", "msValidity=86400", "idtyWindow=86400")
	founder, phone, ada := w.founders[0], w.joinLight("phone"), w.joinLight("ada")
	phone.awaits([]string{"health"}, "ready")
	founder.run("device", "add", phone.run("device", "request", founder.words, "--role", "active").saved(), "--yes").succeeds()
	invitation := strings.TrimSpace(founder.run("sponsor", "invite").succeeds().stdout)
	ada.awaits([]string{"sponsor", "redeem", invitation}, "final by block")

	t.Log("A light node names the rule that an act breaks, and waits for one that breaks none.")
	ada.run("transfer", founder.words, "1", "--yes").fails(exitFailure, "as of the final block", "credits")
	ada.run("wot", "declare", "Ada").succeeds("final by block")
	phone.awaits([]string{"wot", "status", "ada"}, "candidate")

	t.Log("The phone acts, and is killed before anything is final.")
	sent := []string{
		phone.sends("transfer", ada.words, "2.5", "--yes"),
		phone.sends("vouch", ada.words, "--yes"),
		phone.sends("trust", "rate", ada.words, "7"),
		phone.sends("wot", "certify", "Ada", "--yes"),
	}
	phone.Kill()
	phone.startWith("--light", "--no-register", "--network", w.genesis, "--bootstrap", founder.Address)
	for _, cid := range sent {
		phone.awaits([]string{"event", cid}, "final", phone.did)
	}
	founder.run("vouches", ada.words).succeeds(sent[1])
	founder.run("trust", "show", ada.words).succeeds("+7")
	phone.run("vouch", ada.words, "--yes").fails(exitFailure, "already")
	phone.run("vouches").succeeds("Budget, general", "can't list")
	phone.run("trust", "show").succeeds("a founder", "can't list")
	phone.run("device", "list").succeeds("active")
	phone.run("key", "rotate").fails(exitFailure, "full node")
	ada.awaits([]string{"wot", "status"}, "member", "Membership ends")

	t.Log("Ada was paid once, and can't spend again what is on its way.")
	if c := decode[wire.Credits](ada.run("credits", "--json")); c.Spendable != "2.5" {
		t.Fatalf("she has %+v", c)
	}
	ada.sends("transfer", founder.words, "2", "--yes")
	ada.run("transfer", founder.words, "2", "--yes").fails(exitFailure, "as of the final block", "0.5")

	t.Log("She holds a credential and presents it.")
	made := decode[wire.NewCredential](founder.run("credential", "issue", ada.words, "--class", "kyc", "--claim", "name=Ada", "--json"))
	held := decode[wire.HeldCredential](ada.run("credential", "add", w.file("credential.txt", []byte(made.Credential)), "--json"))
	ada.run("credential", "list").succeeds("kyc")
	shown := filepath.Join(t.TempDir(), "shown.txt")
	ada.run("credential", "present", held.ID, "--disclose", "name", "--audience", "shop", "--nonce", "0123456789abcdef", "--out", shown).succeeds()
	phone.run("credential", "verify", shown, "--audience", "shop", "--nonce", "0123456789abcdef").succeeds("Ada")

	link := strings.TrimSpace(ada.run("open", "--print").succeeds().stdout)
	t.Run("dashboard", func(t *testing.T) { browseLightWallet(t, link, founder.words) })

	t.Log("Her node gates a site by forward auth, until she revokes herself.")
	site := ada.startDemo()
	v := visitor.New(t)
	v.SignIn(site, ada.key()).Shows(t, http.StatusOK, "Welcome in")
	statement := filepath.Join(t.TempDir(), "revocation.txt")
	ada.run("revocation", "prepare", "--out", statement).succeeds()
	ada.run("revocation", "publish", statement, "--yes").succeeds("is revoked")
	founder.run("authenticate", ada.did).fails(exitDenied)
	if page := v.Get(site); strings.Contains(page.Body, "Welcome in") {
		t.Error("the gate still lets a revoked identity in")
	}
}

// browseLightWallet fails at any request that a light node does not serve.
func browseLightWallet(t *testing.T, link, payee string) {
	tab := browser.Open(t)
	tab.Expect(http.StatusServiceUnavailable, "/") // proofs may come too late on a slow machine
	tab.Go(link)
	for _, page := range [][2]string{
		{"keys", "Revocation statement"}, {"wallet", "kyc"}, {"vouches", "Budget for"},
		{"trust", "Capabilities"}, {"wot", "never renews"}, {"credits", "Spendable"},
	} {
		tab.Click(`a[href="#/` + page[0] + `"]`)
		tab.WaitText("main", page[1])
	}
	tab.Type("#transfer [name=to]", payee)
	tab.Type("#transfer [name=amount]", "0.5")
	tab.Click("#transfer [name=sure]")
	tab.Wait(`!!document.querySelector('a[href^="#/event/"]') || (document.querySelector("#transfer button").click(), false)`)
	tab.Click(`a[href^="#/event/"]`)
	tab.WaitText("main pre", "transfer")
}
