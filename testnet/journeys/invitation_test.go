package journeys

import (
	"strings"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestAnInvitationLetsInSomeoneWhoIsPricedOut(t *testing.T) {
	t.Parallel()
	w := found(t, 1, "registration_bits=48")
	patron, guest := w.founders[0], w.join("guest", "p256")

	withdrawn := decode[wire.NewInvitation](patron.run("sponsor", "invite", "--json"))
	patron.run("sponsor", "list").succeeds(withdrawn.ID)
	patron.run("sponsor", "cancel", withdrawn.ID[:8]).succeeds("cancelled")
	guest.run("sponsor", "redeem", withdrawn.Code).fails(exitFailure, "not open")

	code := strings.TrimSpace(patron.run("sponsor", "invite").succeeds().stdout)
	guest.run("sponsor", "redeem", code[1:]).fails(exitFailure, "typing error")
	guest.run(append([]string{"sponsor", "redeem"}, strings.Split(strings.ToLower(code), "-")...)...).succeeds(guest.words)
	guest.run("sponsor", "list").succeeds("Sponsored by", patron.words)
	patron.run("check", guest.words, "--policy", "authenticated && sponsored").succeeds()
}
