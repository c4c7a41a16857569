package api

import (
	"context"
	"iter"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"golang.org/x/time/rate"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/node/wire"
)

const (
	// publicBlobBytes is what all public callers together may draw in a second.
	publicBlobBytes = 8 << 20
	blobPieceBytes  = 256 << 10
)

// blobDownload is a blob that is ready to be sent.
type blobDownload struct {
	name   string
	size   int
	pieces iter.Seq2[[]byte, error]
}

func (s *Server) addBlobDownload(l *listener, r route) {
	pace := rate.NewLimiter(rate.Inf, publicBlobBytes)
	if l.guard.public {
		pace.SetLimit(publicBlobBytes)
	}
	content := map[string]*huma.MediaType{wire.BlobType: {Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}}
	add(l, r, map[string]*huma.Response{"200": {Content: content}}, func(_ context.Context, in *blobInput) (*huma.StreamResponse, error) {
		return &huma.StreamResponse{Body: func(ctx huma.Context) {
			request, w := humago.Unwrap(ctx)
			// A fetch has its own time limit, and so has each write.
			_ = http.NewResponseController(w).SetWriteDeadline(time.Time{})
			blob, err := s.findBlob(request.Context(), in.CID, !l.guard.public && !fromOtherSite(request))
			if err != nil {
				l.explain(r, blobFailure(err)).write(w)
				return
			}
			blob.write(w, request, pace)
		}}, nil
	})
}

// fromOtherSite spots a page that links or embeds this URL. On loopback it needs
// no token, and could otherwise make the node fetch whatever it liked.
func fromOtherSite(request *http.Request) bool {
	return !slices.Contains([]string{"", "none", "same-origin"}, request.Header.Get("Sec-Fetch-Site"))
}

func (s *Server) findBlob(ctx context.Context, text string, mayFetch bool) (blobDownload, error) {
	c, err := blobid.Parse(text)
	if err != nil {
		return blobDownload{}, err
	}
	if !mayFetch {
		info, err := s.node.Blobs().Stat(c)
		return blobDownload{c.String(), info.Size, s.node.Blobs().Ranges(info)}, err
	}
	data, err := s.node.Blobs().Get(ctx, c)
	return blobDownload{c.String(), len(data), func(yield func([]byte, error) bool) {
		for piece := range slices.Chunk(data, blobPieceBytes) {
			if !yield(piece, nil) {
				return
			}
		}
	}}, err
}

// write labels the bytes so that no browser shows or runs them: anyone may have
// written them, and they share an origin with the dashboard or a sign-in page.
func (b blobDownload) write(w http.ResponseWriter, request *http.Request, pace *rate.Limiter) {
	header := w.Header()
	header.Set("Content-Type", wire.BlobType)
	header.Set("Content-Length", strconv.Itoa(b.size))
	header.Set("Content-Disposition", `attachment; filename="`+b.name+`"`)
	header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'; sandbox")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	w.WriteHeader(http.StatusOK)
	if request.Method == http.MethodHead {
		return
	}
	for piece, err := range b.pieces {
		if err != nil || pace.WaitN(request.Context(), len(piece)) != nil || !send(w, piece) {
			panic(http.ErrAbortHandler)
		}
	}
}
