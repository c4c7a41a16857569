package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAFounderSignsARulesetAndProposesAnother(t *testing.T) {
	n := still(t, nodetest.Genesis(t, 3, "max_drift_seconds=3600", "block_seconds=15", "day_seconds=86400"), forge.Key(1))
	next := params.StandardRuleset()
	next.ID, next.Issuers = "v2", []params.Issuer{params.KeyIssuer(forge.Key(9).Public(), 750_000)}
	n.Enact(t, forge.Key(2), ruleset.ProposeDraft(&next))
	o := enter(t, browser.Open(t), n)

	o.visit("rules")
	o.count(`#page a[href="#/rules/v2"]`, 1)
	o.Click(`#page a[href="#/rules/v2"]`)
	o.sees("weight 0.75 for")
	o.send("ruleset-sign")
	o.answered("ruleset-sign", "Signed")
	n.Confirm(t)
	o.sees("locked")

	o.send("ruleset-propose")
	o.answered("ruleset-propose", "cancels v2")
	o.send("ruleset-propose-confirm")
	o.answered("ruleset-propose-confirm", "Proposed")
	n.Confirm(t)
	o.count(`#page a[href="#/rules/v3"]`, 1)
}
