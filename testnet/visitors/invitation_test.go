package visitors

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAVisitorComesInByInvitation(t *testing.T) {
	provider := startProvider(t)
	club := startSite(t, provider, "Club", "sponsored")
	var made struct{ Code string }
	must(t, json.Unmarshal([]byte(repute(t, "", 0, "sponsor", "invite", "--json", "--data", string(provider.Dir))), &made))

	tab := browser.Open(t)
	club.visit(tab)
	tab.Click("#invited summary")
	tab.Type("#invitation", made.Code[1:])
	tab.Click("#use-key")
	tab.WaitText("#problem", "typing error")
	tab.Type("#invitation", strings.ToLower(made.Code))
	tab.Click("#use-key")
	if subject(tab) == "" {
		t.Error("the site was told no subject")
	}
}
