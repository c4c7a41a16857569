package api

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"sync"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/repute-net/repute/node/backup"
	"github.com/repute-net/repute/node/doctor"
	"github.com/repute-net/repute/node/verify"
	"github.com/repute-net/repute/node/wire"
)

var errReaderLeft = errors.New("the reader left")

func (s *Server) diagnose(context.Context, *none) (wire.Diagnosis, error) {
	return doctor.Running(s.node, s.dataDir, s.minFree, s.auditor.intact(s.node.Chain())), nil
}

func (s *Server) backUp(ctx context.Context, w *patientWriter) error {
	if s.db == nil || s.dataDir == "" {
		return fail(http.StatusNotFound, wire.CodeNotFound, "this node has no data folder to back up")
	}
	source := backup.Source{Dir: s.dataDir, DB: s.db}
	if s.node != nil {
		source.Chain = s.node.Chain()
	}
	err := source.Write(ctx, w)
	if err != nil && !w.begun && ctx.Err() == nil {
		// Only the owner can ask, and the cause is in a file of the owner's.
		return fail(http.StatusInternalServerError, wire.CodeInternal, "%v", err)
	}
	return err
}

func (s *Server) verifyChain(ctx context.Context, w *patientWriter) error {
	report, err := verify.Chain(ctx, s.node.Chain())
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(report)
}

// addLong adds a route whose work grows with the chain. It has no time limit,
// ends when its caller leaves, and serves one caller at a time. Out describes
// the answer.
func addLong[Out any](l *listener, work func(context.Context, *patientWriter) error, mediaType string, r route) {
	if !l.guard.serves(r.access) {
		return
	}
	schema := &huma.Schema{Type: huma.TypeString, Format: "binary"}
	if mediaType == jsonType {
		schema = l.api.OpenAPI().Components.Schemas.Schema(reflect.TypeFor[Out](), true, "")
	}
	var busy sync.Mutex
	serve := func(ctx huma.Context) {
		request, w := humago.Unwrap(ctx)
		if !busy.TryLock() {
			fail(http.StatusConflict, wire.CodeInProgress, "the node is doing that for another caller; try again when it is done").write(w)
			return
		}
		defer busy.Unlock()
		_ = http.NewResponseController(w).SetWriteDeadline(time.Time{}) // as in send
		w.Header().Set("Content-Type", mediaType)
		out := &patientWriter{to: w}
		err := work(request.Context(), out)
		if err == nil || errors.Is(err, errReaderLeft) {
			return
		}
		failed := l.explain(r, err)
		if out.begun {
			panic(http.ErrAbortHandler)
		}
		failed.write(w)
	}
	responses := map[string]*huma.Response{"200": {Content: map[string]*huma.MediaType{mediaType: {Schema: schema}}}}
	add(l, r, responses, func(context.Context, *none) (*huma.StreamResponse, error) {
		return &huma.StreamResponse{Body: serve}, nil
	})
}

// patientWriter allows each write the time that a whole answer otherwise has.
type patientWriter struct {
	to    http.ResponseWriter
	begun bool
}

func (w *patientWriter) Write(piece []byte) (int, error) {
	if w.begun = true; !send(w.to, piece) {
		return 0, errReaderLeft
	}
	return len(piece), nil
}
