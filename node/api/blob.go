package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/node/wire"
)

var blobStatuses = map[refusal.Code]int{
	blobs.NotFound: http.StatusNotFound, blobs.TooLarge: http.StatusRequestEntityTooLarge, blobs.NoRoom: http.StatusConflict,
}

func (s *Server) addBlobRoutes(l *listener) {
	s.addBlobDownload(l, route{pattern: "GET /v1/blobs/{cid}", access: anyone, cost: 10,
		id: "get-blob", summary: "Download a blob; only the owner's listener fetches it from peers"})
	addJSON(l, s.listBlobs, route{pattern: "GET /v1/blobs", access: owner,
		id: "list-blobs", summary: "List the blobs that the node holds, and its quotas"})
	// huma refuses a body that reaches the limit.
	addJSON(l, s.addBlob, route{pattern: "POST /v1/blobs", access: tokenHolder, maxBody: blobs.MaxBytes + 1,
		id: "add-blob", summary: "Make the request's body public, as a blob"})
	addJSON(l, s.removeBlob, route{pattern: "DELETE /v1/blobs/{cid}", access: tokenHolder,
		id: "remove-blob", summary: "Drop a blob from this node"})
}

type blobInput struct {
	CID string `path:"cid" doc:"Version 1, raw, SHA-256."`
}

type blobUpload struct {
	RawBody []byte `contentType:"application/octet-stream"`
}

func (s *Server) addBlob(ctx context.Context, in *blobUpload) (wire.Blob, error) {
	c, err := s.node.Blobs().Put(ctx, in.RawBody)
	if err != nil {
		return wire.Blob{}, blobFailure(err)
	}
	info, err := s.node.Blobs().Stat(c)
	return describeBlob(info), blobFailure(err)
}

func (s *Server) removeBlob(_ context.Context, in *blobInput) (wire.Blob, error) {
	c, err := blobid.Parse(in.CID)
	if err != nil {
		return wire.Blob{}, blobFailure(err)
	}
	info, err := s.node.Blobs().Stat(c)
	if err == nil {
		err = s.node.Blobs().Remove(c)
	}
	return describeBlob(info), blobFailure(err)
}

func (s *Server) listBlobs(context.Context, *none) (wire.BlobList, error) {
	held := s.node.Blobs().List()
	list := wire.BlobList{Blobs: describeEach(held, describeBlob)}
	for _, kind := range []blobs.Kind{blobs.Own, blobs.Mirrored, blobs.Kept} {
		quota := wire.BlobQuota{Kind: kind.String(), MaxBlobs: kind.Quota().Blobs, MaxBytes: kind.Quota().Bytes}
		for _, blob := range held {
			if blob.Kind == kind {
				quota.Blobs, quota.Bytes = quota.Blobs+1, quota.Bytes+blob.Size
			}
		}
		list.Quotas = append(list.Quotas, quota)
	}
	return list, nil
}

func describeBlob(b blobs.Info) wire.Blob {
	blob := wire.Blob{CID: b.CID.String(), Kind: b.Kind.String(), Bytes: b.Size, Since: b.Since.Unix(), Announced: b.Announced, Keepers: b.Keepers}
	if b.Kind == blobs.Kept {
		blob.KeptFor = b.For.Words().String()
	}
	return blob
}

func blobFailure(err error) error { return refused(err, blobStatuses, http.StatusBadRequest) }
