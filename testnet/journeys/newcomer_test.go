package journeys

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"golang.org/x/oauth2"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/sponsor"
)

func TestAFreeIdentityIsSponsoredEarnsByADeviceAndOutlivesItsKey(t *testing.T) {
	t.Parallel()
	w := found(t, 2, "registration_bits=8", "maturation_blocks=0", "recovery_delay_seconds=2", "challenge_interval_seconds=2")
	patron, friend := w.founders[0], w.founders[1]
	laptop, server, successor := w.join("laptop", "ml-dsa-65"), w.join("server", "ed25519"), w.join("successor", "ml-dsa-65")
	forum, words := w.addSite("Forum", "authenticated && sponsored"), laptop.words

	t.Log("A free identity is found by its words, and counts for nothing.")
	laptop.run("directory", "publish", "--name", "Zoë").succeeds(words)
	spoken := strings.ToUpper(strings.ReplaceAll(words, "-", " "))
	friend.awaits([]string{"lookup", spoken}, "Zoë")
	if free := decode[wire.DirectoryEntry](friend.run("lookup", spoken, "--json")); free.DID != laptop.did || free.OnChain || free.Authenticated || free.Trust != 0 {
		t.Errorf("the free identity is %.200v", free)
	}
	laptop.run("login", forum.begin().page, "--yes").fails(exitDenied, "not registered")

	t.Log("It is sponsored, and signs in.")
	consent := laptop.run("sponsor", "consent", patron.words).saved()
	friend.run("sponsor", "add", consent).fails(exitFailure, "is for the sponsor "+patron.words)
	patron.run("sponsor", "add", consent).succeeds(words)
	patron.run("sponsor", "list").succeeds(words)
	subject, token := forum.signIn(laptop)
	token, err := forum.refresh(token)
	w.must(err)

	t.Log("A headless device earns for it while the main key is away, and can do nothing else.")
	laptop.run("device", "add", server.run("device", "request", words, "--role", "headless").saved(), "--yes").succeeds()
	laptop.run("recovery", "guardians", patron.words, friend.words, "--threshold", "2", "--yes").succeeds()
	laptop.Kill()
	left := decode[wire.IdentityDetail](patron.run("identity", words, "--json"))
	for _, act := range [][]string{
		{"trust", "rate", friend.words, "10"}, {"sponsor", "invite"}, {"challenge", friend.words},
		{"key", "rotate"}, {"recovery", "guardians", friend.words, "--yes"}, {"device", "remove", server.did},
	} {
		server.run(act...).fails(exitFailure, "headless")
	}
	server.run("login", forum.begin().page, "--yes").fails(exitDenied, "headless")
	friend.run("authenticate", server.did).fails(exitDenied)
	// One solution may have been on its way from the laptop, but not two.
	earned := fmt.Sprintf("solved >= %d && balance > %d", left.Solved+2, left.Balance)
	friend.awaits([]string{"check", words, "--policy", earned})

	t.Log("Two guardians pass it to a new key, with its history and its account at the site.")
	request := successor.run("recovery", "request", words).saved()
	patron.run("recovery", "approve", request, "--yes").succeeds()
	successor.run("authenticate", successor.did).fails(exitDenied)
	friend.run("recovery", "approve", request, "--yes").succeeds()
	friend.awaits([]string{"check", successor.did, "--policy", earned + " && sponsored && post_quantum"})
	if again, _ := forum.signIn(successor); again != subject || subject == "" {
		t.Errorf("the subject was %q, and is now %q", subject, again)
	}
	if entry := decode[wire.DirectoryEntry](friend.run("lookup", words, "--json")); entry.DID != successor.did {
		t.Errorf("the words lead to %.60s", entry.DID)
	}

	t.Log("Whoever finds the laptop is refused everywhere.")
	laptop.start()
	for _, act := range [][]string{
		{"trust", "rate", friend.words, "10"}, {"challenge", friend.words}, {"key", "rotate"},
		{"recovery", "object"}, {"directory", "publish", "--name", "Thief"}, {"lookup", laptop.did}, {"register"},
	} {
		laptop.run(act...).fails(exitFailure, "frozen")
	}
	friend.run("authenticate", laptop.did).fails(exitDenied)
	friend.run("check", laptop.did).fails(exitDenied, "frozen")
	friend.run("lookup", laptop.did).fails(exitFailure, "frozen")
	laptop.run("login", forum.begin().page, "--yes").fails(exitDenied, "frozen")
	_, err = forum.refresh(token)
	if answer, ok := errors.AsType[*oauth2.RetrieveError](err); !ok || answer.ErrorCode != "invalid_grant" {
		t.Errorf("the old key's refresh token got %v", err)
	}
	refusesReturn(laptop, friend)
}

// refusesReturn signs with a frozen key outside its node, whose own checks a
// thief would skip, and sees another node refuse each way back onto the chain.
func refusesReturn(old, judge *peer) {
	w := old.w
	w.Helper()
	key, err := wallet.Load(old.dir.KeyFile())
	w.must(err)
	genesis, err := params.Load(w.genesis)
	w.must(err)
	code, err := sponsor.ParseCode(judge.run("sponsor", "invite").succeeds().stdout)
	w.must(err)
	redemption, err := code.RedeemDraft(genesis.ID(), key.Public())
	w.must(err)
	network, err := judge.Client.Network(w.Context())
	w.must(err)
	var seed rule.Hex32
	w.must(seed.UnmarshalText([]byte(network.Head)))
	nonce, _ := pow.Search(reputation.RegistrationInput(key.Public(), [32]byte(seed)), pow.ForBits(network.RegistrationBits), 0, math.MaxUint64)

	for _, draft := range []event.Draft{reputation.RegisterDraft([32]byte(seed), pow.Nonce(nonce)), redemption, reputation.PresenceDraft(true)} {
		signed, err := event.Sign(genesis.ID(), key, draft, time.Now(), event.NewNonce())
		w.must(err)
		_, err = judge.Client.Submit(w.Context(), signed.Bytes())
		if answer, ok := errors.AsType[*client.Error](err); !ok || refusal.Code(answer.Code) != rule.FrozenKey {
			w.Errorf("the old key's %s got %v", draft.Type, err)
		}
	}
}
