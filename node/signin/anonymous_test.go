package signin_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/zk"
)

func TestAnApplicationThatCannotBeAnonymousIsRefused(t *testing.T) {
	w := start(t)
	site := []string{"https://forum.example"}
	for want, request := range map[string]wire.AppRequest{
		"column 18: an anonymous proof can't show solved": {Anonymous: true, Origins: site, Policy: "authenticated && solved > 2"},
		"one origin":            {Anonymous: true, Origins: []string{"https://www.forum.example"}, RedirectURIs: []string{callback}},
		"is not a CID":          {Anonymous: true, Origins: site, Keys: "keys.bin"},
		"does not name a blob":  {Anonymous: true, Origins: site, Keys: "QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG"},
		"only for an anonymous": {Origins: site, Keys: "keys.bin"},
		"repute ceremony":       {Anonymous: true, Origins: site},
	} {
		request.Name = "Forum"
		if _, err := w.Client.AddApp(w.ctx, request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if apps := w.SignIn.Apps(); len(apps) > 0 {
		t.Errorf("registered %+v", apps)
	}
}

func TestAnAnonymousSignInTakesOnlyItsOwnProofOnce(t *testing.T) {
	w := start(t, func(o *nodetest.Options) {
		o.NoMine, o.NoRegister, o.PublishCommitment = false, false, true
		o.Genesis = nodetest.Genesis(t, 0, "block_seconds=1", "checkpoint_blocks=2", "anon_root_seconds=3600")
	})
	setup, err := zk.UnsafeSetup()
	w.must(err)
	_, err = w.Blobs().Put(w.ctx, setup.ProvingKey)
	w.must(err)
	keys, err := w.Blobs().Put(w.ctx, setup.Keys)
	w.must(err)
	p := w.party(wire.AppRequest{Name: "Forum", Policy: "balance > 4", Anonymous: true, Keys: keys.String()})
	w.RestartAPI()
	request := threshold.Want{Bar: anon.Bar{Balance: 5}, Audience: "https://forum.example", Provider: w.PublicURL, Keys: keys}
	nodetest.Eventually(t, "the node has a leaf", func() bool {
		crowd, err := w.Anonymous().Crowd(w.ctx, request, nil)
		return err == nil && crowd.Meets
	})

	page, other := p.begin(), p.begin()
	state := p.get(page + "/state").signIn()
	if want := (wire.AnonymousTerms{Bar: request.Bar, Keys: keys.String()}); state.Anonymous == nil || *state.Anonymous != want {
		t.Fatalf("the state is %+v", state)
	}
	if p.get(page+"/keys/"+keys.String()).is(200).body != string(setup.Keys) {
		t.Error("the attempt does not serve its keys")
	}
	proving := "/keys/" + blobid.Of(setup.ProvingKey).String()
	for range 8 {
		if p.get(other+proving).is(200).body != string(setup.ProvingKey) {
			t.Fatal("the attempt does not serve its proving key")
		}
	}
	p.get(other+proving).is(429, "too_many_proofs")
	unrelated, err := w.Blobs().Put(w.ctx, []byte("another blob"))
	w.must(err)
	p.get(page + "/keys/" + unrelated.String()).is(404)

	request.Nonce = state.Nonce
	made, err := w.Anonymous().Prove(w.ctx, request, nil)
	w.must(err)
	send := func(page string, change func(*wire.ThresholdProof)) answer {
		changed := made
		change(&changed)
		raw, err := json.Marshal(changed)
		w.must(err)
		return p.prove(page, string(raw))
	}
	unchanged := func(*wire.ThresholdProof) {}

	if named := p.prove(page, p.statement(page, alice)).is(400, "anonymous_only"); strings.Contains(named.body, "did:") {
		t.Errorf("the refusal names the key: %s", named.body)
	}
	p.prove(page, `{"kind":"`+wire.ThresholdProofKind+`","nullifier":"ff"}`).is(400, "malformed")
	p.prove(page, strings.Repeat(" ", 17<<10)).is(400, "at most")
	send(page, func(p *wire.ThresholdProof) { p.Nullifier = anon.Secret{1}.Element() }).is(403, "false_proof")
	send(page, func(p *wire.ThresholdProof) { p.Bar.Balance-- }).is(403, "lower_bar")
	send(page, func(p *wire.ThresholdProof) { p.Audience = "https://wiki.example" }).is(403, "wrong_audience")
	send(page, func(p *wire.ThresholdProof) { p.Provider = "" }).is(403, "other_provider")
	p.get(page+"/finish").is(403, "not_approved")

	send(other, unchanged).is(409, "wrong_nonce")
	nonce := p.get(other + "/state").signIn().Nonce
	for range 8 {
		send(other, func(p *wire.ThresholdProof) { p.Nonce = nonce }).is(403, "false_proof")
	}
	send(other, func(p *wire.ThresholdProof) { p.Nonce = nonce }).is(429, "too_many_proofs")
	send(w.party(wire.AppRequest{Name: "Named"}).begin(), unchanged).is(400, "malformed")

	if approved := send(page, unchanged).signIn(); approved.Status != wire.SignInApproved || approved.ExpiresAt >= state.ExpiresAt {
		t.Fatalf("an approval must be used soon, and the state is %+v", approved)
	}
	send(page, unchanged).is(409, "signin_answered")
	p.withoutCookies().get(page+"/finish").is(403, "other_browser")
	token, err := p.oauth.Exchange(p.ctx, p.get(page+"/finish").returned().Get("code"))
	w.must(err)
	p.get(page + "/finish").is(410)
	send(page, unchanged).is(410)

	subject := made.Nullifier.String()
	if got := p.verify(token).Subject; got != subject || token.RefreshToken != "" {
		t.Errorf("the subject is %s, not %s, or there is a refresh token: %q", got, subject, token.RefreshToken)
	}
	if info := p.userinfo(token.AccessToken).is(200, subject); strings.Contains(info.body, "u"+subject[:16]) {
		t.Errorf("a visitor can choose their user name: %s", info.body)
	}
}
