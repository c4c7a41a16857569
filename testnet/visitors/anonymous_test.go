package visitors

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client/gate"
	"github.com/repute-net/repute/node/signin/forward/visitor"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/internal/browser"
)

const modestBar = "authenticated && balance >= 5"

func TestOneIdentitySignsInAnonymouslyToTwoSites(t *testing.T) {
	front := newRecorder(t)
	provider := startNode(t, "--dev", "--public", "127.0.0.1:0", "--public-url", front.URL, "--log-level", "debug")
	front.relayTo(t, provider)
	joining := []string{"--network", provider.Dir.GenesisFile(), "--bootstrap", provider.Address}
	wallet := startNode(t, append(joining, "--no-mine")...)
	lightWallet := startNode(t, append(joining, "--light")...)
	lightGate := startNode(t, append(joining, "--light", "--no-register", "--public", "127.0.0.1:0")...)
	// The commitments reach a checkpoint while the other tests run.
	t.Parallel()

	forum := startParty(t, provider, wire.AppRequest{Name: "Forum", Policy: modestBar, Anonymous: true})
	wiki := startGuarded(t, provider, "--policy", modestBar)
	awaitLeaf(t, wallet, wiki)
	tab := browser.Open(t)
	data := "--data=" + string(wallet.Dir)
	var pages []string
	open := func(site string) string {
		tab.Go(site)
		tab.WaitText("#anonymous", "needs a node")
		if browser.Eval[bool](tab, `document.querySelector("#use-key").checkVisibility()`) {
			t.Error("the page offers a key in the browser")
		}
		pages = append(pages, strings.TrimPrefix(tab.Text("#command"), "repute login "))
		return pages[len(pages)-1]
	}
	signIn := func(site string) string {
		wantText(t, repute(t, "y\n", 0, "login", open(site), data),
			modestBar, "Identities that meet it", "Warning: only", "unsafe", "Sign in to "+site+" anonymously?", "Approved")
		return subject(tab)
	}

	atForum, atWiki := signIn(forum.url), signIn(wiki)
	if again := signIn(forum.url); again != atForum {
		t.Errorf("the forum knew %s, and now sees %s", atForum, again)
	}
	tab.Go(wiki + gate.SignOutPath)
	tab.Click("button")
	tab.WaitText("body", "signed out")
	approveInDashboard(t, tab.NewTab(), wallet, open(wiki))
	if again := subject(tab); again != atWiki {
		t.Errorf("the wiki knew %s, and now sees %s", atWiki, again)
	}
	key, network := secretsOf(t, wallet)
	if secret := anon.Secret(key.Secret()); atForum == atWiki ||
		atForum != secret.Nullifier(network, forum.url).String() || atWiki != secret.Nullifier(network, wiki).String() {
		t.Errorf("%s and %s are not the identity's two nullifiers", atForum, atWiki)
	}

	club := startGuarded(t, provider, "--policy", "balance >= 100000")
	wantText(t, repute(t, "", 3, "login", open(club), data), "can't sign in", "100000 is needed")
	if proofs := strings.Count(front.received(), wire.ThresholdProofKind); proofs != 4 {
		t.Errorf("the provider received %d proofs for 4 sign-ins", proofs)
	}
	anonymously := front.received()

	// Someone else signs in by name, to show that these searches find a name.
	named := startSite(t, provider, "Named", "authenticated")
	wantText(t, repute(t, "", 0, "login", named.visit(tab), "--yes", "--data", string(provider.Dir)), "names you")
	subject(tab)

	shop := startGuarded(t, lightGate, "--keys", awaitLeaf(t, lightWallet, wiki).Keys)
	awaitAllowed(t, lightGate, provider.DID)
	guest := visitor.New(t)
	page := guest.Begin(shop)
	repute(t, "", 0, "login", page, "--yes", "--data", string(lightWallet.Dir))
	lightKey, _ := secretsOf(t, lightWallet)
	guest.Finish(page).Shows(t, http.StatusOK, welcome+anon.Secret(lightKey.Secret()).Nullifier(network, shop).String())

	provider.Kill()
	stored := signInRecords(t, provider, network)
	wantText(t, front.received(), provider.DID)
	wantText(t, stored, provider.DID, atForum)
	logged := signInLog(t, provider, append(pages, atForum, atWiki, forum.url, wiki))
	for _, name := range spellings(key, network) {
		for place, text := range map[string]string{"received": anonymously, "stored": stored, "logged": logged} {
			if strings.Contains(text, name) {
				t.Errorf("the provider %s %q", place, name)
			}
		}
	}
}

// recorder is a proxy that keeps every request to a provider, whole.
type recorder struct {
	*httptest.Server
	mu       sync.Mutex
	requests bytes.Buffer
	relay    http.Handler
}

func newRecorder(t *testing.T) *recorder {
	r := &recorder{}
	r.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		dump, _ := httputil.DumpRequest(request, true) // it fails if the browser has left
		r.mu.Lock()
		r.requests.Write(dump)
		relay := r.relay
		r.mu.Unlock()
		relay.ServeHTTP(w, request)
	}))
	t.Cleanup(r.Close)
	return r
}

var publicAddress = regexp.MustCompile(`Public\D+(127\.0\.0\.1:\d+)`)

