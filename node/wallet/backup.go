package wallet

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
)

const (
	// exportWorkFactor makes each guess at a passphrase cost 256 MiB.
	exportWorkFactor = 18

	binaryAgePrefix = "age-encryption.org/"
)

// errWrongPassphrase means that a passphrase does not open a backup.
var errWrongPassphrase = errors.New("the passphrase is wrong")

// Export returns a backup of key: its PEM text, encrypted with the passphrase
// in age's armored format, so that the age program opens it too.
func Export(key *identity.PrivateKey, passphrase string) ([]byte, error) {
	text, err := key.MarshalPEM()
	if err != nil {
		return nil, err
	}
	return encrypt(text, passphrase, exportWorkFactor)
}

func encrypt(text []byte, passphrase string, workFactor int) ([]byte, error) {
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return nil, err
	}
	recipient.SetWorkFactor(workFactor)
	var out bytes.Buffer
	armored := armor.NewWriter(&out)
	sealed, err := age.Encrypt(armored, recipient)
	if err != nil {
		return nil, err
	}
	_, err = sealed.Write(text)
	if err := errors.Join(err, sealed.Close(), armored.Close()); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// ReadBackup reads a key from what Export wrote, or from a plain PEM file. It
// asks for the passphrase only when it needs one.
func ReadBackup(r io.Reader, passphrase func() (string, error)) (*identity.PrivateKey, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d bytes for a key file", maxFileBytes)
	}
	if bytes.HasPrefix(data, []byte(binaryAgePrefix)) {
		return decrypt(bytes.NewReader(data), passphrase)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	text = trimLines(text)
	if bytes.HasPrefix(text, []byte(armor.Header)) {
		return decrypt(armor.NewReader(bytes.NewReader(text)), passphrase)
	}
	return parse(text)
}

func decrypt(r io.Reader, passphrase func() (string, error)) (*identity.PrivateKey, error) {
	plain, err := Unseal(r, passphrase, errDamagedBackup)
	if err != nil {
		return nil, err
	}
	text, err := textfile.ReadFrom(plain, "the backup", maxFileBytes)
	if err != nil {
		return nil, errDamagedBackup
	}
	return parse(trimLines(text))
}

// errDamagedBackup stands in for age's errors, which quote the file's bytes.
var errDamagedBackup = errors.New("the backup is damaged or cut short; try another copy")
