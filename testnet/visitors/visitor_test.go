package visitors

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/web/signinpage"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/testnet/internal/browser"
)

// captureDownload keeps the file that the page offers, in place of saving it.
const captureDownload = `(() => {
	const create = URL.createObjectURL;
	URL.createObjectURL = (blob) => create(window.download = blob);
	HTMLAnchorElement.prototype.click = () => {};
	return true;
})()`

// setbacks has the page's first quote of the price be too low, and its second
// registration be dropped. It counts registrations where a new page can't reset it.
const setbacks = `(() => {
	const send = fetch;
	let quotes = 0, events = 0;
	window.fetch = async (path, options) => {
		if (path.endsWith("/v1/network") && ++quotes === 1) {
			return Response.json({...await (await send(path, options)).json(), registration_bits: 0});
		}
		if (path.endsWith("/v1/events") && (localStorage.events = ++events) === 2) return Response.json({cid: "lost"});
		if (path.endsWith("/v1/events/lost")) return Response.json({status: "dropped", reason: "the pool was full"});
		return send(path, options);
	};
	return true;
})()`

func writeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "key.pem")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestAVisitorWithNoNodeSignsInAndKeepsTheKey(t *testing.T) {
	provider := startProvider(t)
	forum := startSite(t, provider, "Forum", "authenticated")
	club := startSite(t, provider, "Club", "balance >= 150")
	tab := browser.Open(t)

	forum.visit(tab)
	tab.WaitText("#ways", "earns nothing")
	tab.Press("\t\t\r") // past Copy
	first := subject(tab)

	club.visit(tab)
	did := tab.Text("#did")
	awaitAllowed(t, provider, did)
	tab.Click("#use-key")
	tab.WaitText("#denial", did)
	tab.WaitText("#reasons", "150")
	tab.WaitText("#help", "node")
	tab.Click("#use-key") // hides the denial until the next one
	tab.WaitText("#denial", did)

	browser.Eval[bool](tab, captureDownload)
	tab.Click("#manage summary")
	tab.Click("#export")
	saved := writeFile(t, browser.Eval[string](tab, `download.text()`))
	wantText(t, repute(t, "", 0, "key", "import", saved, "--data", filepath.Join(t.TempDir(), "data")), did)

	tab.Click("#forget")
	tab.Click("#confirm-yes")
	tab.WaitText("#use-key", "Make a key")
	forum.visit(tab)
	tab.Click("#manage summary")
	tab.Upload("#key-file", saved)
	tab.WaitText("#did", did)
	tab.Click("#use-key")
	if again := subject(tab); again != first || first == "" {
		t.Errorf("the visitor was %q, and came back as %q", first, again)
	}
}

func TestRegistrationOutlastsARisingPriceADropAndASecondTab(t *testing.T) {
	forum := startSite(t, startProvider(t), "Forum", "authenticated")
	tab := browser.Open(t)
	tab.Expect(422, "/v1/events") // underpriced, or registered by the other tab
	tab.Expect(404, "/v1/")       // the other tab's registration is not in a block yet

	forum.visit(tab)
	browser.Eval[bool](tab, setbacks)
	tab.Click("#use-key")
	first := subject(tab)
	forum.visit(tab)
	if events := browser.Eval[int](tab, `Number(localStorage.events)`); events < 3 {
		t.Errorf("the page registered after %d tries, so it did not meet both setbacks", events)
	}

	tab.Click("#manage summary")
	tab.Click("#forget")
	tab.Click("#confirm-yes")
	tab.WaitText("#use-key", "Make a key")
	other := tab.NewTab()
	forum.visit(other)
	tab.Click("#use-key")
	other.Click("#use-key")
	if a, b := subject(tab), subject(other); a != b || a == first {
		t.Errorf("two tabs signed in as %q and %q, after forgetting %q", a, b, first)
	}
}

func TestTheBrowserHashesAndSignsAsANodeDoes(t *testing.T) {
	server := httptest.NewServer(signinpage.Handler())
	t.Cleanup(server.Close)
	tab := browser.Open(t)
	tab.Go(server.URL + "/signin/assets/page.css")

	for i, bits := range []int{0, 1, 7, 13, 16, 32, 33, 64} {
		const high, low, count = 0x80000001, 0x7ffffff0, 200_000
		input, want := sha256.Sum256([]byte{byte(i)}), ""
		if nonce, found := pow.Search(input, pow.ForBits(bits), high<<32|low, count); found {
			want = pow.Nonce(nonce).String()
		}
		got := browser.Eval[string](tab, fmt.Sprintf(`import("./search.js").then(m => m.search(Uint8Array.fromHex("%x"), %d, %d, %d, %d) ?? "")`,
			input[:], bits, uint32(high), low, count))
		if got != want {
			t.Errorf("for %d bits the browser found %q, and a node %q", bits, got, want)
		}
	}

	// Half of all raw signatures have a high s, and half of all keys an odd y.
	signed := browser.Eval[[]struct{ From, Sig string }](tab, `Promise.all([import("./key.js"), import("./encoding.js")]).then(([key, encoding]) =>
		Promise.all(Array.from({length: 40}, async () => {
			const {from, sig} = await key.sign(await key.generateKey(), "domain", {z: 1, body: {b: "é", a: 2}});
			return {From: from, Sig: encoding.toHex(encoding.fromBase64(sig))};
		})))`)
	if len(signed) != 40 {
		t.Fatalf("got %d signatures", len(signed))
	}
	for _, s := range signed {
		key, err := identity.Parse(s.From)
		must(t, err)
		sig, err := hex.DecodeString(s.Sig)
		must(t, err)
		must(t, key.Verify([]byte("domain\n"+`{"body":{"a":2,"b":"é"},"from":"`+s.From+`","z":1}`), sig))
	}

	edwards, err := identity.FromSeed(identity.Ed25519, [32]byte{1}).MarshalPEM()
	must(t, err)
	for content, words := range map[string]string{
		`"hello"`: "no unencrypted PKCS#8 key", `"x".repeat(20000)`: "too large", fmt.Sprintf("%q", edwards): "not a P-256 key",
	} {
		wantText(t, browser.Eval[string](tab, `import("./key.js").then(m => m.readKeyFile(new Blob([`+content+`]))).then(() => "", e => e.message)`), words)
	}
}
