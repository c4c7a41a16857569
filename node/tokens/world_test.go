package tokens

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/store"
)

// StartNode is set by the outer test package, as nodetest imports this one.
var StartNode func(*testing.T) TestNode

// TestNode is a real node on which forge.Key(1) to forge.Key(3) are founders.
type TestNode struct {
	Gate      signin.Gate
	Rotate    func(tb testing.TB, old, next *identity.PrivateKey)
	AddDevice func(main, device *identity.PrivateKey)
}

const hour = 3600

var alice, bob, stranger = forge.Key(2), forge.Key(3), forge.Key(5000)

// world is an issuer on loopback, with a clock that only the test moves. It offers
// "forum": two tokens an hour, bound for one more.
type world struct {
	TestNode
	t      *testing.T
	url    string
	dir    string
	db     *store.DB
	clock  atomic.Int64
	issuer atomic.Pointer[Issuer]
	// mute loses the answers to requests for tokens.
	mute atomic.Bool

	mu   sync.Mutex
	seen map[string][]byte // all that passed, by route
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refuses(t *testing.T, err error, code refusal.Code) {
	t.Helper()
	if refusal.CodeOf(err) != code {
		t.Fatalf("got %v (%q), want %q", err, refusal.CodeOf(err), code)
	}
}

func start(t *testing.T) *world {
	t.Parallel()
	w := &world{TestNode: StartNode(t), t: t, dir: t.TempDir(), seen: map[string][]byte{}}
	w.clock.Store(500_000 * hour)
	server := httptest.NewServer(w)
	w.url = server.URL
	w.restart()
	t.Cleanup(func() {
		server.Close()
		must(t, w.db.Close())
	})
	w.offer("authenticated")
	return w
}

func (w *world) now() time.Time { return time.Unix(w.clock.Load(), 0) }

func (w *world) offer(policy string) {
	_, err := w.issuer.Load().SetOffer(wire.TokenOffer{Name: "forum", Policy: policy, PerPeriod: 2, PeriodSeconds: hour, BindingPeriods: 1})
	must(w.t, err)
}

// restart leaves the issuer only what is on its disk.
func (w *world) restart() {
	if w.db != nil {
		must(w.t, w.db.Close())
	}
	var err error
	w.db, err = store.Open(w.dir, [32]byte{1}, slog.New(slog.DiscardHandler))
	must(w.t, err)
	w.use(w.db)
}

func (w *world) use(db *store.DB) {
	issuer := NewIssuer(w.Gate, db.Local(), w.url)
	issuer.now = w.now
	w.issuer.Store(issuer)
}

func encode[T any](answer T, err error) (int, []byte) {
	if err != nil {
		raw, _ := json.Marshal(wire.Error{Code: string(refusal.CodeOf(err)), Message: err.Error()})
		return http.StatusBadRequest, raw
	}
	raw, _ := json.Marshal(answer)
	return http.StatusOK, raw
}

func decode[T any](raw []byte) (value T) {
	_ = json.NewDecoder(bytes.NewReader(raw)).Decode(&value) // the issuer refuses a zero value
	return value
}

func (w *world) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	issuer, route := w.issuer.Load(), strings.TrimPrefix(r.URL.Path, "/v1/tokens/")
	var status int
	var answer []byte
	switch route {
	case "terms":
		status, answer = encode(issuer.Terms(r.URL.Query().Get("offer")))
	case "issue":
		status, answer = encode(issuer.Issue(decode[wire.TokenRequest](body)))
	default:
		status, answer = encode(issuer.Redeem(decode[wire.TokenRedemption](body)))
	}
	w.mu.Lock()
	w.seen[route], w.seen[route+" answer"] = body, answer
	w.mu.Unlock()
	if route == "issue" && w.mute.Load() {
		panic(http.ErrAbortHandler)
	}
	out.WriteHeader(status)
	_, _ = out.Write(answer)
}

// take returns the last body that passed on a route, and forgets it.
func (w *world) take(route string) []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	defer delete(w.seen, route)
	return w.seen[route]
}

type holder struct {
	*identity.PrivateKey
	genesis *params.Genesis
}

func (h holder) Genesis() *params.Genesis { return h.genesis }
func (h holder) Key() identity.PublicKey  { return h.Public() }

func (w *world) open(backend store.Backend) *store.DB {
	db, err := store.OpenBackend(backend, [32]byte{1})
	must(w.t, err)
	w.t.Cleanup(func() { _ = db.Close() })
	return db
}

func (w *world) wallet(key *identity.PrivateKey) *Wallet {
	wallet := NewWallet(holder{key, w.Gate.Genesis()}, w.open(store.NewMemory()).Local())
	wallet.now = w.now
	return wallet
}

func (w *world) get(wallet *Wallet, count int) (wire.TokenDelivery, error) {
	return wallet.Get(w.t.Context(), wire.TokenOrder{Issuer: w.url, Offer: "forum", Count: count})
}

func (w *world) getFails(wallet *Wallet, count int, code refusal.Code) {
	w.t.Helper()
	_, err := w.get(wallet, count)
	refuses(w.t, err, code)
}

// token gets one, and returns it ready to redeem.
func (w *world) token(wallet *Wallet) wire.TokenRedemption {
	w.t.Helper()
	delivery, err := w.get(wallet, 1)
	must(w.t, err)
	file, err := wallet.Export(delivery.Tokens[0].ID)
	must(w.t, err)
	key, err := identity.ParsePEM([]byte(file.PrivateKey))
	must(w.t, err)
	return w.sign(file.Token, key)
}

func (w *world) sign(token wire.Token, key *identity.PrivateKey) wire.TokenRedemption {
	sig, err := key.Sign(redemptionMessage(token))
	must(w.t, err)
	return wire.TokenRedemption{Token: token, Sig: sig}
}

func (w *world) redeem(r wire.TokenRedemption) error {
	_, err := w.issuer.Load().Redeem(r)
	return err
}

func (w *world) bound(key string) bool {
	binding, err := w.issuer.Load().Binding("forum", key)
	must(w.t, err)
	return binding.Bound
}
