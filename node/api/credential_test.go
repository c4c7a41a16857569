package api_test

import (
	"encoding/base64"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
	"github.com/repute-net/repute/reputation/rule"
)

var credentialRoutes = featureRoutes{
	token: []string{
		"POST /v1/anchors/withdraw", "POST /v1/issuer/credentials", "GET /v1/issuer/credentials", "POST /v1/issuer/revoke", "GET /v1/issuer/did",
	},
	public: []string{
		"GET /v1/identities/{id}/anchors", "GET /v1/issuers", "GET /v1/status/{issuer}/{epoch}", "GET /v1/status/{issuer}/{epoch}/{list}",
	},
}

const issuingWeb = "did:web:kyc.example%3A8443"

// issuingOptions accredits the first founder by its key, and the third as issuingWeb.
func issuingOptions(t *testing.T, set ...string) nodetest.Options {
	t.Helper()
	options, rules := stillOptions(t, forge.Key(1), append([]string{"day_seconds=86400", "block_seconds=1"}, set...)...), params.StandardRuleset()
	rules.Issuers = []params.Issuer{params.KeyIssuer(options.Key.Public(), 800_000), {DID: issuingWeb, Key: forge.Key(3).Public(), Classes: []string{"kyc"}, Weight: 500_000}}
	var err error
	options.Genesis, err = options.Genesis.WithRuleset(rules)
	must(t, err)
	return options
}

// issueKYC issues to the second founder.
func issueKYC(t *testing.T, n *nodetest.Node, r wire.IssueRequest) (wire.NewCredential, *sdjwt.Credential) {
	t.Helper()
	r.Holder, r.Class, r.Claims = forge.Key(2).Public().DID(), "kyc", []wire.IssueClaim{{Name: "name", Value: "Zebedee, Jr."}}
	made, err := n.Client.IssueCredential(t.Context(), r)
	must(t, err)
	parsed, err := sdjwt.Parse(made.Credential)
	must(t, err)
	return made, parsed
}

func anchorIssued(t *testing.T, n *nodetest.Node, c *sdjwt.Credential) {
	t.Helper()
	a, err := credential.AnchorFrom(c.Anchor)
	must(t, err)
	n.Enact(t, forge.Key(2), credential.AnchorDraft(a))
}

// listedAsRevoked does what an outside verifier would.
func listedAsRevoked(t *testing.T, c *sdjwt.Credential, key identity.PublicKey) bool {
	t.Helper()
	got := get(t, c.Status[0].URL)
	if got.status != http.StatusOK {
		t.Fatalf("the list's address answers %d: %s", got.status, got.body)
	}
	list, err := statuslist.Verify(got.body, key)
	must(t, err)
	revoked, err := list.Lookup(c.Issuer, c.Status[0])
	must(t, err)
	if list.Kind != c.Status[0].Kind {
		t.Errorf("an entry of %s leads to a %s", c.Status[0].Kind, list.Kind)
	}
	return revoked
}

func awaitStatusEpoch(t *testing.T, n *nodetest.Node, epoch int64) {
	t.Helper()
	nodetest.Eventually(t, "the list is announced", func() bool {
		if n.Pool().Len() > 0 {
			n.Confirm(t)
		}
		issuers, err := n.Client.Issuers(t.Context())
		must(t, err)
		return issuers[0].Epoch >= epoch
	})
}

