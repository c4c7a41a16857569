package signin

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
)

const (
	// attemptLifetime leaves a visitor time to register a key by work.
	attemptLifetime = 30 * time.Minute
	// afterlife is how long an expired attempt can still say that it expired.
	afterlife   = 10 * time.Minute
	sweepEvery  = time.Minute
	maxAttempts = 10_000
)

// attempt is one browser's way through one sign-in.
type attempt struct {
	Start
	id       string
	cookie   string
	provider string
	caller   netip.Addr
	expires  time.Time
	// keys is the setup of an anonymous attempt, proofs how many it was sent,
	// and downloads how often it gave out the proving key.
	keys              cid.Cid
	proofs, downloads int

	nonce   string
	status  string
	visitor Visitor
	verdict *wire.Verdict
}

// attempts holds the sign-ins under way. Anyone can begin one, so they are kept
// in memory only, and when it is full the caller who holds the most pays.
type attempts struct {
	limit int

	mu       sync.Mutex
	byID     map[string]*attempt
	byCaller map[netip.Addr][]*attempt // oldest first
	swept    time.Time
}

func newAttempts(limit int) *attempts {
	return &attempts{limit: limit, byID: map[string]*attempt{}, byCaller: map[netip.Addr][]*attempt{}}
}

func (t *attempts) add(a attempt) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if now := time.Now(); now.Sub(t.swept) >= sweepEvery {
		t.swept = now
		for caller, held := range t.byCaller {
			t.drop(caller, func(a *attempt) bool { return now.Sub(a.expires) > afterlife }, held)
		}
	}
	if len(t.byID) >= t.limit {
		t.evict(a.caller)
	}
	t.byID[a.id] = &a
	t.byCaller[a.caller] = append(t.byCaller[a.caller], &a)
}

// evict drops an attempt of the caller who holds the most, which in a tie is
// the one who asks for room.
func (t *attempts) evict(asking netip.Addr) {
	heaviest, most := asking, len(t.byCaller[asking])
	for caller, held := range t.byCaller {
		if len(held) > most {
			heaviest, most = caller, len(held)
		}
	}
	held := t.byCaller[heaviest]
	// Many people may share an address. One who has proven a key goes last.
	unproven := slices.IndexFunc(held, func(a *attempt) bool { return a.status != wire.SignInApproved })
	victim := held[max(unproven, 0)]
	t.drop(heaviest, func(a *attempt) bool { return a == victim }, held)
}

func (t *attempts) drop(caller netip.Addr, goes func(*attempt) bool, held []*attempt) {
	t.byCaller[caller] = slices.DeleteFunc(held, func(a *attempt) bool {
		if !goes(a) {
			return false
		}
		delete(t.byID, a.id)
		return true
	})
	if len(t.byCaller[caller]) == 0 {
		delete(t.byCaller, caller)
	}
}

// get returns a copy of an attempt.
func (t *attempts) get(id string) (attempt, error) {
	return t.update(id, func(*attempt) error { return nil })
}

// update runs change on an attempt while nothing else can, and returns a copy
// of the result.
func (t *attempts) update(id string, change func(*attempt) error) (attempt, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	a, ok := t.byID[id]
	if !ok {
		return attempt{}, refusal.New(NoSuchSignIn, "there is no such sign-in, or it is long over; go back to the site and start again")
	}
	if !time.Now().Before(a.expires) {
		a.status = wire.SignInExpired
	}
	err := change(a)
	return *a, err
}
