package dashboardtest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/testnet/internal/browser"
)

// outage puts a proxy before the node that can play a node that is down.
func outage(t *testing.T, n *nodetest.Node) (address string, down *atomic.Bool) {
	target, err := url.Parse(n.OwnerURL)
	must(t, err)
	down = new(atomic.Bool)
	relay := httputil.NewSingleHostReverseProxy(target)
	relay.Transport = &http.Transport{DisableKeepAlives: true}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if down.Load() {
			http.Error(w, "the node is down", http.StatusBadGateway)
			return
		}
		relay.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, down
}

func TestASessionBelongsToOneOriginAndOutlastsAnOutage(t *testing.T) {
	n := still(t, stillNetwork(t), me)
	proxy, down := outage(t, n)
	tab := browser.Open(t)
	o := owner{tab, t, n}

	tab.Go(n.OwnerURL)
	tab.WaitText("#locked", "repute open")
	tab.Click("#locked button")
	tab.Wait(`["Copied", "Selected"].includes(document.querySelector("#locked button").textContent)`)

	link, err := n.Client.DashboardURL(t.Context())
	must(t, err)
	tab.Wait(fmt.Sprintf(`(location.href = %q)`, link))
	tab.WaitText("#balance", "100")
	o.holds("the browser holds no code, cookie or token", fmt.Sprintf(
		`location.hash === "" && document.cookie === "" && !JSON.stringify(localStorage).includes(%q)`, n.Token))

	// Another port is another origin: it has no session, and the code is spent.
	tab.Expect(http.StatusForbidden, proxy+"/v1/dashboard/")
	tab.Go(strings.Replace(link, n.OwnerURL, proxy, 1))
	tab.WaitText("#locked", "has been used")

	// Behind a proxy, every read needs the session.
	link, err = n.Client.DashboardURL(t.Context())
	must(t, err)
	tab.Wait(fmt.Sprintf(`(location.href = %q)`, strings.Replace(link, n.OwnerURL, proxy, 1)))
	tab.WaitText("#balance", "100")
	tab.Expect(http.StatusBadGateway, proxy)
	down.Store(true)
	tab.WaitText("#banner", "not answering")
	o.visit("peers")
	o.sees("Waiting for the node")
	down.Store(false)
	o.sees("No peers yet")
	o.count("#banner *", 0)

	o.holds("a hidden tab asks nothing until it is shown", `import("./dashboard/lib/visit.js").then(async ({poll}) => {
		let runs = 0;
		const stop = new AbortController();
		Object.defineProperty(document, "hidden", {value: true, configurable: true});
		poll(stop.signal, 0, async () => { runs++; });
		await new Promise((next) => setTimeout(next));
		const whileHidden = runs;
		delete document.hidden;
		document.dispatchEvent(new Event("visibilitychange"));
		stop.abort();
		return whileHidden === 0 && runs === 1;
	})`)

	tab.Expect(http.StatusUnauthorized, "/")
	credential := browser.Eval[string](tab, `localStorage.getItem("repute.session")`)
	tab.Click("#sign-out")
	tab.WaitText("#locked", "signed out")
	o.holds("signing out ends the session at the node", fmt.Sprintf(
		`fetch("v1/dashboard/session", {headers: {Authorization: "Bearer %s"}}).then((answer) => answer.status === 401)`, credential))

	tab.Go(n.OwnerURL)
	tab.WaitText("#balance", "100")
	n.RestartAPI()
	tab.WaitText("#locked", "Your session has ended")
}
