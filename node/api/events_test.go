package api_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

func TestASubmittedEventIsFollowedIntoItsBlock(t *testing.T) {
	n := still(t, stranger)
	newcomer := forge.Key(4)
	e := n.Sign(t, newcomer, registration(t, n, newcomer))
	cid, v1 := e.ID().String(), n.PublicURL+"/v1/"
	get(t, v1+"events/"+cid).fails(404, "not_found")

	var indented bytes.Buffer
	must(t, json.Indent(&indented, e.Bytes(), "", "  "))
	receipt := fmt.Sprintf(`{"cid":%[1]q,"receipt":{"cid":%[1]q,"type":"identity_register","height":0,"url":"/v1/events/%[1]s"}}`, cid)
	post(t, v1+"events", indented.String(), "Content-Type: application/x-www-form-urlencoded").hasStatus(202).has(receipt)
	post(t, v1+"events", string(e.Bytes())).hasStatus(202).has(receipt)
	get(t, v1+"events/"+cid).is(fmt.Sprintf(`{"status":"pending","height":null,"reason":null,"event":%s}`, e.Bytes()))
	get(t, n.OwnerURL+"/api/mempool").has(fmt.Sprintf(`[{"uid":%q,"type":10,"requester":%q,"timestamp":%d}]`, cid, newcomer.Public().Hex(), e.IssuedAt))
	get(t, n.OwnerURL+"/api/status").has(`{"mempool":1}`)

	header := n.Confirm(t).Header
	hash := header.Hash()
	get(t, v1+"events/"+cid).is(fmt.Sprintf(`{"status":"confirmed","height":1,"reason":null,"event":%s}`, e.Bytes()))
	for _, ref := range []string{"1", hash.CID(), hash.String()} {
		get(t, v1+"blocks/"+ref).has(fmt.Sprintf(`{"height":1,"hash":%q,"cid":%q,"time":%d,"state_root":"%x","events":[%s],"event_cids":[%q],"main_chain":true}`,
			hash.String(), hash.CID(), header.Time, header.StateRoot, e.Bytes(), cid))
	}
	get(t, v1+"network").has(fmt.Sprintf(`{"id":%q,"params":{"challenge_window_seconds":3600},"height":1,"head":%q,"registration_seed":%q,"registration_bits":%d}`,
		n.Genesis().HexID(), hash.String(), header.Parent.String(), n.Genesis().Params.RegistrationBits))
}

func TestTheNetworkQuotesThePriceThatDemandHasSet(t *testing.T) {
	n := still(t, stranger, "registration_bits=2", "registration_per_bit=1", "registration_drain=1")
	seed := n.Chain().Head().Hash
	for i := 4; i <= 6; i++ {
		work := solve(reputation.RegistrationInput(forge.Key(i).Public(), seed), 8)
		submit(t, n, forge.Key(i), reputation.RegisterDraft(seed, work.Nonce))
	}
	n.Confirm(t)
	get(t, n.PublicURL+"/v1/network").has(`{"registration_bits":4,"params":{"registration_bits":2}}`)
}

func TestADroppedEventShowsItsReason(t *testing.T) {
	n := still(t, stranger)
	newcomer := forge.Key(4)
	draft := registration(t, n, newcomer)
	loser := submit(t, n, newcomer, draft)
	forge.Mine(t, n.Chain(), time.Now(), n.Sign(t, newcomer, draft))
	var status wire.EventStatus
	nodetest.Eventually(t, "the event is dropped", func() bool {
		status, _ = n.Client.Event(t.Context(), loser.ID().String())
		return status.Status == "dropped"
	})
	if status.Height != nil || !strings.Contains(*status.Reason, "registered already") ||
		status.ReasonCode != "already_registered" || !bytes.Equal(status.Event, loser.Bytes()) {
		t.Fatalf("got %+v", status)
	}
}