func (r *recorder) relayTo(t *testing.T, provider *testnet.Process) {
	var address []string
	await(t, "the provider names its public listener", func() error {
		output, err := os.ReadFile(provider.OutputFile())
		if address = publicAddress.FindStringSubmatch(string(output)); address == nil {
			return fmt.Errorf("not in %s (%w)", output, err)
		}
		return nil
	})
	r.mu.Lock()
	defer r.mu.Unlock()
	r.relay = httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: address[1]})
}

func (r *recorder) received() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.requests.String()
}

func await(t *testing.T, what string, done func() error) {
	t.Helper()
	deadline := time.Now().Add(2 * patience)
	for err := done(); err != nil; err = done() {
		if time.Now().After(deadline) {
			t.Fatalf("waiting until %s: %v", what, err)
		}
		time.Sleep(250 * time.Millisecond)
	}
}

// startGuarded serves a site behind anonymous forward auth, and returns its origin.
func startGuarded(t *testing.T, provider *testnet.Process, flags ...string) string {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	origin := "http://" + server.Listener.Addr().String()
	add := []string{"app", "add", origin, "--origin", origin, "--anonymous", "--data", string(provider.Dir)}
	wantText(t, repute(t, "", 0, append(add, flags...)...), "anonymous", "unsafe")
	apps, err := provider.Client.Apps(t.Context())
	must(t, err)
	g, err := gate.New(gate.Config{Node: apps[0].Issuer, Origin: origin})
	must(t, err)
	t.Cleanup(g.Close)
	// The icon is unguarded, so that its 401 does not fail the browser's console.
	mux := http.NewServeMux()
	mux.HandleFunc("/favicon.ico", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })
	mux.Handle("/", g.Protect(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, welcome+r.Header.Get(wire.SubjectHeader))
	})))
	server.Config.Handler = mux
	server.Start()
	return origin
}

// awaitLeaf waits until a wallet can answer a guarded site, and returns its terms.
func awaitLeaf(t *testing.T, wallet *testnet.Process, site string) *wire.AnonymousTerms {
	t.Helper()
	page := visitor.New(t).Begin(site)
	var preview wire.LoginPreview
	await(t, "the wallet's leaf is in a tree", func() (err error) {
		if preview, err = wallet.Client.PreviewLogin(t.Context(), page); err == nil && !preview.Crowd.Meets {
			err = fmt.Errorf("%v", preview.Crowd.Reasons)
		}
		return err
	})
	return preview.Anonymous
}

func approveInDashboard(t *testing.T, tab *browser.Tab, wallet *testnet.Process, page string) {
	t.Helper()
	link, err := wallet.Client.DashboardURL(t.Context())
	must(t, err)
	tab.Go(link)
	tab.Click(`a[href="#/signin"]`)
	tab.Type("[name=url]", page)
	tab.Click("#preview button")
	for _, text := range []string{"Is anonymous", modestBar, "Identities that meet it", "unsafe"} {
		tab.WaitText(".question", text)
	}
	tab.Click("#approve button")
	tab.WaitText(".question", "Approved.")
}

func secretsOf(t *testing.T, wallet *testnet.Process) (*identity.PrivateKey, params.ID) {
	t.Helper()
	pem, err := os.ReadFile(wallet.Dir.KeyFile())
	must(t, err)
	key, err := identity.ParsePEM(pem)
	must(t, err)
	network, err := wallet.Client.Network(t.Context())
	must(t, err)
	id, err := hex.DecodeString(network.ID)
	must(t, err)
	return key, params.ID(id)
}

// spellings lists the ways in which an identity could be written.
func spellings(key *identity.PrivateKey, network params.ID) []string {
	public, secret := key.Public(), key.Secret()
	account, commitment := public.Account(), anon.Secret(secret).Commitment(network).Bytes()
	words := account.Words().String()
	names := []string{strings.TrimPrefix(public.DID(), "did:key:"), words, url.QueryEscape(words)}
	for _, raw := range [][]byte{public.Bytes(), account[:], commitment[:], secret[:]} {
		// The start is enough to name someone, and logs often hold no more.
		raw = raw[:9]
		names = append(names, string(raw), hex.EncodeToString(raw[:6]), base64.StdEncoding.EncodeToString(raw), base64.URLEncoding.EncodeToString(raw))
	}
	return names
}

// signInRecords returns all that a stopped provider keeps for sign-in.
func signInRecords(t *testing.T, provider *testnet.Process, network params.ID) string {
	t.Helper()
	db, err := store.Open(provider.Dir.ChainDir(), network, slog.New(slog.DiscardHandler))
	must(t, err)
	defer db.Close()
	var records []byte
	must(t, db.Local().Scan([]byte("signin/"), nil, func(key, value []byte) (bool, error) {
		records = append(append(records, key...), value...)
		return true, nil
	}))
	return string(records)
}

// printedCID matches random letters, which may spell a short topic.
var printedCID = regexp.MustCompile(`\bba[a-z2-7]{50,}\b`)

// signInLog returns the provider's lines that speak of signing in, or of one of
// the topics. The rest are about the chain and peers, where identities are public.
func signInLog(t *testing.T, provider *testnet.Process, topics []string) string {
	t.Helper()
	output, err := os.ReadFile(provider.OutputFile())
	must(t, err)
	topics = append(topics, "sign-in", "signin", "OpenID", "oidc", "forward", "nullifier")
	var lines []string
	for line := range strings.Lines(string(output)) {
		said := printedCID.ReplaceAllString(line, "")
		if slices.ContainsFunc(topics, func(topic string) bool { return strings.Contains(said, topic) }) {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "")
}
