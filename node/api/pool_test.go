package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/hunter"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

var poolRoutes = featureRoutes{
	token: func() []string {
		routes := []string{"POST /v1/pool/secret"}
		for _, step := range strings.Fields("create accept reject request withdraw consent link unlink start enroll steal claim") {
			routes = append(routes, "POST /v1/pool/"+step, "POST /v1/pool/"+step+"/preview")
		}
		return routes
	}(),
	public: []string{
		"GET /v1/pools", "GET /v1/pools/{name}", "GET /v1/pools/{name}/members", "GET /v1/pools/{name}/requests", "GET /v1/pools/{name}/proofs",
		"GET /v1/proofs/{id}", "GET /v1/proofs/{id}/participants", "GET /v1/identities/{id}/places",
	},
}

// club is a node that runs a pool, in which it and forge.Key(2) have places.
type club struct {
	*nodetest.Node
	t       *testing.T
	options nodetest.Options
	ahead   time.Duration
}

func newClub(t *testing.T) *club {
	t.Helper()
	c := &club{t: t, options: stillOptions(t, forge.Key(1), "proof_enroll_seconds=1200", "proof_reveal_seconds=86400", "proof_wait_seconds=86400",
		"pool_request_seconds=86400", "dividend_seconds=86400", "block_reward=0")}
	g := c.options.Genesis
	var allocations []params.Allocation
	for _, founder := range g.Founders {
		allocations = append(allocations, params.Allocation{To: founder, Amount: int64(100 * credit.One)})
	}
	var err error
	c.options.Genesis, err = params.New(g.Params, g.Founders, time.Now().Add(-time.Second), allocations...)
	must(t, err)
	c.Node = nodetest.Start(t, c.options)
	c.does("create", `{"name": "club", "fee": "10", "share": "2.5%"}`)
	c.does("request", `{"pool": "club"}`)
	submit(t, c.Node, forge.Key(2), pool.RequestDraft("club", 10*credit.One))
	c.does("accept", answerTo(forge.Key(1), "one"))
	c.does("accept", answerTo(forge.Key(2), "two"))
	c.mine(0)
	return c
}

func answerTo(key *identity.PrivateKey, identifier string) string {
	return `{"pool": "club", "identity": "` + key.Public().DID() + `", "identifier": "` + identifier + `"}`
}

func (c *club) ask(route, body string) answer {
	c.t.Helper()
	return post(c.t, c.OwnerURL+"/v1/pool/"+route, body, "Authorization: Bearer "+c.Token)
}

func (c *club) does(route, body string) {
	c.t.Helper()
	c.ask(route, body).hasStatus(http.StatusAccepted)
}

// mine makes a block after moving the chain's time on.
func (c *club) mine(later time.Duration) {
	c.t.Helper()
	c.ahead += later
	block, err := c.Chain().Build(time.Now().Add(c.ahead), c.Account(), c.Pool().Pending())
	must(c.t, err)
	forge.Seal(block)
	_, err = c.Chain().Import(c.t.Context(), block)
	must(c.t, err)
}

func TestTheWalletKeepsASecretUntilEnrollmentIsWellPast(t *testing.T) {
	c := newClub(t)
	const proof = `{"proof": "club:1"}`
	secret := rule.Hex32{7}
	spelled, _ := secret.MarshalText()
	submit(t, c.Node, forge.Key(2), pool.InitiateDraft("club", pool.SecretHash(secret)))
	c.mine(0)
	c.ask("enroll", proof).fails(422, "no_secret", "repute pool secret")
	c.ask("enroll", `{"proof": "club:1", "secret": "`+strings.Repeat("a", 64)+`"}`).fails(422, "wrong_secret", "nothing was sent")
	c.does("enroll", `{"proof": "club:1", "secret": "`+string(spelled)+`"}`)
	c.mine(0)

	c.Stop()
	c.options.DB = c.DB
	c.Node = nodetest.Start(t, c.options)
	c.ask("secret", proof).has(`{"secret": "` + string(spelled) + `"}`)
	if shown := get(t, c.PublicURL+"/v1/proofs/club:1").hasStatus(200); strings.Contains(shown.body, string(spelled)) {
		t.Errorf("the public sees the secret: %s", shown.body)
	}

	c.ask("claim", proof).fails(422, "too_early_to_reveal", "enrollment is open")
	c.mine(1300 * time.Second)
	for range hunter.RevealDepth {
		c.ask("claim", proof).fails(422, "too_early_to_reveal", "reorganization")
		c.mine(5 * time.Second)
	}
	// The fund holds 19.5, which the fees use up.
	warning, err := client.ClaimPayment.Preview(t.Context(), c.Client, wire.ProofChoice{Proof: "club:1"})
	if said := strings.Join(warning, " "); err != nil || !strings.Contains(said, "destroys 2 places") || !strings.Contains(said, "21.5 credits") {
		t.Errorf("the preview says %q, %v", said, err)
	}
	c.mine(0)
	get(t, c.PublicURL+"/v1/proofs/club:1").has(`{"stage": "revealing", "claims": 0}`)

	id := pool.ProofID("club", forge.Key(2).Public().Account(), pool.SecretHash(secret))
	submit(t, c.Node, forge.Key(2), pool.ClaimDraft(id, secret, forge.Key(2).Public().Account()))
	c.ask("claim", proof).fails(422, "claim_stands", "14.333333")
	c.does("claim", `{"proof": "club:1", "replace": true}`)
	c.mine(0)
	get(t, c.PublicURL+"/v1/proofs/club:1").has(`{"stage": "waiting", "claims": 2, "payment": "14.333333"}`)
	c.ask("claim", `{"proof": "club:1", "replace": true}`).fails(422, "already_claimed")
}

