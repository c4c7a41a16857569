package api_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

var walletRoutes = featureRoutes{
	token: []string{
		"GET /v1/wallet", "POST /v1/wallet/show", "POST /v1/wallet/add", "POST /v1/wallet/remove",
		"POST /v1/wallet/anchor", "POST /v1/wallet/present", "POST /v1/presentations/verify",
	},
}

const walletList = "urn:test:list"

// walletCredential is issued by the second founder, at index 7 of its list.
func walletCredential(t *testing.T, n *nodetest.Node, holder identity.PublicKey) string {
	t.Helper()
	issuer, now := forge.Key(2), time.Now().Unix()
	text, err := sdjwt.Issue(issuer, sdjwt.Draft{
		Issuer: issuer.Public().DID(), Holder: holder, Class: "kyc", IssuedAt: now, Expires: now + 3600,
		Status: &statuslist.Entry{URL: walletList, Index: 7},
		Claims: map[string]json.RawMessage{"name": json.RawMessage(`"Ada"`), "adult": json.RawMessage(`true`)},
		Anchor: func(commitment [32]byte) (_ json.RawMessage, err error) {
			a := credential.Attestation{
				Issuer: issuer.Public().DID(), Holder: holder.Account(), Class: "kyc", Commitment: commitment,
				List: walletList, Index: 7, Expires: now + 3600,
			}
			if a.Signature, err = issuer.Sign(a.Statement(n.Genesis().ID())); err != nil {
				return nil, err
			}
			return json.Marshal(a)
		},
	})
	must(t, err)
	return text
}

func TestAHeldCredentialIsAnchoredPresentedAndThenRevoked(t *testing.T) {
	n, ctx, issuer := still(t, forge.Key(1), "day_seconds=86400"), t.Context(), forge.Key(2)
	held, err := n.Client.HoldCredential(ctx, wire.HoldCredential{Credential: walletCredential(t, n, n.Key())})
	must(t, err)
	sent, err := n.Client.AnchorCredential(ctx, held.ID[:8])
	must(t, err)
	n.Confirm(t)
	if held, err = n.Client.HeldCredential(ctx, held.ID); err != nil || held.AnchoredBy != sent.CID || held.Anchor.Status != walletList+"#7" {
		t.Fatalf("after anchoring, the wallet has %+v, %v", held, err)
	}
	made, err := n.Client.PresentCredential(ctx, wire.PresentCredential{ID: held.ID, Disclose: []string{"adult"}, Audience: "shop", Nonce: "1"})
	must(t, err)
	verify := func() wire.PresentationVerdict {
		verdict, err := n.Client.VerifyPresentation(ctx, wire.VerifyPresentation{Presentation: made.Presentation, Audience: "shop", Nonce: "1"})
		must(t, err)
		return verdict
	}
	announce := func(epoch int64, padding, marked int, revoked ...int64) {
		bits := statuslist.New(0)
		must(t, bits.Set(marked, true))
		list, err := statuslist.Credential{URL: walletList, Issuer: issuer.Public().DID(), IssuedAt: time.Now().Unix(), List: bits}.Sign(issuer)
		must(t, err)
		blob, err := n.Blobs().Put(ctx, []byte(`{"lists": {"bitstring": "`+list+`"}}`+strings.Repeat(" ", padding)))
		must(t, err)
		draft := credential.AnnounceDraft(credential.IssuerOf(issuer.Public().Account()), credential.Announcement{Epoch: epoch, URI: walletList, CID: blob.String()}, revoked)
		_, err = n.Submit(ctx, n.Sign(t, issuer, draft).Bytes())
		must(t, err)
		n.Confirm(t)
	}
	if got := verify(); !got.Valid || len(got.Credential.Claims) != 1 || got.Credential.Status.State != wire.CredentialUnknown {
		t.Errorf("before any announcement the verdict is %+v", got)
	}
	announce(1, 0, 6, 6)
	if got := verify(); !got.Valid || got.Credential.Status.State != wire.CredentialGood {
		t.Errorf("after an announcement the verdict is %+v", got)
	}
	announce(2, 5<<20, 7)
	if got := verify(); !got.Valid {
		t.Errorf("a blob too large to be an edition was read: %+v", got)
	}
	announce(3, 0, 7)
	if got := verify(); got.Valid || !strings.Contains(got.Reason, "mirrored list") {
		t.Errorf("with only the mirrored list marked, the verdict is %+v", got)
	}
	announce(4, 0, 6, 7) // the chain overrules the clean list that is mirrored
	if got := verify(); got.Valid || got.Code != string(credential.Revoked) || got.Credential != nil {
		t.Errorf("after the revocation the verdict is %+v", got)
	}
}

