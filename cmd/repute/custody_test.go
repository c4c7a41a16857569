//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet"
)

func TestDevicesRotationRecoveryAndRevocationAcrossNodes(t *testing.T) {
	t.Parallel()
	ownerDir, guardianDir := newFolder(t), newFolder(t)
	first, friend := invokeJSON[keyReport](t, "key", "new", "--data", string(ownerDir)), invokeJSON[keyReport](t, "key", "new", "--data", string(guardianDir))
	genesis := fastGenesis(t, "--founder", first.DID, "--founder", friend.DID, "--set", "registration_bits=8", "--set", "recovery_delay_seconds=1",
		"--set", "challenge_window_seconds=3600")
	// With one miner there is no fork, so what a command saw in a block stays there.
	guardian := startNode(t, guardianDir, "--network", genesis)
	join := []string{"--network", genesis, "--bootstrap", guardian.Address, "--no-register", "--no-mine"}
	owner, phone := startNode(t, ownerDir, join...), startNode(t, newFolder(t), join...)
	sees := func(node *testnet.Process, what string, holds func(wire.Custody) bool) {
		t.Helper()
		waitFor(t, what, func() bool { return holds(invokeJSON[wire.Custody](t, on(node, "device", "list", first.Words)...)) })
	}

	request := invoke(t, on(phone, "device", "request", first.Words, "--role", "active", "--name", "Zoë's phone", "--storage", "2GB")...)
	request.prints(0, "repute-device:")
	code := filepath.Join(t.TempDir(), "code.txt")
	check(t, os.WriteFile(code, []byte("\ufeff"+request.stdout.String()), 0o600))
	invoke(t, on(owner, "recovery", "approve", "@"+code, "--yes")...).fails(exitFailure, "repute device add")
	invoke(t, on(owner, "device", "add", "@"+code, "--yes")...).prints(0, first.Words)
	invoke(t, on(owner, "device", "list")...).prints(0, "Zoë's phone", "active", "2.0 GB")
	invoke(t, on(owner, "recovery", "guardians", friend.Words, "--yes")...).prints(0)
	invoke(t, on(owner, "device", "quorum", "1", "--yes")...).prints(0)
	invoke(t, on(owner, "device", "remove", "Zoë's phone")...).fails(exitFailure, "quorum of 1")
	oldStatement := filepath.Join(t.TempDir(), "old.txt")
	invoke(t, on(owner, "revocation", "prepare", "--out", oldStatement)...).prints(0, "Nothing was sent")
	invoke(t, on(owner, "revocation", "prepare", "--out", oldStatement)...).fails(exitFailure, "exists")

	refused := invoke(t, on(owner, "key", "rotate", "--type", "ed25519")...)
	refused.fails(exitFailure, "repute device approve repute-approval:")
	sees(phone, "the quorum", func(c wire.Custody) bool { return c.Quorum == 1 })
	approval := invoke(t, on(phone, "device", "approve", refused.stderr.String(), "--yes")...)
	if approval.prints(0, "Approved"); !strings.Contains(approval.stderr.String(), "replace its main key") {
		t.Errorf("the approver was told %q", &approval.stderr)
	}
	waitFor(t, "the rotation", func() bool { return invoke(t, on(owner, "key", "rotate", "--type", "ed25519")...).status() == 0 })
	sees(guardian, "the new key", func(c wire.Custody) bool { return c.KeyType == "ed25519" })
	invoke(t, on(guardian, "revocation", "publish", oldStatement, "--yes")...).fails(exitFailure, "frozen")
	invoke(t, on(guardian, "check", first.DID)...).prints(exitDenied)

	heirDir := newFolder(t)
	heirKey := invokeJSON[keyReport](t, "key", "new", "--type", "ml-dsa-65", "--data", string(heirDir))
	heir := startNode(t, heirDir, join...)
	sees(heir, "the guardians", func(c wire.Custody) bool { return c.KeyType == "ed25519" })
	claim := invokeJSON[wire.IssuedCode](t, on(heir, "recovery", "request", first.Words)...)
	invoke(t, on(guardian, "recovery", "approve", claim.Code, "--yes")...).prints(0, "Approved")
	for _, node := range []*testnet.Process{heir, phone} {
		sees(node, "the recovery", func(c wire.Custody) bool { return c.Identity.DID == heirKey.DID && len(c.Devices) == 0 })
	}
	invoke(t, on(heir, "key", "history")...).prints(0, "1. By rotation", first.DID, "2. By recovery")
	invoke(t, on(heir, "recovery", "status")...).prints(0, "No recovery", friend.Words)
	invoke(t, on(heir, "check", heirKey.DID, "--policy",
		"post_quantum && guardians == 1 && devices == 0 && device_quorum == 0 && !recovering && key_age < age")...).prints(0)

	statement := filepath.Join(t.TempDir(), "statement.txt")
	invoke(t, on(heir, "revocation", "prepare", "--out", statement)...).prints(0)
	invoke(t, on(phone, "revocation", "publish", statement, "--yes")...).prints(0, first.Words+" is revoked")
	sees(guardian, "the revocation", func(c wire.Custody) bool { return c.Retired })
}
