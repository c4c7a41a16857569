package journeys

import (
	"strings"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

// The founder is alone, and so needs no certification: only the newcomer's can
// run out, and nothing else has a deadline within a day.
func TestAMemberSignsInUntilItsCertificationsExpire(t *testing.T) {
	t.Parallel()
	w := found(t, 1, "sigValidity=10", "sigPeriod=0", "msValidity=86400", "idtyWindow=86400")
	founder, newcomer := w.founders[0], w.join("newcomer", "p256")
	club := w.addSite("club", "wot.member")
	newcomer.run("sponsor", "redeem", strings.TrimSpace(founder.run("sponsor", "invite").succeeds().stdout)).succeeds()

	t.Log("The newcomer learns what is missing, and declares itself.")
	newcomer.run("login", club.begin().page, "--yes").fails(exitDenied, "not a member", "repute wot declare")
	founder.run("wot", "certify", newcomer.words, "--yes").fails(exitFailure, "has not declared")
	founder.run("wot", "declare", "Ada").succeeds()
	newcomer.run("wot", "declare", "ADA").fails(exitFailure, "looks like")
	newcomer.run("wot", "declare", "Zoë").succeeds()
	newcomer.run("wot", "status").succeeds("candidate", "1 more certification", "WOULD HELP", "Ada")
	if unasked := founder.run("wot", "certify", "zoë"); unasked.status == 0 {
		t.Error("a certification went out unconfirmed")
	} else {
		unasked.fails(unasked.status, "Zoë", newcomer.words, "only member identity", "--yes")
	}

	t.Log("It is certified, becomes a member and signs in.")
	// On a slow machine the certification may run out midway; a new one brings the member back.
	w.eventually("a member's sign-in", func() error {
		founder.run("wot", "certify", "Zoë", "--yes").succeeds("You have certified Zoë")
		if err := newcomer.run("wot", "members").differs(0, "Zoë", "Ada"); err != nil {
			return err
		}
		v := club.begin()
		if err := newcomer.run("login", v.page, "--yes").differs(0, "Approved"); err != nil {
			return err
		}
		_, err := club.config.Exchange(w.Context(), v.redirect(v.page+"/finish").Query().Get("code"))
		return err
	})

	t.Log("Nobody renews the certification, and the membership ends with it.")
	for _, p := range []*peer{founder, newcomer} {
		p.awaits([]string{"wot", "status", "Zoë"}, "former", "its certifications expired")
	}
	if s := decode[wire.WotStatus](newcomer.run("wot", "status", "--json")); s.Member || s.Certifications != 0 || s.Setback != "certifications_expired" {
		t.Errorf("the status is %+v", s)
	}
	newcomer.run("login", club.begin().page, "--yes").fails(exitDenied, "not a member", "1 more member")
	newcomer.run("check", founder.words, "--policy", "wot.member").succeeds()

	newcomer.run("wot", "leave", "--yes").succeeds("You have left")
	newcomer.run("wot", "status").succeeds("repute wot renew")
	newcomer.run("wot", "renew").succeeds()
}
