package api_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/wot"
)

var wotRoutes = featureRoutes{
	token:  []string{"POST /v1/wot/declare", "POST /v1/wot/certify", "POST /v1/wot/renew", "POST /v1/wot/leave"},
	public: []string{"GET /v1/wot/identities/{id}", "GET /v1/wot/members"},
}

func wotNode(t *testing.T, founders int, set ...string) *nodetest.Node {
	t.Helper()
	genesis := nodetest.Genesis(t, founders, append(set, "max_drift_seconds=3600", "challenge_interval_seconds=86400")...)
	return nodetest.Start(t, nodetest.Options{Genesis: genesis, Key: forge.Key(1), NoRegister: true, NoMine: true})
}

func TestACandidateIsToldWhatIsMissing(t *testing.T) {
	n := wotNode(t, 3, "sigPeriod=7200", "sigWindow=3600", "idtyWindow=86400")
	newcomer := forge.Key(20)
	n.Enact(t, newcomer, registration(t, n, newcomer))
	status := func(id string) answer { return get(t, n.OwnerURL+"/v1/wot/identities/"+id) }
	status(newcomer.Public().DID()).has(`{"state": "undeclared", "missing": ["a declaration: run ` + "`repute wot declare PSEUDONYM`" + `",
		"2 more certifications from members: it holds 0 of 2", "3 more sentries within reach: 0 of 3 reach it, and 3 must"]}`)

	n.Enact(t, newcomer, wot.DeclareDraft("Paula"))
	n.Enact(t, forge.Key(2), wot.CertifyDraft(newcomer.Public()))
	status("paula").has(`{"state": "candidate", "pseudonym": "Paula", "distance": {"reached_sentries": 3, "passes": true},
		"helpers": [{"sentry": true}, {"sentry": true}], "received": [{"did": "` + forge.Key(2).Public().DID() + `"}]}`)
	status("Pau1a").fails(http.StatusNotFound, wire.CodeNotFound, "looks like")
	status("nobody").fails(http.StatusNotFound, wire.CodeNotFound, "nobody has")
	verdict, err := n.Client.Verdict(t.Context(), newcomer.Public().DID(), "wot.member && wot.certifications >= 1")
	if err != nil || verdict.Allowed || !strings.Contains(strings.Join(verdict.Help, " "), "1 more member") {
		t.Errorf("the verdict is %+v, %v", verdict, err)
	}

	// The node spends its turn on a renewal, and the next comes after sigWindow.
	n.Enact(t, forge.Key(1), wot.CertifyDraft(forge.Key(2).Public()))
	sent, err := n.Client.Certify(t.Context(), "Paula")
	if err != nil || sent.Waiting == nil || sent.Waiting.InTime {
		t.Fatalf("certifying gave %+v, %v", sent, err)
	}
	n.Confirm(t)
	status("me").has(`{"stock": 97, "queue": [{"pseudonym": "Paula", "in_time": false}]}`)
	status("Paula").has(`{"missing": ["1 more certification from a member: it holds 1 of 2; of 1 waiting for a turn, 0 should come in time"],
		"helpers": [{"did": "` + forge.Key(3).Public().DID() + `"}]}`)

	n.Enact(t, forge.Key(3), wot.CertifyDraft(newcomer.Public()))
	n.Confirm(t)
	status("Paula").has(`{"state": "member", "missing": []}`)
	get(t, n.PublicURL+"/v1/wot/members?limit=3").has(`{"total": 4, "members": [{}, {}, {}]}`)
	all, err := n.Client.WotMembers(t.Context(), "")
	if err != nil || len(all.Members) != 4 || all.Next != nil {
		t.Errorf("the members are %+v, %v", all, err)
	}
	get(t, n.PublicURL+"/v1/wot/members?after=x").hasStatus(http.StatusBadRequest)
}

func TestANetworkWithoutFoundersHasNoWeb(t *testing.T) {
	n := wotNode(t, 0)
	for _, path := range []string{"members", "identities/me", "identities/Paula"} {
		get(t, n.OwnerURL+"/v1/wot/"+path).fails(http.StatusUnprocessableEntity, "no_root_of_trust", "no founders")
	}
}

func TestTheNodeRenewsByItself(t *testing.T) {
	t.Parallel()
	// A lone founder needs nobody, so it comes back even if the term runs out first.
	n := wotNode(t, 1, "msValidity=2")
	first, err := n.Membership()
	must(t, err)
	nodetest.Eventually(t, "the node begins a new term", func() bool {
		m, err := n.Membership()
		must(t, err)
		if m.Asked || n.Pool().Len() > 0 {
			n.Confirm(t)
		}
		return m.ExpiresAt > first.ExpiresAt
	})
}

func TestTheDoctorWarnsOfALostMembershipButNotOfALeftOne(t *testing.T) {
	t.Parallel()
	grade := func(n *nodetest.Node) wire.Grade {
		d, err := n.Client.Doctor(t.Context())
		must(t, err)
		return d.Checks[slices.IndexFunc(d.Checks, func(c wire.Check) bool { return c.Name == "membership" })].Verdict
	}
	if got := grade(wotNode(t, 3, "sigValidity=1")); got != wire.Warn {
		t.Errorf("with expired certifications the grade is %s", got)
	}
	n := wotNode(t, 3)
	_, err := n.Client.LeaveWot(t.Context())
	must(t, err)
	n.Confirm(t)
	get(t, n.OwnerURL+"/v1/wot/identities/me").has(`{"state": "former", "setback": "left"}`)
	if got := grade(n); got != wire.Pass {
		t.Errorf("after leaving the grade is %s", got)
	}
}