func TestAHeldCredentialIsAnchoredButNotPresentedAfterARotation(t *testing.T) {
	n, ctx := still(t, forge.Key(1)), t.Context()
	held, err := n.Client.HoldCredential(ctx, wire.HoldCredential{Credential: walletCredential(t, n, n.Key())})
	must(t, err)
	request := wire.PresentCredential{ID: held.ID, Audience: "shop", Nonce: "1"}
	made, err := n.Client.PresentCredential(ctx, request)
	must(t, err)
	rotation, err := n.Client.Rotate(ctx, "")
	must(t, err)
	n.Confirm(t)
	nodetest.Eventually(t, "the new key is in use", func() bool { return n.Key().DID() == rotation.DID })

	verdict, err := n.Client.VerifyPresentation(ctx, wire.VerifyPresentation{Presentation: made.Presentation, Audience: "shop", Nonce: "1"})
	if err != nil || verdict.Code != "holder_key_not_in_force" {
		t.Errorf("the old key's presentation gets %+v, %v", verdict, err)
	}
	if _, err := n.Client.PresentCredential(ctx, request); err == nil || !strings.Contains(err.Error(), "a new one") {
		t.Errorf("presenting gives %v", err)
	}
	_, err = n.Client.AnchorCredential(ctx, held.ID)
	must(t, err)
}

func TestWalletRoutesSayWhatIsWrong(t *testing.T) {
	n := still(t, forge.Key(1))
	ask := func(route, body string) answer {
		return post(t, n.OwnerURL+"/v1/wallet/"+route, body, "Authorization: Bearer "+n.Token)
	}
	own, other := walletCredential(t, n, n.Key()), walletCredential(t, n, forge.Key(2).Public())
	ask("add", `{"credential": "hello"}`).fails(http.StatusBadRequest, "malformed_credential", "SD-JWT")
	ask("add", `{"credential": "`+other+`"}`).fails(http.StatusUnprocessableEntity, "not_the_holder")
	ownToken, disclosures, _ := strings.Cut(own, "~")
	otherToken, _, _ := strings.Cut(other, "~")
	forged := strings.Join(append(strings.Split(ownToken, ".")[:2], strings.Split(otherToken, ".")[2]), ".") + "~" + disclosures
	ask("add", `{"credential": "`+forged+`"}`).fails(http.StatusUnprocessableEntity, "bad_issuer_signature")
	held, err := n.Client.HoldCredential(t.Context(), wire.HoldCredential{Credential: own})
	must(t, err)
	ask("present", `{"id": "`+held.ID+`", "audience": "a", "nonce": "n", "disclose": ["age"]}`).fails(http.StatusUnprocessableEntity, "no_such_claim")
	ask("present", `{"id": "`+held.ID+`", "audience": "a"}`).fails(http.StatusBadRequest, "malformed_credential", "nonce")
	ask("remove", `{"id": ""}`).fails(http.StatusNotFound, "no_such_credential", "4 digits")
	ask("remove", `{"id": "`+held.ID+`"}`).hasStatus(http.StatusOK)
	ask("anchor", `{"id": "`+held.ID+`"}`).fails(http.StatusNotFound, "no_such_credential")
}
