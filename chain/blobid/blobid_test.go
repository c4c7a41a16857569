package blobid_test

import (
	"strings"
	"testing"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
)

const hello = "bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e"

func TestACIDIsThatOfARawBlockInIPFS(t *testing.T) {
	want := blobid.Of([]byte("hello world"))
	if c, err := blobid.Parse(hello); err != nil || c != want {
		t.Errorf("got %s, want %s: %v", c, want, err)
	}
	otherCodec := cid.NewCidV1(cid.DagCBOR, want.Hash()).String()
	for _, text := range []string{"", "QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG", otherCodec, hello[:58], strings.Repeat(hello, 3)} {
		if _, err := blobid.Parse(text); refusal.CodeOf(err) != event.Malformed || blobid.IsCanonical(text) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestOnlyOneSpellingIsCanonical(t *testing.T) {
	upper := strings.ToUpper(hello)
	if c, err := blobid.Parse(upper); err != nil || c.String() != hello {
		t.Errorf("upper case reads as %s: %v", c, err)
	}
	if !blobid.IsCanonical(hello) || blobid.IsCanonical(upper) {
		t.Error("lower case must be canonical, and upper case not")
	}
}