func TestEachProofGetsItsOwnSecretAndStealingEndsIt(t *testing.T) {
	c := newClub(t)
	for _, ref := range []string{"club:1", "club:2"} {
		c.does("start", `{"pool": "club"}`)
		c.ask("start", `{"pool": "club"}`).fails(422, "place_in_proof")
		c.does("steal", `{"proof": "`+ref+`"}`)
	}
	c.mine(0)
	proofs, err := c.Client.PoolProofs(t.Context(), "club")
	if err != nil || len(proofs) != 2 || proofs[0].SecretHash == proofs[1].SecretHash || proofs[0].Stage != "stolen" || proofs[0].Payment != "1" {
		t.Errorf("the proofs are %+v, %v", proofs, err)
	}
}

func TestALinkTakesBothSides(t *testing.T) {
	c := newClub(t)
	options := c.options
	options.Key = forge.Key(3)
	other := nodetest.Start(t, options)
	consent, err := client.ConsentToLink.Do(t.Context(), other.Client, wire.LinkPartner{Identity: c.Key().DID()})
	must(t, err)
	c.ask("link", `{"code": "`+consent.Code[:len(consent.Code)-4]+`"}`).fails(400, "malformed", "cut short")
	c.does("link", `{"code": "`+consent.Code[:40]+`\n`+consent.Code[40:]+`"}`)
	c.mine(0)
	places, err := c.Client.Places(t.Context(), other.Key().DID())
	if err != nil || len(places.Links) != 1 || places.Links[0].DID != c.Key().DID() || strings.Join(places.Links[0].Pools, " ") != "club" {
		t.Errorf("the places are %+v, %v", places, err)
	}
	c.does("unlink", keyField("identity", forge.Key(3)))
	c.ask("unlink", keyField("identity", forge.Key(3))).fails(422, "not_linked")
}

func TestPoolRoutesSayWhatIsWrong(t *testing.T) {
	c := newClub(t)
	get(t, c.OwnerURL+"/v1/pools/club").has(`{"members": 2, "fund": "19.5", "share": "2.5"}`)
	get(t, c.OwnerURL+"/v1/pools/clb/members").fails(404, "no_such_pool")
	get(t, c.OwnerURL+"/v1/pools/club/requests?after=x").fails(400, "malformed", "after")
	get(t, c.OwnerURL+"/v1/proofs/club:0").fails(404, "no_such_proof")
	get(t, c.OwnerURL+"/v1/proofs/1").fails(400, "malformed", "POOL:NUMBER")
	c.ask("create", `{"name": "My Club", "fee": "1"}`).fails(400, "malformed", "lower-case")
	c.ask("create", `{"name": "b", "fee": "1", "share": "100.1"}`).fails(400, "malformed", "percentage")
	c.ask("create", `{"name": "b", "fee": "-1"}`).fails(400, "malformed", "fee")
	c.ask("accept", answerTo(forge.Key(3), "")).fails(400, "malformed", "identifier")
	c.ask("reject", answerTo(forge.Key(3), "")).fails(422, "no_such_request")
	submit(t, c.Node, forge.Key(3), pool.RequestDraft("club", 10*credit.One))
	c.ask("accept", answerTo(forge.Key(3), "two")).fails(422, "identifier_issued")
	c.does("reject", answerTo(forge.Key(3), ""))
}
