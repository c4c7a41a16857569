package api

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strconv"
	"sync"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// plainBodyBytes holds a plain request with generous spacing, and its answer.
const plainBodyBytes = 256

var plainBuffers = sync.Pool{New: func() any { return new([plainBodyBytes]byte) }}

func (s *Server) authenticate(_ context.Context, in *withBody[wire.AuthenticateRequest]) (answer wire.Authentication, err error) {
	key, err := s.keyNamed("pubkey", in.Body.Pubkey)
	if err != nil || key.IsZero() {
		return answer, err
	}
	id, err := s.lookUp(key)
	if id == nil {
		return answer, err
	}
	answer = wire.Authentication{Authenticated: id.Authenticated(), Registered: true, Balance: &id.Balance, Revoked: &id.Revoked}
	if id.Role != rule.Main {
		answer.Role = id.Role.String()
	}
	return answer, err
}

// authenticatePlainly is the shortcut for what applications ask all day: one
// registered key, plainly written. It has no error of its own. Whatever it
// can't answer goes to the general handler, with the body as it came.
func (s *Server) authenticatePlainly(w http.ResponseWriter, r *http.Request) (answered bool) {
	if r.ContentLength <= 0 || r.ContentLength > plainBodyBytes {
		return false
	}
	buffer := plainBuffers.Get().(*[plainBodyBytes]byte)
	defer plainBuffers.Put(buffer)
	n, err := io.ReadFull(r.Body, buffer[:r.ContentLength])
	if err == nil {
		if id := s.plainlyNamed(buffer[:n]); id != nil {
			w.Header()["Content-Type"] = jsonHeader
			_, _ = w.Write(appendAuthentication(buffer[:0], id)) // a client that left needs no answer
			return true
		}
		err = io.EOF
	}
	r.Body = &replayedBody{Closer: r.Body, rest: bytes.Clone(buffer[:n]), end: err}
	return false
}

// plainlyNamed returns nil unless the body is plain and its key is registered.
func (s *Server) plainlyNamed(body []byte) *reputation.Identity {
	key, ok := identity.DecodePlain(solePubkey(body))
	if !ok {
		return nil
	}
	id, _ := s.lookUp(key) // the general handler meets the same fault, and reports it
	return id
}

// solePubkey returns TEXT if the body is {"pubkey": "TEXT"} with any spacing,
// and otherwise nil. It leaves escapes as they are: no key holds a backslash.
func solePubkey(body []byte) []byte {
	body, opened := cutTokens(body, `{`, `"pubkey"`, `:`, `"`)
	text, body, _ := bytes.Cut(body, []byte(`"`))
	body, closed := cutTokens(body, `}`)
	if !opened || !closed || len(skipSpace(body)) > 0 {
		return nil
	}
	return text
}

func cutTokens(text []byte, tokens ...string) (rest []byte, ok bool) {
	for _, token := range tokens {
		if text, ok = bytes.CutPrefix(skipSpace(text), []byte(token)); !ok {
			return nil, false
		}
	}
	return text, true
}

// skipSpace knows only JSON's four spaces.
func skipSpace(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\n' || text[0] == '\t' || text[0] == '\r') {
		text = text[1:]
	}
	return text
}

// appendAuthentication writes wire.Authentication as encoding/json would.
func appendAuthentication(out []byte, id *reputation.Identity) []byte {
	out = strconv.AppendBool(append(out, `{"authenticated":`...), id.Authenticated())
	out = strconv.AppendInt(append(out, `,"registered":true,"balance":`...), id.Balance, 10)
	out = strconv.AppendBool(append(out, `,"revoked":`...), id.Revoked)
	if id.Role != rule.Main {
		out = strconv.AppendQuote(append(out, `,"role":`...), id.Role.String())
	}
	return append(out, "}\n"...)
}

// replayedBody gives again what was read of a body, and how the reading ended.
type replayedBody struct {
	io.Closer
	rest []byte
	end  error
}

func (b *replayedBody) Read(into []byte) (int, error) {
	if len(b.rest) == 0 {
		return 0, b.end
	}
	n := copy(into, b.rest)
	b.rest = b.rest[n:]
	return n, nil
}
