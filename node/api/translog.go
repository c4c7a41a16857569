package api

import (
	"context"
	"errors"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/logkeeper"
	"github.com/repute-net/repute/node/wire"
)

const noteType = "text/plain; charset=utf-8"

func (s *Server) addTranslogRoutes(l *listener) {
	addJSON(l, s.describeLog, route{pattern: "GET /v1/log", access: anyone, cost: 2,
		id: "describe-log", summary: "Describe the transparency log, with the key of its signed notes"})
	addJSON(l, s.inclusionByCID, route{pattern: "GET /v1/proofs/inclusion", access: anyone, cost: 5,
		id: "prove-inclusion", summary: "Prove that an event is in the log"})
	addJSON(l, s.consistency, route{pattern: "GET /v1/proofs/consistency", access: anyone, cost: 5,
		id: "prove-consistency", summary: "Prove that the log of one size begins that of another"})
	addJSON(l, s.inclusionByHash, route{pattern: "GET /v1/log/inclusion", access: anyone, cost: 5,
		id: "log-inclusion", summary: "Prove that a leaf hash is in the log"})
	addJSON(l, s.consistency, route{pattern: "GET /v1/log/consistency", access: anyone, cost: 5,
		id: "log-consistency", summary: "Prove that the log of one size begins that of another"})
	addJSON(l, s.appendToLog, route{pattern: "POST /v1/log/append", access: anyone, cost: 5, maxBody: maxSubmissionBytes,
		id: "log-append", summary: "Submit a signed event, and get its leaf hash and index"})
	add(l, route{pattern: "GET /v1/log/checkpoint", access: anyone, cost: 2,
		id: "log-checkpoint", summary: "Get the final part of the log as a signed note"}, logFileResponse(noteType), s.logCheckpoint)
	add(l, route{pattern: "GET /v1/log/tile/{path...}", access: anyone,
		id: "log-tile", summary: "Get a tile or an entry bundle of the final part of the log"}, logFileResponse(wire.BlobType), s.logTile)
}

// openLog is the log at one head, with the end of its final part.
type openLog struct {
	*translog.Log
	view    *chain.View
	settled logkeeper.Settled
}

// readLog runs a function on the log, and words the log's errors.
func readLog[T any](s *Server, read func(openLog) (T, error)) (answer T, err error) {
	log := openLog{view: s.node.Chain().View()}
	defer log.view.Close()
	if log.Log, err = log.view.Log(); err != nil {
		return answer, err
	}
	if log.settled, err = s.node.LogKeeper().Settled(log.view, log.Log); err == nil {
		answer, err = read(log)
	}
	switch {
	case errors.Is(err, translog.ErrIncomplete):
		err = fail(http.StatusServiceUnavailable, wire.CodeLogIncomplete, "%v", err)
	case errors.Is(err, translog.ErrRange), errors.Is(err, translog.ErrTilePath):
		err = malformed("%v", err)
	}
	return answer, err
}

func (s *Server) describeLog(context.Context, *none) (wire.TransparencyLog, error) {
	keeper := s.node.LogKeeper()
	return readLog(s, func(log openLog) (out wire.TransparencyLog, err error) {
		out = wire.TransparencyLog{
			Origin: keeper.Origin(), VerifierKey: keeper.VerifierKey(), Missing: log.Missing(),
			Height: log.view.Head().Header.Height, TreeSize: log.Size(),
			FinalHeight: log.settled.Height, FinalSize: log.settled.Size, FinalBy: wire.LogFinalByCommittee,
		}
		if log.settled.ByDepth {
			out.FinalBy = wire.LogFinalByDepth
		}
		if out.Root, err = log.Root(out.TreeSize); err != nil {
			return out, err
		}
		if out.FinalRoot, err = log.Root(out.FinalSize); err != nil {
			return out, err
		}
		note, err := keeper.Note(log.Log, out.FinalSize)
		out.Checkpoint = string(note)
		return out, err
	})
}

// logFile is a resource of C2SP tlog-tiles.
type logFile struct {
	ContentType  string `header:"Content-Type"`
	CacheControl string `header:"Cache-Control"`
	Body         []byte
}

func logFileResponse(mediaType string) map[string]*huma.Response {
	schema := &huma.Schema{Type: huma.TypeString, Format: "binary"}
	return map[string]*huma.Response{"200": {Content: map[string]*huma.MediaType{mediaType: {Schema: schema}}}}
}

func (s *Server) logCheckpoint(context.Context, *none) (*logFile, error) {
	return readLog(s, func(log openLog) (*logFile, error) {
		note, err := s.node.LogKeeper().Note(log.Log, log.settled.Size)
		return &logFile{ContentType: noteType, CacheControl: "no-store", Body: note}, err
	})
}

type tileInput struct {
	Path string `path:"path"`
}

func (s *Server) logTile(_ context.Context, in *tileInput) (*logFile, error) {
	return readLog(s, func(log openLog) (*logFile, error) {
		tile, err := log.Tile(in.Path, log.settled.Size)
		if errors.Is(err, translog.ErrRange) {
			return nil, fail(http.StatusNotFound, wire.CodeNotFound, "%v", err)
		}
		// What only depth protects can still change, so no cache may keep it.
		caching := "max-age=31536000, immutable"
		if log.settled.ByDepth {
			caching = "no-store"
		}
		return &logFile{ContentType: wire.BlobType, CacheControl: caching, Body: tile}, err
	})
}
