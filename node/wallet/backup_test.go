package wallet

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"filippo.io/age/armor"

	"github.com/repute-net/repute/chain/identity"
)

const testPassphrase = "caf\u00e9 horse"

// cheapBackup has a tiny work factor, to keep the tests quick.
func cheapBackup() []byte { return must(encrypt(testPEM, testPassphrase, 2)) }

func unarmored(backup []byte) []byte {
	return must(io.ReadAll(armor.NewReader(bytes.NewReader(backup))))
}

func open(backup []byte, passphrase string) (*identity.PrivateKey, error) {
	return ReadBackup(bytes.NewReader(backup), func() (string, error) { return passphrase, nil })
}

func TestExportNeedsAPassphrase(t *testing.T) {
	if _, err := Export(testKey, ""); err == nil {
		t.Error("exported with no passphrase")
	}
}

func TestBackupOpensHoweverItWasSaved(t *testing.T) {
	forms := asPeopleSave(cheapBackup())
	forms["binary"] = unarmored(cheapBackup())
	for name, backup := range forms {
		for _, passphrase := range []string{testPassphrase, "cafe\u0301 horse"} {
			if key, err := open(backup, passphrase); err != nil || key.Public() != testKey.Public() {
				t.Errorf("%s: got %v, %v", name, key, err)
			}
		}
		if _, err := open(backup, "cafe horse"); !errors.Is(err, errWrongPassphrase) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestPlainPEMNeedsNoPassphrase(t *testing.T) {
	for name, text := range asPeopleSave(testPEM) {
		key, err := ReadBackup(bytes.NewReader(text), func() (string, error) { return "", errors.New("asked") })
		if err != nil || key.Public() != testKey.Public() {
			t.Errorf("%s: got %v, %v", name, key, err)
		}
	}
}

func TestUnusableBackupSaysWhy(t *testing.T) {
	binary := unarmored(cheapBackup())
	flipped := bytes.Clone(binary)
	flipped[len(flipped)-1] ^= 1
	for name, c := range map[string]struct {
		backup []byte
		want   string
	}{
		"costly":       {bytes.Replace(binary, []byte(" 2\n"), []byte(" 21\n"), 1), "the limit is 20"},
		"for a key":    {bytes.Replace(binary, []byte("scrypt"), []byte("X25519"), 1), "not encrypted with a passphrase"},
		"flipped":      {flipped, "damaged"},
		"cut header":   {cheapBackup()[:100], "damaged"},
		"cut payload":  {cheapBackup()[:400], "damaged"},
		"not of a key": {must(encrypt([]byte("a letter"), testPassphrase, 2)), "no complete PEM"},
		"huge":         {make([]byte, maxFileBytes+1), "limit"},
		"pickle":       {[]byte("\x80\x04\x95"), "not text"},
	} {
		if _, err := open(c.backup, testPassphrase); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func FuzzReadBackup(f *testing.F) {
	f.Add(cheapBackup())
	f.Add(unarmored(cheapBackup()))
	f.Add(testPEM)
	f.Fuzz(func(t *testing.T, backup []byte) {
		key, err := ReadBackup(bytes.NewReader(backup), func() (string, error) { return "", io.EOF })
		if (key == nil) == (err == nil) || err != nil && strings.ContainsAny(err.Error(), "\x1b\n") {
			t.Errorf("got %v, %q", key, err)
		}
	})
}
