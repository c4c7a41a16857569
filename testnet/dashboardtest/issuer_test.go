package dashboardtest

import (
	"strconv"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAnOwnerIssuesAndRevokesACredential(t *testing.T) {
	n, holder := still(t, stillNetwork(t), forge.Key(1)), forge.Key(2).Public()
	o := enter(t, browser.Open(t), n)
	o.visit("issuer")
	o.send("issue", "holder", holder.Account().Words().String(), "claims", "motto=a=b, c")
	o.answered("issue", "shown only now")
	made, err := sdjwt.Parse(browser.Eval[string](o.Tab, `document.querySelector("[name=made]").value`))
	must(t, err)
	if made.Holder != holder || len(made.Claims) != 1 || made.Claims[0].Text() != "a=b, c" {
		t.Errorf("the credential is for %s, with the claims %+v", made.Holder, made.Claims)
	}
	o.send("revoke-credential", "id", strconv.Itoa(made.Status[0].Index))
	o.answered("revoke-credential", "is revoked")
	o.sees("revoking")
}
