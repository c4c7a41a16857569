package wallet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"filippo.io/age"
	"golang.org/x/text/unicode/norm"
)

// maxWorkFactor keeps a crafted backup from claiming more than 1 GiB.
const maxWorkFactor = 20

// Unseal opens an age file that was encrypted with a passphrase. If its header
// is unsound it returns damaged, since age's own errors quote the file's bytes.
func Unseal(r io.Reader, passphrase func() (string, error), damaged error) (io.Reader, error) {
	o := &opener{passphrase: passphrase, damaged: damaged}
	plain, err := age.Decrypt(r, o)
	if o.err != nil {
		return nil, o.err
	}
	if err != nil {
		return nil, damaged
	}
	return plain, nil
}

// opener is an age identity that looks at the header before it asks for a
// passphrase, and remembers why it failed.
type opener struct {
	passphrase func() (string, error)
	damaged    error
	err        error
}

func (o *opener) Unwrap(stanzas []*age.Stanza) (fileKey []byte, err error) {
	fileKey, o.err = o.unwrap(stanzas)
	return fileKey, o.err
}

func (o *opener) unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if len(stanzas) != 1 || stanzas[0].Type != "scrypt" || len(stanzas[0].Args) != 2 {
		return nil, errors.New("it is not encrypted with a passphrase; decrypt it with age first")
	}
	if n, err := strconv.Atoi(stanzas[0].Args[1]); err == nil && n > maxWorkFactor {
		return nil, fmt.Errorf("it asks for scrypt work factor %d, and the limit is %d; if you trust it, decrypt it with age first", n, maxWorkFactor)
	}
	typed, err := o.passphrase()
	if err != nil {
		return nil, err
	}
	// Keyboards differ on whether é is one character or two.
	for _, spelling := range slices.Compact([]string{typed, norm.NFC.String(typed), norm.NFD.String(typed)}) {
		scrypt, err := age.NewScryptIdentity(spelling)
		if err != nil {
			return nil, err
		}
		scrypt.SetMaxWorkFactor(maxWorkFactor)
		fileKey, err := scrypt.Unwrap(stanzas)
		if err == nil {
			return fileKey, nil
		}
		if !errors.Is(err, age.ErrIncorrectIdentity) {
			return nil, o.damaged
		}
	}
	return nil, errWrongPassphrase
}
