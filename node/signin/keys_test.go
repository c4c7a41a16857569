package signin_test

import (
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

var longKey = identity.FromSeed(identity.MLDSA65, [32]byte{1})

func TestASubjectOutlivesARotationAndTheOldKeysGrantsDoNot(t *testing.T) {
	p := start(t).party(wire.AppRequest{Name: "Forum", Policy: "true"})
	token, code := p.tokens(alice), p.code(alice)
	subject := p.verify(token).Subject
	p.Rotate(t, alice, longKey)

	p.userinfo(token.AccessToken).is(401, "invalid_token")
	p.refused("invalid_grant")(p.refresh(token))
	p.refused("invalid_grant")(p.oauth.Exchange(p.ctx, code))
	page := p.begin()
	p.prove(page, p.statement(page, alice)).is(200, `"denied"`, "the key is frozen")

	fresh, err := p.refresh(p.tokens(longKey))
	p.must(err)
	p.userinfo(fresh.AccessToken).is(200, subject)
}

func TestAnActiveDeviceSignsInAsItsIdentityUntilRemovedAndAHeadlessOneNever(t *testing.T) {
	p := start(t).party(wire.AppRequest{Name: "Forum", Policy: "true"})
	phone, server := forge.Key(6000), forge.Key(6001)
	p.AddDevice(t, alice, phone, rule.Active)
	p.AddDevice(t, alice, server, rule.Headless)
	byMain, byPhone := p.tokens(alice), p.tokens(phone)
	p.userinfo(byPhone.AccessToken).is(200, p.verify(byMain).Subject)
	page := p.begin()
	p.prove(page, p.statement(page, server)).is(200, `"denied"`, "headless")

	p.Enact(t, alice, custody.RemoveDraft(phone.Public().Account()))
	p.userinfo(byPhone.AccessToken).is(401)
	p.userinfo(byMain.AccessToken).is(200)
}

func TestWordsSignNobodyIn(t *testing.T) {
	p := start(t).forum()
	page := p.begin()
	p.prove(page, strings.Replace(p.statement(page, alice), alice.Public().DID(), alice.Public().Account().Words().String(), 1)).is(400, "malformed")
}

func TestANodeWithAnMLDSAKeyLogsIn(t *testing.T) {
	p := start(t, func(o *nodetest.Options) { o.Key = longKey }).forum()
	p.Rotate(t, alice, longKey)
	outcome, err := p.Client.ApproveLogin(p.ctx, p.begin(), "https://forum.example")
	p.must(err)
	if v := outcome.Verdict; outcome.Status != wire.SignInApproved || v.DID != longKey.Public().DID() || v.Words != alice.Public().Account().Words().String() {
		t.Errorf("got %s with %+v", outcome.Status, v)
	}
}
