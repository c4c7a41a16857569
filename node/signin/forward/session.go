package forward

import (
	"crypto/cipher"
	"crypto/rand"
	"encoding/base64"
	"encoding/binary"
	"net/http"
	"time"

	"golang.org/x/crypto/chacha20poly1305"

	"github.com/repute-net/repute/chain/identity"
)

const (
	sessionCookie = "repute_session_"
	sessionLife   = 12 * time.Hour
	expiryBytes   = 8
)

// sessions keeps the hash of each visitor's key in a cookie that only this node
// can open. A whole ML-DSA key would crowd the header buffers of proxies.
// Nothing is stored, so a session outlives a restart and costs no memory.
type sessions struct{ aead cipher.AEAD }

func newSessions(secret [chacha20poly1305.KeySize]byte) sessions {
	aead, _ := chacha20poly1305.NewX(secret[:]) // fails only for a key of another size
	return sessions{aead}
}

// binding makes a session worthless at any other application or origin.
func binding(s site) []byte { return []byte(s.origin + "\n" + s.app.ID) }

func (ss sessions) write(w http.ResponseWriter, s site, keyHash identity.Account, now time.Time) {
	plain := binary.BigEndian.AppendUint64(nil, uint64(now.Add(sessionLife).Unix()))
	plain = append(plain, keyHash[:]...)
	nonce := make([]byte, ss.aead.NonceSize())
	_, _ = rand.Read(nonce) // never fails
	sealed := ss.aead.Seal(nonce, nonce, plain, binding(s))
	s.setCookie(w, sessionCookie, base64.RawURLEncoding.EncodeToString(sealed), sessionLife)
}

// read returns the key hash of the request's session, if it has one that is valid.
func (ss sessions) read(r *http.Request, s site, now time.Time) (identity.Account, bool) {
	cookie, err := r.Cookie(s.cookieName(sessionCookie))
	if err != nil {
		return identity.Account{}, false
	}
	size := ss.aead.NonceSize()
	sealed, err := base64.RawURLEncoding.DecodeString(cookie.Value)
	if err != nil || len(sealed) < size+expiryBytes {
		return identity.Account{}, false
	}
	plain, err := ss.aead.Open(nil, sealed[:size], sealed[size:], binding(s))
	if err != nil || len(plain) != expiryBytes+len(identity.Account{}) || now.Unix() >= int64(binary.BigEndian.Uint64(plain)) {
		return identity.Account{}, false
	}
	return identity.Account(plain[expiryBytes:]), true
}