func TestARevocationReachesPoliciesMirrorsAndOutsideVerifiers(t *testing.T) {
	t.Parallel()
	options := issuingOptions(t)
	n, holder := nodetest.Start(t, options), forge.Key(2).Public().DID()
	options.Key = forge.Key(3)
	mirror := nodetest.Start(t, options)
	admits := func(want bool, says string) {
		t.Helper()
		v, err := n.Client.Verdict(t.Context(), holder, `"kyc" in credentials`)
		if err != nil || v.Allowed != want || !strings.Contains(strings.Join(v.Reasons, " "), says) {
			t.Errorf("the verdict is %+v, %v", v, err)
		}
	}

	made, first := issueKYC(t, n, wire.IssueRequest{})
	_, second := issueKYC(t, n, wire.IssueRequest{Status: "2021", URL: mirror.PublicURL})
	admits(false, "no valid credential")
	anchorIssued(t, n, first)
	admits(true, "has a valid credential")
	if listedAsRevoked(t, first, n.Key()) {
		t.Error("a new credential is revoked")
	}
	_, err := n.Client.RevokeCredential(t.Context(), made.ID)
	must(t, err)
	if !listedAsRevoked(t, first, n.Key()) {
		t.Error("the issuer's list waits for a block")
	}
	words, latest := n.Account().Words().String(), wire.StatusEdition{}
	nodetest.Eventually(t, "the chain has the latest edition", func() bool {
		if n.Pool().Len() > 0 {
			n.Confirm(t)
		}
		latest, err = n.Client.StatusEdition(t.Context(), words, "latest")
		must(t, err)
		return latest.Epoch > 0
	})
	admits(false, "its issuer revoked it")

	_, err = mirror.Host().Connect(t.Context(), n.Host().Addrs()[0])
	must(t, err)
	epoch := strconv.FormatInt(latest.Epoch, 10)
	blob, err := blobid.Parse(latest.CID)
	must(t, err)
	nodetest.Eventually(t, "the list is mirrored", func() bool {
		_, absent := mirror.Blobs().Stat(blob)
		return absent == nil && mirror.Chain().Head().Header.Height == n.Chain().Head().Header.Height
	})
	n.Stop()
	if listedAsRevoked(t, second, n.Key()) {
		t.Error("the other credential is revoked too")
	}
	e, err := mirror.Client.StatusEdition(t.Context(), words, epoch)
	must(t, err)
	bits, err := statuslist.Decode(e.Bitmap)
	must(t, err)
	key, err := mirror.Host().ID().ExtractPublicKey()
	must(t, err)
	signature, _ := base64.RawURLEncoding.DecodeString(e.Receipt.Signature)
	signed, _ := key.Verify(rule.Statement(options.Genesis.ID(), "mirror-receipt", e.Issuer, epoch, latest.CID, strconv.FormatInt(e.Receipt.At, 10)), signature)
	if set, _ := bits.Get(first.Status[0].Index); !set || bits.Count() != 1 || !signed {
		t.Errorf("the mirror's bitmap has %d set, and its receipt is signed: %t", bits.Count(), signed)
	}
}

func TestAnIssuerKeepsNoClaimAndAnnouncesWhatItOwesAfterARestart(t *testing.T) {
	t.Parallel()
	options := issuingOptions(t)
	n := nodetest.Start(t, options)
	made, parsed := issueKYC(t, n, wire.IssueRequest{})
	awaitStatusEpoch(t, n, 1)
	n.Stop()
	done, err := n.Issuer().Revoke(t.Context(), int64(parsed.Status[0].Index))
	if err != nil || done.Event != "" || done.Warning == "" {
		t.Fatalf("a node that is not running answers %+v, %v", done, err)
	}
	must(t, n.DB.Local().Scan(nil, nil, func(key, value []byte) (bool, error) {
		if strings.Contains(string(value), "Zebedee") || strings.Contains(string(value), strings.Split(made.Credential, "~")[1]) {
			t.Errorf("the record %q holds a claim", key)
		}
		return true, nil
	}))

	options.DB = n.DB
	n = nodetest.Start(t, options)
	awaitStatusEpoch(t, n, 2)
	record, err := n.Client.Issuing(t.Context(), made.Holder)
	if err != nil || record.Total != 1 || record.Credentials[0].State != "revoked" {
		t.Errorf("the record is %+v, %v", record, err)
	}
}

func TestAListIsAnnouncedAgainByItself(t *testing.T) {
	t.Parallel()
	options := issuingOptions(t, "day_seconds=1")
	rules := options.Genesis.Ruleset
	rules.StatusTTLDays = 2
	var err error
	options.Genesis, err = options.Genesis.WithRuleset(rules)
	must(t, err)
	n := nodetest.Start(t, options)
	issueKYC(t, n, wire.IssueRequest{})
	awaitStatusEpoch(t, n, 2)
}

