package chain

import (
	"bytes"
	"encoding/hex"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

func sampleBlock() *Block {
	events := [][]byte{[]byte("a"), []byte("b"), []byte("c")}
	return &Block{Events: events, Header: Header{
		Version: 1, Height: 2, Parent: Hash(bytes.Repeat([]byte{0x11}, 32)), Time: 1767225630000, Difficulty: 65536,
		Miner: identity.Account(bytes.Repeat([]byte{0x22}, 20)), EventsRoot: eventsRoot(events),
		StateRoot: [32]byte(bytes.Repeat([]byte{0x33}, 32)), Nonce: 98747,
	}}
}

// The documented values were computed apart from this code, with Python's hashlib.
func TestHeaderMatchesTheDocumentedVector(t *testing.T) {
	page, err := os.ReadFile("../docs/chain.md")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.Join(strings.Fields(string(page)), "")
	b := sampleBlock()
	input := b.Header.PowInput()
	for label, value := range map[string]string{
		"events_root": hex.EncodeToString(b.Header.EventsRoot[:]),
		"header":      hex.EncodeToString(b.Header.Encode()),
		"body":        hex.EncodeToString(b.Encode()[HeaderSize:]),
		"pow_input":   hex.EncodeToString(input[:]),
		"hash":        b.Header.Hash().String(),
		"cid":         b.Header.Hash().CID(),
	} {
		if !strings.Contains(text, label+value) {
			t.Errorf("docs/chain.md does not give %s as %s", label, value)
		}
	}
}

func TestHashIsReadAsHexOrCIDButNotAsAnEventsCID(t *testing.T) {
	hash := sampleBlock().Header.Hash()
	for _, text := range []string{hash.String(), hash.CID(), " " + strings.ToUpper(hash.String()) + "\n"} {
		if got, err := ParseHash(text); got != hash {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "12", hash.String() + "00", event.ID(hash).String()} {
		if _, err := ParseHash(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestCutPaddedOrOversizedBlockIsRefused(t *testing.T) {
	raw := sampleBlock().Encode()
	bad := [][]byte{append(bytes.Clone(raw), 0), (&Block{Events: [][]byte{make([]byte, event.MaxBytes+1)}}).Encode()}
	for size := range raw {
		bad = append(bad, raw[:size])
	}
	for _, raw := range bad {
		if _, err := DecodeBlock(raw); refusal.CodeOf(err) != MalformedBlock {
			t.Errorf("%d bytes: %v", len(raw), err)
		}
	}
	if _, err := DecodeBlock(make([]byte, MaxBlockBytes+1)); refusal.CodeOf(err) != BlockTooLarge {
		t.Error(err)
	}
}

func TestMoreWorkWinsAndThenTheLowerHash(t *testing.T) {
	little := Work{}.Add(math.MaxUint64)
	much := WorkFromBytes(little.Add(1).Bytes())
	ranked := []Tip{{Work: much, Hash: Hash{1}}, {Work: much, Hash: Hash{2}}, {Work: little}}
	for i, a := range ranked {
		for j, b := range ranked {
			if a.Beats(b) != (i < j) {
				t.Errorf("tip %d against tip %d: %v", i, j, a.Beats(b))
			}
		}
	}
}

func FuzzDecodeHeader(f *testing.F) {
	f.Add(sampleBlock().Header.Encode())
	f.Fuzz(func(t *testing.T, raw []byte) {
		if h, err := DecodeHeader(raw); err == nil && !bytes.Equal(h.Encode(), raw) {
			t.Fatal("a header has two encodings")
		}
	})
}

func FuzzDecodeBlock(f *testing.F) {
	f.Add(sampleBlock().Encode())
	f.Fuzz(func(t *testing.T, raw []byte) {
		b, err := DecodeBlock(raw)
		if err == nil && !bytes.Equal(b.Encode(), raw) {
			t.Fatal("a block has two encodings")
		}
		if err != nil && refusal.CodeOf(err) == "" {
			t.Fatalf("bad input passed for our own fault: %v", err)
		}
	})
}

func FuzzParseHash(f *testing.F) {
	f.Add(Hash{1}.String())
	f.Add(Hash{1}.CID())
	f.Fuzz(func(t *testing.T, text string) {
		if hash, err := ParseHash(text); err == nil {
			if again, _ := ParseHash(hash.CID()); again != hash {
				t.Fatalf("%s came back as %s", hash, again)
			}
		}
	})
}
