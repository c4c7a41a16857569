package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

func TestAHolderPresentsOneClaimAndAStrangerChecksIt(t *testing.T) {
	t.Parallel()
	home, issuer := newFolder(t), forge.Key(2)
	own := invokeJSON[keyReport](t, "key", "new", "--data", string(home), "--json").DID
	node := startNode(t, home, "--network", fastGenesis(t, "--founder", own), "--no-mine")
	holder, err := identity.ParseDID(own)
	check(t, err)
	text, err := sdjwt.Issue(issuer, sdjwt.Draft{
		Issuer: issuer.Public().DID(), Holder: holder, Class: "kyc", Status: &statuslist.Entry{URL: "urn:list", Index: 7},
		Claims: map[string]json.RawMessage{"name": json.RawMessage(`"Ada\u001b[2J"`), "adult": json.RawMessage(`true`)},
	})
	check(t, err)
	file, out, listFile := filepath.Join(t.TempDir(), "credential"), filepath.Join(t.TempDir(), "out"), filepath.Join(t.TempDir(), "list")
	check(t, os.WriteFile(file, []byte("\ufeff"+text[:70]+"\r\n"+text[70:]+"\r\n"), 0o600))

	id := invokeJSON[wire.HeldCredential](t, on(node, "credential", "add", file, "--json")...).ID
	invoke(t, on(node, "credential", "list")...).prints(0, id, `Ada\x1b[2J`)
	invoke(t, on(node, "credential", "anchor", id, "--yes")...).fails(1, "only off the chain")
	present := func(to string) *call {
		return invoke(t, on(node, "credential", "present", id[:8], "--disclose", "adult", "--audience", "shop", "--nonce", "1", "--out", to)...)
	}
	present(file).fails(1, "not a presentation")
	present(out).prints(0, "adult")

	verify := strings.Fields("credential verify --audience shop --nonce")
	alone := slices.Concat(verify, []string{"1", out, "--no-node"})
	verdict := invokeJSON[wire.PresentationVerdict](t, on(node, append(verify, "1", out, "--json")...)...)
	if !verdict.Valid || len(verdict.Credential.Claims) != 1 || verdict.Credential.Claims[0].Name != "adult" {
		t.Errorf("the node's verdict is %+v", verdict)
	}
	invoke(t, alone...).prints(0, "status is unknown")
	invoke(t, append(verify, "2", out, "--no-node")...).prints(3, "another nonce")
	bits := statuslist.New(0)
	check(t, bits.Set(7, true))
	signed, err := statuslist.Credential{URL: "urn:list", Issuer: issuer.Public().DID(), IssuedAt: time.Now().Unix(), List: bits}.Sign(issuer)
	check(t, err)
	check(t, os.WriteFile(listFile, []byte(signed), 0o600))
	invoke(t, append(alone, "--status-list", listFile)...).prints(3, "is revoked")

	invoke(t, on(node, "credential", "remove", id, "--yes")...).prints(0, "Removed")
	invoke(t, on(node, "credential", "list")...).prints(0, "empty")
}
