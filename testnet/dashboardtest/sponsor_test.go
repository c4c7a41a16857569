package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAnOwnerInvitesCancelsAndSponsorsByConsent(t *testing.T) {
	genesis := stillNetwork(t)
	patron, newcomer := still(t, genesis, forge.Key(1)), still(t, genesis, forge.Key(900))
	o := enter(t, browser.Open(t), newcomer)
	o.visit("sponsor")
	o.send("consent", "sponsor", patron.Key().Account().Words().String())
	o.answered("consent", "Give this code")
	consent := browser.Eval[string](o.Tab, `document.querySelector("[name=made]").value`)

	o = enter(t, o.Tab, patron)
	o.visit("sponsor")
	o.send("sponsor-add", "code", consent)
	o.answered("sponsor-add", "is sponsored")
	o.send("invite")
	o.answered("invite", "shown only now")
	code, err := sponsor.ParseCode(o.Text("#invite .copyable code"))
	must(t, err)
	patron.Confirm(t)
	o.sees(newcomer.Key().Account().Words().String())

	cancel := "cancel-" + code.ID().String()
	o.send(cancel)
	o.answered(cancel, "Cancelled")
	patron.Confirm(t)
	o.sees("No invitation is open")
}

func TestANewcomerRedeemsAnInvitation(t *testing.T) {
	genesis := stillNetwork(t)
	newcomer, patron, code := still(t, genesis, forge.Key(900)), forge.Key(1), sponsor.NewCode()
	draft, err := code.InviteDraft(genesis.ID(), patron.Public())
	must(t, err)
	submit(t, newcomer, patron, draft)

	o := enter(t, browser.Open(t), newcomer)
	o.visit("sponsor")
	o.send("redeem", "code", code.String())
	o.answered("redeem", "is redeemed")
	newcomer.Confirm(t)
	o.sees(patron.Public().Account().Words().String())
}
