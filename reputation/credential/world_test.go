package credential_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/store"
)

const (
	web     = "did:web:kyc.example"
	listURI = "https://kyc.example/list"
	// day is the test networks' day_seconds.
	day = 10 * time.Second
)

// All are founders. The ruleset accredits bank for every class at 0.8, and pins
// the key of office for web, for KYC only, at 0.2.
var bank, office, ann, bob = forge.Key(1), forge.Key(2), forge.Key(3), forge.Key(4)

func play(t *testing.T, story func(*ruletest.World), set ...string) {
	synctest.Test(t, func(t *testing.T) {
		founders := []identity.PublicKey{bank.Public(), office.Public(), ann.Public(), bob.Public()}
		g, err := params.New(forge.Genesis(t, append([]string{"day_seconds=10"}, set...)...).Params, founders, time.Now())
		if err != nil {
			t.Fatal(err)
		}
		rules := params.StandardRuleset()
		rules.Issuers = []params.Issuer{params.KeyIssuer(bank.Public(), 800_000), {DID: web, Key: office.Public(), Classes: []string{"kyc"}, Weight: 200_000}}
		if g, err = g.WithRuleset(rules); err != nil {
			t.Fatal(err)
		}
		story(ruletest.Open(t, g))
	})
}

func nameOf(key *identity.PrivateKey) credential.Issuer {
	return credential.IssuerOf(key.Public().Account())
}

// attest signs a KYC attestation that lasts an hour, after any edits.
func attest(w *ruletest.World, by, holder *identity.PrivateKey, index int64, edits ...func(*credential.Attestation)) credential.Attestation {
	w.Helper()
	a := credential.Attestation{
		Issuer: by.Public().DID(), Holder: holder.Public().Account(), Class: "kyc", List: listURI, Index: index, Expires: time.Now().Unix() + 3600,
	}
	for _, edit := range edits {
		edit(&a)
	}
	var err error
	a.Signature, err = by.Sign(a.Statement(w.Genesis.ID()))
	w.Must(err)
	return a
}

func asWeb(a *credential.Attestation) { a.Issuer = web }

func anchoring(w *ruletest.World, by, holder *identity.PrivateKey, index int64, edits ...func(*credential.Attestation)) event.Draft {
	w.Helper()
	return credential.AnchorDraft(attest(w, by, holder, index, edits...))
}

func announcing(i credential.Issuer, epoch int64, revoked ...int64) event.Draft {
	blob, _ := cid.Prefix{Version: 1, Codec: cid.Raw, MhType: 0x12, MhLength: 32}.Sum([]byte("list"))
	return credential.AnnounceDraft(i, credential.Announcement{Epoch: epoch, URI: listURI, CID: blob.String()}, revoked)
}

func weighs(w *ruletest.World, holder *identity.PrivateKey, want ...int64) {
	w.Helper()
	all := ruletest.Read(w, func(v *rule.View) ([]credential.Evidence, error) { return credential.Of(v, holder.Public().Account()) })
	if !slices.EqualFunc(all, want, func(e credential.Evidence, weight int64) bool { return e.Weight == weight }) {
		w.Errorf("the evidence is %+v, and should weigh %v", all, want)
	}
}

// amend runs steps on a copy of the state, whose clock they may move.
func amend(w *ruletest.World, steps func(*rule.Change)) {
	w.Helper()
	w.Ledger(func(l *reputation.Ledger) error {
		v := *l.View()
		overlay, block := store.NewOverlay(v.State), *v.Block
		v.State, v.Block = overlay, &block
		steps(&rule.Change{View: &v, Overlay: overlay})
		return nil
	})
}
