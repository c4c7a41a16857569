package api_test

import (
	"net/http"
	"testing"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/custody"
)

func TestAPromisedKeyIsNotRegisteredAfterARestart(t *testing.T) {
	t.Parallel()
	for route, body := range map[string]string{
		"recovery/request": keyField("identity", alice),
		"devices/request":  keyField("identity", alice),
		"sponsor/consent":  keyField("sponsor", alice),
	} {
		t.Run(route, func(t *testing.T) {
			options := stillOptions(t, stranger)
			n := nodetest.Start(t, options)
			submit(t, n, alice, custody.GuardiansDraft(1, bob.Public().Account()))
			n.Confirm(t)
			post(t, n.OwnerURL+"/v1/"+route, body, "Authorization: Bearer "+n.Token, "Content-Type: application/json").hasStatus(http.StatusOK)
			n.Stop()

			options.DB, options.NoRegister = n.DB, false
			n = nodetest.Start(t, options)
			if err := n.Register(); err != nil {
				t.Fatalf("the node did not wait to be asked: %v", err)
			}
			nodetest.Eventually(t, "the node sends the registration that it was asked for", func() bool { return n.Pool().Len() > 0 })
		})
	}
}
