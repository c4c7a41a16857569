// Package dashboardtest drives the dashboard in a browser, against real nodes.
package dashboardtest

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/testnet/internal/browser"
)

// founders fill more than one page of the directory.
const founders = 30

// hostile would make an element, and break the page's policy, if it were ever
// read as markup. It has no space, at which the log's page would split it.
const hostile = `<img/id='pwned'/src='x'/onerror='alert(1)'>`

var me, alice, bob, stranger = forge.Key(1), forge.Key(2), forge.Key(3), forge.Key(5000)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stillNetwork is one on which nothing runs out or is earned back in a test's time.
func stillNetwork(t *testing.T) *params.Genesis {
	t.Helper()
	return nodetest.Genesis(t, founders, "challenge_interval_seconds=86400", "challenge_window_seconds=3600",
		"max_drift_seconds=3600", "decay_tick_seconds=86400", "block_seconds=15")
}

// still starts a node whose chain moves only when it is told to mine.
func still(t *testing.T, genesis *params.Genesis, key *identity.PrivateKey) *nodetest.Node {
	t.Helper()
	return nodetest.Start(t, nodetest.Options{Genesis: genesis, Key: key, NoRegister: true, NoMine: true})
}

func submit(t *testing.T, n *nodetest.Node, key *identity.PrivateKey, draft event.Draft) *event.Event {
	t.Helper()
	signed := n.Sign(t, key, draft)
	_, err := n.Submit(t.Context(), signed.Bytes())
	must(t, err)
	return signed
}

// owner is a node's owner in front of its dashboard.
type owner struct {
	*browser.Tab
	t    *testing.T
	node *nodetest.Node
}

// enter does what `repute open` does.
func enter(t *testing.T, tab *browser.Tab, n *nodetest.Node) owner {
	t.Helper()
	link, err := n.Client.DashboardURL(t.Context())
	must(t, err)
	tab.Go(link)
	tab.WaitText("h1", "Overview")
	return owner{tab, t, n}
}

// visit goes to a page by the menu.
func (o owner) visit(page string) {
	o.t.Helper()
	item := fmt.Sprintf(`nav a[href="#/%s"]`, page)
	o.Click(item)
	o.Wait(fmt.Sprintf(`document.querySelector(%q).ariaCurrent === "page"`, item))
}

// send fills in a form's fields, given as name and text, and submits it.
func (o owner) send(form string, fields ...string) {
	o.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		o.Type(fmt.Sprintf("#%s [name=%s]", form, fields[i]), fields[i+1])
	}
	o.Click(fmt.Sprintf("#%s > form > button:not([aria-busy])", form))
}

func (o owner) answered(form, text string) {
	o.t.Helper()
	o.WaitText("#"+form+" > .answer", text)
}

func (o owner) sees(text string) {
	o.t.Helper()
	o.WaitText("#page", text)
}

func (o owner) count(selector string, want int) {
	o.t.Helper()
	o.Wait(fmt.Sprintf(`document.querySelectorAll(%s).length === %d`, strconv.Quote(selector), want))
}

func (o owner) holds(what, js string) {
	o.t.Helper()
	if !browser.Eval[bool](o.Tab, js) {
		o.t.Errorf("it is not so that %s", what)
	}
}

// seesAsText waits for the hostile text, and checks that it made no element.
func (o owner) seesAsText(selector string) {
	o.t.Helper()
	o.WaitText(selector, hostile)
	o.holds("hostile text stays text", `document.getElementById("pwned") === null`)
}

// link selects the links whose address ends in subject.
func link(subject fmt.Stringer) string {
	return fmt.Sprintf(`#page a[href$=%q]`, subject.String()[len(subject.String())-20:])
}
