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
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/reputation/anon"
)

const (
	sessionCookie = "repute_session_"
	sessionLife   = 12 * time.Hour
	// anonymousLife is short because nothing can be judged again meanwhile.
	anonymousLife = time.Hour
	expiryBytes   = 8
)

// sessions keeps the hash of each visitor's key, or at an anonymous application
// the nullifier, in a cookie that only this node can open. A whole ML-DSA key
// would crowd the header buffers of proxies.
// Nothing is stored, so a session outlives a restart and costs no memory.
type sessions struct{ aead cipher.AEAD }

func newSessions(secret [chacha20poly1305.KeySize]byte) sessions {
	aead, _ := chacha20poly1305.NewX(secret[:]) // fails only for a key of another size
	return sessions{aead}
}

// binding makes a session worthless at any other application or origin.
func binding(s site) []byte { return []byte(s.origin + "\n" + s.app.ID) }

func holderOf(s site, visitor signin.Visitor) []byte {
	if s.app.Anonymous {
		nullifier := visitor.Nullifier.Bytes()
		return nullifier[:]
	}
	keyHash := visitor.Key.Account()
	return keyHash[:]
}

func holderBytes(s site) int {
	if s.app.Anonymous {
		return len(anon.Element{}.Bytes())
	}
	return len(identity.Account{})
}

func (ss sessions) write(w http.ResponseWriter, s site, holder []byte, now time.Time) {
	life := sessionLife
	if s.app.Anonymous {
		life = anonymousLife
	}
	plain := binary.BigEndian.AppendUint64(nil, uint64(now.Add(life).Unix()))
	plain = append(plain, holder...)
	nonce := make([]byte, ss.aead.NonceSize())
	_, _ = rand.Read(nonce) // never fails
	sealed := ss.aead.Seal(nonce, nonce, plain, binding(s))
	s.setCookie(w, sessionCookie, base64.RawURLEncoding.EncodeToString(sealed), life)
}

// read returns the holder of the request's session, if it has one that is valid.
func (ss sessions) read(r *http.Request, s site, now time.Time) (holder []byte, ok bool) {
	cookie, err := r.Cookie(s.cookieName(sessionCookie))
	if err != nil {
		return nil, false
	}
	size := ss.aead.NonceSize()
	sealed, err := base64.RawURLEncoding.DecodeString(cookie.Value)
	if err != nil || len(sealed) < size+expiryBytes {
		return nil, false
	}
	plain, err := ss.aead.Open(nil, sealed[:size], sealed[size:], binding(s))
	if err != nil || len(plain) != expiryBytes+holderBytes(s) || now.Unix() >= int64(binary.BigEndian.Uint64(plain)) {
		return nil, false
	}
	return plain[expiryBytes:], true
}
