package keyring

import (
	"bytes"
	"fmt"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/datadir"
)

// maxAccountBytes bounds the account file, which holds two hashes.
const maxAccountBytes = 256

// Note records the account in which a key has a role, for commands that read no chain.
func (r *Ring) Note(key identity.PublicKey, a identity.Account) error {
	if Account(r.dir, key) == a {
		return nil
	}
	return textfile.WriteAtomic(r.dir.AccountFile(), fmt.Appendf(nil, "%s %s\n", key.Account(), a), 0o600)
}

// Account returns the account that the folder's node last saw for a key, or
// else the key's own. A damaged note counts as none, and the node writes it again.
func Account(dir datadir.Dir, key identity.PublicKey) (a identity.Account) {
	text, err := textfile.Read(dir.AccountFile(), maxAccountBytes)
	noted, found := bytes.CutPrefix(text, []byte(key.Account().String()+" "))
	if err != nil || !found || a.UnmarshalText(bytes.TrimSpace(noted)) != nil {
		return key.Account()
	}
	return a
}
