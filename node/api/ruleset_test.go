package api_test

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gowebpki/jcs"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/ruleset"
)

var rulesetRoutes = featureRoutes{
	token:  []string{"POST /v1/ruleset/preview", "POST /v1/ruleset/propose", "POST /v1/ruleset/sign"},
	public: []string{"GET /v1/rules", "GET /v1/rules/active", "GET /v1/rules/{id}"},
}

func TestAnyoneCanCheckAnAdoptedRulesetsSignatures(t *testing.T) {
	options := stillOptions(t, forge.Key(1))
	options.Genesis = nodetest.Genesis(t, 3, "max_drift_seconds=3600", "block_seconds=15", "day_seconds=86400")
	n := nodetest.Start(t, options)
	get(t, n.PublicURL+"/v1/rules/active").has(`{"id": "v1.3", "status": "active", "weights": {"alpha": 0.4}, "timeLockDays": 7}`)
	get(t, n.PublicURL+"/v1/rules/v9").fails(http.StatusNotFound, "no_such_ruleset")
	get(t, n.PublicURL+"/v1/rules").has(`{"signers": 3, "needed": 2, "can_sign": false}`)

	all, err := n.Client.Rulesets(t.Context())
	must(t, err)
	next, err := params.ParseRuleset([]byte(strings.Replace(all.Template, `"alpha": 0.4`, `"alpha": 0.35`, 1)))
	must(t, err)
	n.Enact(t, forge.Key(2), ruleset.ProposeDraft(next))
	r, err := n.Client.Ruleset(t.Context(), "v1.4")
	must(t, err)
	if !all.CanSign || r.Status != "proposed" || len(r.Changes) != 2 || r.Changes[1] != (wire.RulesetChange{Field: "weights.alpha", From: "0.4", To: "0.35"}) {
		t.Errorf("the proposal is %+v", r)
	}
	_, err = n.Client.SignRuleset(t.Context(), r.ID, r.Hash)
	must(t, err)
	adoption := n.Confirm(t)

	r, err = n.Client.Ruleset(t.Context(), "v1.4")
	must(t, err)
	canonical, err := jcs.Transform(r.Document)
	must(t, err)
	from, err := time.Parse(time.RFC3339, r.ValidFrom)
	must(t, err)
	if r.Status != "locked" || len(r.Signatures) != 2 || r.Hash != fmt.Sprintf("sha256:%x", sha256.Sum256(canonical)) || from.Sub(time.UnixMilli(adoption.Header.Time)) != 7*24*time.Hour {
		t.Fatalf("the adopted ruleset is %+v", r)
	}
	for i, want := range []event.Draft{ruleset.ProposeDraft(next), ruleset.SignDraft(next.ID, next.Hash())} {
		e, err := event.Decode(r.Signatures[i].Event)
		must(t, err)
		must(t, e.Verify(n.Genesis().ID()))
		if body, _ := event.Canonicalize(want.Body); string(e.Body) != string(body) || e.From.DID() != r.Signatures[i].Signer.DID {
			t.Errorf("signature %d is %s", i, e.Bytes())
		}
	}
	get(t, n.PublicURL+"/v1/rules/active").has(`{"id": "v1.3"}`)

	ask := func(route, body string) answer {
		return post(t, n.OwnerURL+"/v1/ruleset/"+route, body, "Authorization: Bearer "+n.Token)
	}
	ask("preview", `{"text": "{\"id\": \"v2\"}"}`).has(`{"id": "v2", "cancels": "v1.4"}`)
	ask("propose", `{"text": "{\"id\": \"v1.4\"}"}`).fails(http.StatusUnprocessableEntity, "ruleset_id_taken")
	ask("propose", `{"text": ""}`).fails(http.StatusBadRequest, "malformed", "not JSON")
	ask("sign", `{"id": "v1.4", "hash": "abc"}`).fails(http.StatusBadRequest, "malformed", "64")
}
