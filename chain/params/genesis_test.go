package params_test

import (
	"bytes"
	"crypto/sha256"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gowebpki/jcs"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
)

func TestTheNetworkIDIsTheHashOfTheCanonicalGenesis(t *testing.T) {
	g := params.Open()
	canonical, err := jcs.Transform(g.Encode())
	if err != nil || g.ID() != sha256.Sum256(canonical) {
		t.Errorf("the ID is %s (%v)", g.HexID(), err)
	}
}

func TestAGenesisSavedOnWindowsIsTheSameNetwork(t *testing.T) {
	path := filepath.Join(t.TempDir(), "genesis.json")
	saved := append([]byte("\xef\xbb\xbf"), bytes.ReplaceAll(params.Open().Encode(), []byte("\n"), []byte("\r\n"))...)
	if err := os.WriteFile(path, saved, 0o600); err != nil {
		t.Fatal(err)
	}
	if g, err := params.Load(path); err != nil || g.ID() != params.Open().ID() {
		t.Errorf("Load = %v, %v", g, err)
	}
}

func TestABadGenesisIsRefusedWithItsCause(t *testing.T) {
	for _, c := range []struct{ old, changed, want string }{
		{`"format": 1`, `"format": 2, "novel": 1`, "upgrade"},
		{`"block_seconds": 15`, `"block_seconds": 0`, "block_seconds must be between"},
		{`"block_seconds": 15`, `"block_secs": 15`, "block_secs"},
		{`"block_seconds": 15`, `"BLOCK_SECONDS": 15`, "wrong case"},
		{`"decay_amount": 2,`, ``, "decay_amount is missing"},
		{`"decay_amount": 2,`, `"decay_amount": 2.5,`, "line 23: params.decay_amount"},
		{`"salt": "open"`, `"salt": "open", "salt": "open"`, "salt"},
		{`"founders": []`, `"founders": ["nobody"]`, "did:key"},
		{`"height": 0`, `"height": 5`, "height 0"},
	} {
		_, err := params.Parse(bytes.Replace(params.Open().Encode(), []byte(c.old), []byte(c.changed), 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want a mention of %q", c.changed, err, c.want)
		}
	}
}

func TestAFounderIsListedOnce(t *testing.T) {
	key := identity.FromSeed(identity.P256, [32]byte{1}).Public()
	if _, err := params.New(params.Fast(), []identity.PublicKey{key, key}, time.Now()); err == nil {
		t.Error("a founder was accepted twice")
	}
}

func TestSetChangesOneParameterWithinItsBounds(t *testing.T) {
	p := params.Fast()
	if err := p.Set(" block_seconds = 7 "); err != nil || p.BlockSeconds != 7 {
		t.Errorf("block_seconds is %d (%v)", p.BlockSeconds, err)
	}
	for _, bad := range []string{"block_seconds", "block_seconds=1.5", "block_seconds=-1", "nothing=1"} {
		if err := p.Set(bad); err == nil || p.BlockSeconds != 7 {
			t.Errorf("%s was accepted", bad)
		}
	}
}

func FuzzAGenesisKeepsItsIDWhenWrittenAgain(f *testing.F) {
	f.Add(params.Open().Encode())
	f.Fuzz(func(t *testing.T, raw []byte) {
		if g, err := params.Parse(raw); err == nil {
			if again, err := params.Parse(g.Encode()); err != nil || again.ID() != g.ID() {
				t.Errorf("written again, it is another network (%v)", err)
			}
		}
	})
}
