// Package credwallet keeps the credentials that were issued to a node's owner.
// They are among the node's local records, so backups hold them and peers don't.
package credwallet

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/store"
)

const (
	// maxCredentials bounds a wallet.
	maxCredentials = 100
	prefix         = "credential-held/"
	idBytes        = 16
)

// The codes with which a wallet declines.
const (
	NoSuchCredential refusal.Code = "no_such_credential"
	Full             refusal.Code = "wallet_full"
	NotHolder        refusal.Code = "not_the_holder"
	NoAnchor         refusal.Code = "no_anchor"
)

var idStart = regexp.MustCompile(`^[0-9a-f]{4,32}$`)

// Wallet is safe for concurrent use.
type Wallet struct {
	db     *store.DB
	adding sync.Mutex
}

// New returns the wallet in a node's local records.
func New(db *store.DB) *Wallet { return &Wallet{db: db} }

// ID names a credential in a wallet.
func ID(c *sdjwt.Credential) string {
	id := c.ID()
	return hex.EncodeToString(id[:idBytes])
}

// Add keeps a credential, durably if it returns nil. Of two copies of one, the
// wallet keeps that with more disclosures, and Add returns it.
func (w *Wallet) Add(c *sdjwt.Credential) (*sdjwt.Credential, error) {
	w.adding.Lock()
	defer w.adding.Unlock()
	key, text := []byte(prefix+ID(c)), c.String()
	kept, err := w.db.Local().Get(key)
	if err != nil {
		return nil, err
	}
	if len(kept) >= len(text) {
		return sdjwt.Parse(string(kept))
	}
	if ids, err := w.ids(""); err != nil {
		return nil, err
	} else if len(kept) == 0 && len(ids) >= maxCredentials {
		return nil, refusal.New(Full, "the wallet holds %d credentials, which is its limit; remove one first", maxCredentials)
	}
	return c, w.db.Local().Put(key, []byte(text))
}

func (w *Wallet) ids(start string) (ids []string, err error) {
	err = w.db.Local().Scan([]byte(prefix+start), nil, func(key, _ []byte) (bool, error) {
		ids = append(ids, string(key[len(prefix):]))
		return true, nil
	})
	return ids, err
}

// All lists the credentials by ID.
func (w *Wallet) All() (all []*sdjwt.Credential, err error) {
	err = w.db.Local().Scan([]byte(prefix), nil, func(key, value []byte) (bool, error) {
		c, err := read(string(key[len(prefix):]), value)
		all = append(all, c)
		return true, err
	})
	return all, err
}

func read(id string, stored []byte) (*sdjwt.Credential, error) {
	c, err := sdjwt.Parse(string(stored))
	if err != nil {
		return nil, fmt.Errorf("the stored credential %s is damaged; remove it and add it again: %w", id, err)
	}
	return c, nil
}

// find returns the ID that starts with text.
func (w *Wallet) find(text string) (string, error) {
	start := strings.ToLower(strings.TrimSpace(text))
	if !idStart.MatchString(start) {
		return "", refusal.New(NoSuchCredential, "name a credential by at least 4 digits of its ID, as `repute credential list` shows it")
	}
	switch ids, err := w.ids(start); {
	case err != nil:
		return "", err
	case len(ids) == 0:
		return "", refusal.New(NoSuchCredential, "the wallet has no credential %s; `repute credential list` shows those that it has", start)
	case len(ids) > 1:
		return "", refusal.New(NoSuchCredential, "%d credentials start with %s; give more of the ID", len(ids), start)
	default:
		return ids[0], nil
	}
}

// Get returns the credential whose ID starts with text.
func (w *Wallet) Get(text string) (*sdjwt.Credential, error) {
	id, err := w.find(text)
	if err != nil {
		return nil, err
	}
	stored, err := w.db.Local().Get([]byte(prefix + id))
	if err != nil {
		return nil, err
	}
	return read(id, stored)
}

// Remove forgets the credential whose ID starts with text.
func (w *Wallet) Remove(text string) error {
	id, err := w.find(text)
	if err != nil {
		return err
	}
	return w.db.Local().Delete([]byte(prefix + id))
}
