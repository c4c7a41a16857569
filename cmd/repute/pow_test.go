package main

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"strings"
	"testing"

	"github.com/repute-net/repute/pow"
)

var puzzle = strings.Repeat("78", 32)

func TestPowSolveGivesTheLowestNonceOnEveryForcedKernel(t *testing.T) {
	t.Parallel()
	var want solvedPuzzle
	for ; !strings.HasPrefix(want.Hash, "0000"); want.Hashes++ {
		hash := sha256.Sum256(binary.BigEndian.AppendUint64([]byte(strings.Repeat("x", 32)), want.Hashes))
		want.Nonce, want.Hash = pow.Nonce(want.Hashes), hex.EncodeToString(hash[:])
	}
	for _, kernel := range pow.Kernels() {
		want.Kernel = kernel.Name()
		c := begin(t, []string{"REPUTE_POW_KERNEL=" + want.Kernel}, "pow", "solve", "--bits", "16", "--workers", "3", "--json", puzzle)
		c.prints(0, `"pow_nonce"`, `"hash"`, `"hashes"`, `"kernel"`)
		var got solvedPuzzle
		check(t, json.Unmarshal([]byte(c.stdout.String()), &got))
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	invoke(t, "pow", "solve", puzzle, "--bits", "16").prints(0, want.Nonce.String(), want.Hash)
	invoke(t, "pow", "solve", puzzle, "--bits", "0").prints(0, "0000000000000000")
}

func TestPowSolveRefusesBadInput(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ args, want string }{
		{"--bits 1", "one argument"},
		{"--bits 1 abcd", "64 hex digits"},
		{"--bits 1 " + puzzle + "zz", "64 hex digits"},
		{puzzle, "--bits"},
		{"--bits 65 " + puzzle, "0 to 64"},
		{"--bits -1 " + puzzle, "whole number"},
		{"--bits 1 --workers 0 " + puzzle, "1 to 1024"},
		{"--bits 1 --workers 1025 " + puzzle, "1 to 1024"},
	} {
		invoke(t, strings.Fields("pow solve "+c.args)...).fails(exitUsage, c.want)
	}
}

func TestAnUnknownKernelIsRefusedAtStart(t *testing.T) {
	for _, args := range [][]string{{"pow", "solve", "--bits", "1", puzzle}, runArgs(newFolder(t), "--dev")} {
		begin(t, []string{"REPUTE_POW_KERNEL=gpu"}, args...).fails(exitUsage, "REPUTE_POW_KERNEL", "gpu", "portable")
	}
}
