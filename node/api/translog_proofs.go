package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/wire"
)

type inclusionInput struct {
	CID      string `query:"cid" required:"true"`
	TreeSize uint64 `query:"tree_size" minimum:"1" doc:"The whole log if not given."`
}

func (s *Server) inclusionByCID(_ context.Context, in *inclusionInput) (wire.LogInclusion, error) {
	id, err := event.ParseID(strings.TrimSpace(in.CID))
	if err != nil {
		return wire.LogInclusion{}, malformed("cid: %v", err)
	}
	return s.inclusion(translog.LeafHash(id), in.TreeSize, "event "+id.String())
}

type leafInput struct {
	Hash string `query:"hash" required:"true" doc:"The leaf hash, in hex."`
	Size uint64 `query:"size" minimum:"1" doc:"The whole log if not given."`
}

func (s *Server) inclusionByHash(_ context.Context, in *leafInput) (wire.LogInclusion, error) {
	leaf, err := translog.ParseHash(strings.TrimSpace(in.Hash))
	if err != nil {
		return wire.LogInclusion{}, malformed("hash: %v", err)
	}
	return s.inclusion(leaf, in.Size, "leaf "+leaf.String())
}

func (s *Server) inclusion(leaf translog.Hash, size uint64, name string) (wire.LogInclusion, error) {
	return readLog(s, func(log openLog) (out wire.LogInclusion, err error) {
		index, err := log.view.LeafIndex(leaf)
		if errors.Is(err, chain.ErrNotFound) {
			return out, fail(http.StatusNotFound, wire.CodeNotFound, "the log has no %s; an event enters it with its block", name)
		}
		if err != nil {
			return out, err
		}
		id, err := log.Leaf(index)
		if err != nil {
			return out, err
		}
		proof, err := log.ProveInclusion(index, cmp.Or(size, log.Size()))
		return wire.LogInclusion{CID: id.String(), LeafHash: leaf, Inclusion: proof, Final: index < log.settled.Size}, err
	})
}

type consistencyInput struct {
	From uint64 `query:"from" required:"true" minimum:"1" doc:"The earlier tree size."`
	To   uint64 `query:"to" minimum:"1" doc:"The later tree size; the whole log if not given."`
}

func (s *Server) consistency(_ context.Context, in *consistencyInput) (translog.Consistency, error) {
	return readLog(s, func(log openLog) (translog.Consistency, error) {
		return log.ProveConsistency(in.From, cmp.Or(in.To, log.Size()))
	})
}

// appendToLog may be repeated with the same event until the answer has an index.
func (s *Server) appendToLog(ctx context.Context, in *submissionInput) (out wire.LogAppended, err error) {
	e, err := parseEvent(in.RawBody)
	if err != nil {
		return out, refused(err, submissionStatuses, http.StatusUnprocessableEntity)
	}
	out = wire.LogAppended{CID: e.ID().String(), LeafHash: translog.LeafHash(e.ID())}
	_, refusal := s.node.Submit(ctx, e.Bytes())

	// Looking afterwards also finds an event that a block took meanwhile.
	view := s.node.Chain().View()
	defer view.Close()
	index, err := view.LeafIndex(out.LeafHash)
	switch {
	case err == nil:
		out.SeqNo = &index
		return out, nil
	case !errors.Is(err, chain.ErrNotFound) && !errors.Is(err, translog.ErrIncomplete):
		return out, err
	}
	return out, refused(refusal, submissionStatuses, http.StatusUnprocessableEntity)
}
