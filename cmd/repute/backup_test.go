package main

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/node/wire"
)

func wantSecret(t *testing.T, dir datadir.Dir, want [32]byte) {
	t.Helper()
	key, err := wallet.Load(dir.KeyFile())
	check(t, err)
	if key.Secret() != want {
		t.Errorf("the key in %s has lost the secret that it carried", dir)
	}
}

func TestANodeMovesToAnotherFolderByBackup(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("this only drives other processes")
	}
	dir, files := newFolder(t), t.TempDir()
	data, live, sealed := string(dir), filepath.Join(files, "live"), filepath.Join(files, "sealed")
	invoke(t, "backup", "--data", data, "--out", live).fails(1, "there is no chain")
	// A key that came from a rotation carries the first key's secret.
	carried := [32]byte{7}
	check(t, os.MkdirAll(data, 0o700))
	_, err := wallet.Import(dir.KeyFile(), forge.Key(1).Carrying(carried))
	check(t, err)
	node := startNode(t, dir, "--dev", "--min-free-mb", "1")
	waitFor(t, "two blocks", func() bool { return invokeJSON[wire.Status](t, "status", "--data", data).Height >= 2 })

	invoke(t, "backup", "--data", data, "--out", live).prints(0, node.DID, "private key, NOT encrypted")
	if info, err := os.Stat(live); err != nil || runtime.GOOS != "windows" && info.Mode() != 0o600 {
		t.Errorf("the backup is %v, %v", info, err)
	}
	invoke(t, "backup", "--data", data, "--out", live).fails(1, "never replaces")
	invoke(t, "backup", "--api", node.API, "--out", sealed).fails(1, "token")
	invoke(t, "restore", live, "--data", data).fails(1, "in use")
	invoke(t, "chain", "verify", "--data", data).prints(0, "sound")
	invoke(t, "doctor", "--data", data).prints(0, "reachability", "clock", "disk", "peers", "sync", "remedy: ")
	check(t, node.Stop(t.Context()))

	invoke(t, "doctor", "--data", data).prints(1, "no node is running", node.DID, "it opens at height")
	invoke(t, "restore", live, "--data", data).fails(1, "replaces nothing")
	invoke(t, "restore", live, "--data", string(newFolder(t))).prints(0, node.DID)

	secret, moved := []string{passphraseVariable + "=open sesame"}, newFolder(t)
	begin(t, secret, "backup", "--data", data, "--out", sealed).prints(0, "Keep the passphrase")
	if raw, err := os.ReadFile(sealed); err != nil || bytes.Contains(raw, []byte("PRIVATE KEY")) {
		t.Errorf("the key is in the clear, or %v", err)
	}
	begin(t, secret, "restore", sealed, "--data", string(moved)).prints(0, node.DID)
	wantSecret(t, moved, carried)
	want := invokeJSON[wire.Verification](t, "chain", "verify", "--data", data)
	if got := invokeJSON[wire.Verification](t, "chain", "verify", "--data", string(moved)); got != want {
		t.Errorf("restored %+v, want %+v", got, want)
	}
	if again := startNode(t, moved); again.DID != node.DID {
		t.Errorf("the restored node is %s, not %s", again.DID, node.DID)
	}

	folder, err := stopped.Open(dir)
	check(t, err)
	tx := folder.DB.Begin()
	tx.Data().Delete([]byte("u\x00\x00\x00\x00\x00\x00\x00\x02"))
	check(t, tx.Commit(true))
	check(t, folder.Close())
	invoke(t, "chain", "verify", "--data", data).fails(1, "at height 2", "undo data")
}

func TestALightNodeMovesByBackupAndStaysLight(t *testing.T) {
	t.Parallel()
	genesis := fastGenesis(t, "--founder", forge.Key(1).Public().DID())
	old, dir, file := startNode(t, newFolder(t), "--light", "--network", genesis), newFolder(t), filepath.Join(t.TempDir(), "light.backup")
	invoke(t, on(old, "app", "add", "forum", "--redirect", "https://forum.example/cb")...).prints(0)
	invoke(t, on(old, "backup", "--out", file)...).prints(0, old.DID, "no blocks")
	check(t, old.Stop(t.Context()))

	invoke(t, "restore", file, "--data", string(dir)).prints(0, old.DID)
	moved := startNode(t, dir)
	invoke(t, on(moved, "status")...).prints(0, old.DID, "light node")
	invoke(t, on(moved, "app", "list")...).prints(0, "forum")
}
