package dashboardtest

import (
	"encoding/json"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAHolderShowsOnlyTheClaimsThatItTicks(t *testing.T) {
	n, issuer := still(t, stillNetwork(t), forge.Key(1)), forge.Key(2)
	name, err := json.Marshal(hostile)
	must(t, err)
	text, err := sdjwt.Issue(issuer, sdjwt.Draft{
		Issuer: issuer.Public().DID(), Holder: n.Key(), Class: "kyc",
		Claims: map[string]json.RawMessage{"adult": json.RawMessage(`true`), "name": name},
	})
	must(t, err)
	held, err := n.Client.HoldCredential(t.Context(), wire.HoldCredential{Credential: text})
	must(t, err)

	o, form := enter(t, browser.Open(t), n), "present-"+held.ID
	o.visit("wallet")
	o.seesAsText("#" + form)
	o.count("#page input:checked", 0)
	o.Click("#" + form + " [name=claim0]")
	o.send(form, "audience", "shop", "nonce", "1")
	o.answered(form, "Give this to shop")
	o.count("#page input:checked", 0)

	made := browser.Eval[string](o.Tab, `document.querySelector("[name=made]").value`)
	verdict, err := n.Client.VerifyPresentation(t.Context(), wire.VerifyPresentation{Presentation: made, Audience: "shop", Nonce: "1"})
	if err != nil || !verdict.Valid || len(verdict.Credential.Claims) != 1 || verdict.Credential.Claims[0].Name != "adult" {
		t.Errorf("the verdict is %+v, %v", verdict, err)
	}
}
