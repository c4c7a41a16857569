package forward_test

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/signin/forward/visitor"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

func TestASessionEndsWithItsKeyAndTheSubjectStays(t *testing.T) {
	n := startNode(t)
	forum := guard(t, n, "forum", "true")
	phone, next := forge.Key(6000), identity.FromSeed(identity.MLDSA65, [32]byte{1})
	n.AddDevice(t, member, phone, rule.Active)
	byMain, byPhone := visitor.New(t), visitor.New(t)
	first := byMain.SignIn(forum, member)
	first.Shows(t, 200)
	byPhone.SignIn(forum, phone).Shows(t, 200, first.Body)

	n.Enact(t, member, custody.RemoveDraft(phone.Public().Account()))
	byPhone.StopAtRedirects().Get(forum).Shows(t, 303)
	byMain.Get(forum).Shows(t, 200, first.Body)

	n.Rotate(t, member, next)
	byMain.Get(forum, "Sec-Fetch-Mode: cors").Shows(t, 401)
	byMain.SignIn(forum, next).Shows(t, 200, first.Body)
}
