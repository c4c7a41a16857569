package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
)

var creditRoutes = featureRoutes{token: []string{"POST /v1/transfers"}, public: []string{"GET /v1/credits/{id}"}}

func TestAFoundersCreditsGrowWithoutABlock(t *testing.T) {
	n := still(t, forge.Key(1), "dividend=1500000", "dividend_seconds=1")
	did := n.Key().DID()
	nodetest.Eventually(t, "a dividend", func() bool {
		verdict, err := n.Client.Verdict(t.Context(), did, "credits >= 1")
		must(t, err)
		return verdict.Allowed
	})
	own, err := n.Client.Credits(t.Context(), "me")
	must(t, err)
	balance, err := credit.Parse(own.Balance)
	if err != nil || balance == 0 || balance%1_500_000 != 0 || own.Supply != (3*balance).String() {
		t.Errorf("one of three founders has %+v, %v", own, err)
	}
	get(t, n.PublicURL+"/v1/credits/"+did).has(`{"drawing": true, "dividend": "1.5", "members": 3}`)

	stranger := forge.Key(20).Public().DID()
	get(t, n.PublicURL+"/v1/credits/"+stranger).fails(http.StatusNotFound, "not_registered")
	get(t, n.PublicURL+"/v1/credits/me").fails(http.StatusBadRequest, "malformed")
	verdict, err := n.Client.Verdict(t.Context(), stranger, "credits >= 4")
	if err != nil || verdict.Allowed || !strings.Contains(strings.Join(verdict.Help, " "), "a member of the web of trust and draw 3 dividends") {
		t.Errorf("the verdict on a stranger is %+v, %v", verdict, err)
	}
}

func TestAMinerPaysFromItsReward(t *testing.T) {
	n := still(t, forge.Key(1), "dividend=0", "reward_delay_blocks=2")
	friend := forge.Key(2).Public()
	pay := func(to, amount string) error {
		_, err := n.Client.Transfer(t.Context(), wire.Transfer{To: to, Amount: amount})
		return err
	}
	refuses := func(to, amount, want string) {
		t.Helper()
		if err := pay(to, amount); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("paying %s: %v; want %q", amount, err, want)
		}
	}
	n.Confirm(t)
	get(t, n.PublicURL+"/v1/credits/"+n.Key().DID()).has(`{"balance": "50", "spendable": "0", "maturing": "50", "supply": "50"}`)
	refuses(friend.DID(), "1", "can spend 0; 50 more from mining")
	n.Confirm(t)
	refuses(friend.DID(), "0", "a transfer must be of 0.000001")
	refuses(friend.DID(), "1e3", "not an amount")
	refuses(forge.Key(20).Public().DID(), "1", "not registered")
	must(t, pay(friend.Account().Words().String(), "12.5"))
	n.Confirm(t)
	get(t, n.PublicURL+"/v1/credits/"+friend.DID()).has(`{"balance": "12.5", "spendable": "12.5", "escrowed": "0"}`)
}

func TestCreditsFollowTheIdentityAndNotItsKey(t *testing.T) {
	n := still(t, forge.Key(1), "dividend=0", "reward_delay_blocks=0")
	old, next := forge.Key(2), forge.Key(30)
	n.Rotate(t, old, next)
	_, err := n.Client.Transfer(t.Context(), wire.Transfer{To: old.Public().DID(), Amount: "1"})
	if err == nil || !strings.Contains(err.Error(), "frozen") {
		t.Errorf("paying a replaced key: %v", err)
	}
	_, err = n.Client.Transfer(t.Context(), wire.Transfer{To: next.Public().DID(), Amount: "1"})
	must(t, err)
	n.Confirm(t)
	get(t, n.PublicURL+"/v1/credits/"+next.Public().DID()).has(`{"balance": "1"}`)
}
