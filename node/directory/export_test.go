package directory

import (
	"time"

	"github.com/repute-net/repute/chain/identity"
)

// Judge says what the node makes of a record in which a key claims some words.
func (d *Directory) Judge(key *identity.PrivateKey, words identity.Words) error {
	r := Record{Words: words, Key: key.Public(), Expires: time.Now().Add(lifetime).Unix()}
	sealed, err := r.seal(d.network, key.Sign)
	if err == nil {
		_, err = d.validate(sealed)
	}
	return err
}

// Restore takes the node's own state back to a backup's.
func (d *Directory) Restore(own Own) error {
	d.publishing.Lock()
	defer d.publishing.Unlock()
	return d.save(own)
}
