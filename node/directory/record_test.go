package directory

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

func quantumKey(i int) *identity.PrivateKey {
	return identity.FromSeed(identity.MLDSA65, [32]byte{byte(i)})
}

func TestOnlyASoundRecordIsUnsealed(t *testing.T) {
	network, key, now := params.ID{1}, quantumKey(0), time.Now()
	var devices []Device
	for i := range maxDevices + 1 {
		devices = append(devices, Device{Key: quantumKey(i + 1).Public(), Headless: true})
	}
	seal := func(network params.ID, edit func(*Record)) []byte {
		r := &Record{Key: key.Public(), Name: strings.Repeat("😀", maxNameRunes), Devices: devices[:maxDevices], Expires: now.Add(lifetime).Unix()}
		edit(r)
		sealed, err := r.seal(network, key.Sign)
		if err != nil {
			t.Fatal(err)
		}
		return sealed
	}
	largest := seal(network, func(*Record) {})
	if _, err := unseal(network, largest, now); err != nil {
		t.Fatalf("the largest record, of %d bytes: %v", len(largest), err)
	}
	for name, sealed := range map[string][]byte{
		"empty":            nil,
		"cut short":        largest[:len(largest)-1],
		"padded":           append([]byte{0x98, 2}, largest[1:]...),
		"another network":  seal(params.ID{2}, func(*Record) {}),
		"another key":      seal(network, func(r *Record) { r.Key = quantumKey(99).Public() }),
		"expired":          seal(network, func(r *Record) { r.Expires = now.Unix() }),
		"everlasting":      seal(network, func(r *Record) { r.Expires += 86400 }),
		"long name":        seal(network, func(r *Record) { r.Name += "x" }),
		"escape in name":   seal(network, func(r *Record) { r.Name = "a\x1b[2J" }),
		"reordered name":   seal(network, func(r *Record) { r.Name = "a\u202eb" }),
		"too many devices": seal(network, func(r *Record) { r.Devices = devices }),
		"a device twice":   seal(network, func(r *Record) { r.Devices = []Device{devices[0], devices[0]} }),
	} {
		if _, err := unseal(network, sealed, now); refusal.CodeOf(err) != BadRecord {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestTheKeyThatMostHoldLeadsWithItsLatestRecord(t *testing.T) {
	first, second := quantumKey(1).Public(), quantumKey(2).Public()
	got := latestByKey([]*Record{{Key: second, Sequence: 9}, {Key: first, Sequence: 1}, {Key: first, Sequence: 2}})
	if len(got) != 2 || got[0].Key != first || got[0].Sequence != 2 {
		t.Errorf("got %+v", got)
	}
}