func TestAKeyIssuerOutlastsItsKey(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, issuingOptions(t))
	_, byKey := issueKYC(t, n, wire.IssueRequest{})
	_, late := issueKYC(t, n, wire.IssueRequest{})
	anchorIssued(t, n, byKey)
	awaitStatusEpoch(t, n, 1)

	next := forge.Key(30)
	n.Rotate(t, forge.Key(1), next)
	weighs := func(want float64) {
		t.Helper()
		if all, err := n.Client.Anchors(t.Context(), forge.Key(2).Public().DID()); err != nil || len(all) != 1 || all[0].Weight != want {
			t.Errorf("the anchors are %+v, %v", all, err)
		}
	}
	weighs(0.8)
	a, err := credential.AnchorFrom(late.Anchor)
	must(t, err)
	post(t, n.PublicURL+"/v1/events", string(n.Sign(t, forge.Key(2), credential.AnchorDraft(a)).Bytes())).
		fails(http.StatusUnprocessableEntity, "bad_attestation", "frozen")
	edition := credential.Announcement{Epoch: 2, URI: "urn:list", CID: blobid.Of([]byte("list")).String()}
	n.Enact(t, next, credential.AnnounceDraft(credential.IssuerOf(n.Account()), edition, []int64{int64(byKey.Status[0].Index)}))
	weighs(0)
}

func TestAWebIssuerPublishesItsKeyAndItsList(t *testing.T) {
	t.Parallel()
	options := issuingOptions(t)
	options.Key = forge.Key(3)
	n := nodetest.Start(t, options)
	made, parsed := issueKYC(t, n, wire.IssueRequest{As: issuingWeb})
	anchorIssued(t, n, parsed)
	document, err := n.Client.DIDDocument(t.Context(), issuingWeb)
	must(t, err)
	published, err := identity.ParseDID("did:key:" + document.VerificationMethod[0].PublicKeyMultibase)
	must(t, err)
	if parsed.Issuer != issuingWeb || len(made.Warnings) > 0 || listedAsRevoked(t, parsed, published) {
		t.Errorf("the credential of %s is not in good standing: %q", parsed.Issuer, made.Warnings)
	}
	if other, _ := issueKYC(t, n, wire.IssueRequest{As: "did:web:other.example"}); !strings.Contains(strings.Join(other.Warnings, " "), "pins no key") {
		t.Errorf("an unknown did:web gets the warnings %q", other.Warnings)
	}
}

func TestCredentialsAreIssuedAndRevokedWithNoFounders(t *testing.T) {
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 0), Key: forge.Key(1), NoRegister: true, NoMine: true})
	made, parsed := issueKYC(t, n, wire.IssueRequest{})
	before := listedAsRevoked(t, parsed, n.Key())
	done, err := n.Client.RevokeCredential(t.Context(), made.ID)
	if err != nil || before || !listedAsRevoked(t, parsed, n.Key()) || !strings.Contains(done.Warning, "no founders") {
		t.Errorf("the revocation is %+v, %v", done, err)
	}
}

func TestIssuerRoutesSayWhatIsWrong(t *testing.T) {
	n := nodetest.Start(t, issuingOptions(t))
	ask := func(route, body string) answer {
		return post(t, n.OwnerURL+"/v1/"+route, body, "Authorization: Bearer "+n.Token)
	}
	for more, says := range map[string]string{
		`"class": "vip"`: "personhood",
		`"class": "kyc", "claims": [{"name": "a"}, {"name": "a"}]`: "twice",
		`"class": "kyc", "claims": [{"name": "a.b"}]`:              "name a claim",
		`"class": "kyc", "expires_seconds": -1`:                    "36500 days",
		`"class": "kyc", "as": "example.org"`:                      "did:web",
		`"class": "kyc", "status": "crl"`:                          "bitstring",
		`"class": "kyc", "url": "https://example.org/path"`:        "origin",
	} {
		ask("issuer/credentials", `{"holder": "me", `+more+`}`).fails(http.StatusBadRequest, "malformed", says)
	}
	ask("issuer/revoke", `{"id": "x"}`).fails(http.StatusBadRequest, "malformed", "credential issued")
	ask("issuer/revoke", `{"id": "7"}`).fails(http.StatusNotFound, "not_found", "credential issued")
	ask("anchors/withdraw", `{"anchor": "x"}`).fails(http.StatusBadRequest, "malformed", "credential anchors")
	get(t, n.PublicURL+"/v1/status/did:web:kyc.example/0").fails(http.StatusBadRequest, "malformed", "latest")
	get(t, n.PublicURL+"/v1/status/did:web:kyc.example/latest").fails(http.StatusNotFound, "not_found", "no status list")
	if _, err := n.Client.Verdict(t.Context(), n.Key().DID(), `!("kyk" in credentials)`); err == nil || !strings.Contains(err.Error(), "not a class") {
		t.Errorf("a misspelt class gives %v", err)
	}
}