func TestARefusedEventGetsItsStatusAndChangesNothing(t *testing.T) {
	n := still(t, stranger)
	presence := reputation.PresenceDraft(true)
	good := string(n.Sign(t, alice, presence).Bytes())
	foreign, err := event.Sign([32]byte{1}, alice, presence, time.Now(), event.NewNonce())
	must(t, err)
	padded := func(size int) string { return `{"ctx":"` + strings.Repeat("x", size) + `",` + good[1:] }
	for _, row := range []struct {
		name, body string
		status     int
		code       string
	}{
		{"empty", "", 400, "malformed"},
		{"not JSON", "hello", 400, "malformed"},
		{"no fields", "{}", 400, "malformed"},
		{"unknown field", `{"extra":1,` + good[1:], 400, "malformed"},
		{"repeated field", `{"type":"presence",` + good[1:], 400, "malformed"},
		{"unknown type", string(n.Sign(t, alice, event.Draft{Type: "gossip"}).Bytes()), 400, "malformed"},
		{"long event", padded(event.MaxBytes), 413, "too_large"},
		{"long junk", strings.Repeat("x", event.MaxBytes+1), 413, "too_large"},
		{"long body", padded(4 * event.MaxBytes), 413, "too_large"},
		{"altered", strings.Replace(good, "true", "false", 1), 422, "bad_signature"},
		{"other network", string(foreign.Bytes()), 422, "bad_signature"},
		{"unregistered signer", string(n.Sign(t, stranger, presence).Bytes()), 422, "not_registered"},
		{"self challenge", string(n.Sign(t, alice, reputation.ChallengeDraft(&n.Genesis().Params, alice.Public(), [32]byte{})).Bytes()), 422, "self_challenge"},
	} {
		t.Run(row.name, func(t *testing.T) { post(t, n.OwnerURL+"/v1/events", row.body).fails(row.status, row.code) })
	}
	get(t, n.OwnerURL+"/api/mempool").is("[]")
}

func TestUnknownAndMalformedReferencesAreToldApart(t *testing.T) {
	v1 := still(t, me).OwnerURL + "/v1/"
	get(t, v1+"blocks/0").has(`{"height":0,"events":[],"event_cids":[]}`)
	for _, ref := range []string{"1", "18446744073709551615", chain.Hash{1}.CID(), strings.Repeat("0", 63) + "1"} {
		get(t, v1+"blocks/"+ref).fails(404, "not_found")
	}
	for _, path := range []string{"blocks/-1", "blocks/head", "blocks/18446744073709551616", "events/1"} {
		get(t, v1+path).fails(400, "malformed")
	}
}

func TestMiningOnRequestConfirmsWhatIsPending(t *testing.T) {
	n := still(t, stranger)
	post(t, n.OwnerURL+"/api/mine", "").fails(400, "nothing_to_mine")
	e := submit(t, n, alice, reputation.PresenceDraft(true))
	post(t, n.OwnerURL+"/api/mine", "").is(`{"started":true}`)
	nodetest.Eventually(t, "the event is confirmed", func() bool {
		status, err := n.Client.Event(t.Context(), e.ID().String())
		return err == nil && status.Height != nil
	})
}

func TestMiningTwiceAtOnceIsAConflict(t *testing.T) {
	const never = "=1125899906842624"
	n := still(t, stranger, "initial_difficulty"+never, "min_difficulty"+never)
	submit(t, n, alice, reputation.PresenceDraft(true))
	started, err := n.Client.Mine(t.Context())
	if err != nil || !started.Started {
		t.Fatalf("got %+v, %v", started, err)
	}
	post(t, n.OwnerURL+"/api/mine", "").fails(409, "in_progress")
}

func TestAFullMempoolIsNoFaultOfTheEvent(t *testing.T) {
	n := still(t, stranger, "presence_savings=100")
	for range mempool.DefaultLimits().PerSender {
		submit(t, n, alice, reputation.PresenceDraft(true))
	}
	post(t, n.OwnerURL+"/v1/events", string(n.Sign(t, alice, reputation.PresenceDraft(true)).Bytes())).fails(503, "mempool_full")
}

func TestAConfirmedEventSubmittedAgainIsAReplay(t *testing.T) {
	n := still(t, stranger)
	raw := string(n.Sign(t, alice, reputation.PresenceDraft(true)).Bytes())
	for range 2 {
		if _, err := n.Submit(t.Context(), []byte(raw)); err != nil {
			t.Fatal(err)
		}
	}
	n.Confirm(t)
	post(t, n.OwnerURL+"/v1/events", raw).fails(422, "replayed")
}
