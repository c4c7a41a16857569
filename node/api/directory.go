package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/directory"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/rule"
)

// maxPublishBytes has room for sixteen ML-DSA keys in hex.
const maxPublishBytes = 80 << 10

var directoryStatuses = map[refusal.Code]int{
	directory.NotFound: http.StatusNotFound, directory.BadRecord: http.StatusBadRequest, directory.NotPublished: http.StatusBadRequest,
}

func (s *Server) addDirectoryRoutes(l *listener) {
	addJSON(l, s.lookUpEntry, route{pattern: "GET /v1/directory/{id}", access: anyone, cost: 25,
		id: "look-up", summary: "Find an identity, free or registered, by its words or a key"})
	addJSON(l, s.ownRecord, route{pattern: "GET /v1/directory", access: owner,
		id: "own-record", summary: "Describe the node's record in the directory"})
	addJSON(l, s.publishRecord, route{pattern: "POST /v1/directory", access: tokenHolder, maxBody: maxPublishBytes,
		id: "publish-record", summary: "Publish or change the node's record"})
	addJSON(l, s.withdrawRecord, route{pattern: "DELETE /v1/directory", access: tokenHolder,
		id: "withdraw-record", summary: "Withdraw the node's record"})
}

type lookUpInput struct {
	ID string `path:"id" doc:"Four words, a did:key, or a key in hex."`
}

func (s *Server) lookUpEntry(ctx context.Context, in *lookUpInput) (wire.DirectoryEntry, error) {
	e, err := s.findEntry(ctx, in.ID)
	if err != nil {
		return wire.DirectoryEntry{}, directoryFailure(err)
	}
	return wire.DirectoryEntry{
		Words: e.Words.String(), DID: e.Key.DID(), OnChain: e.OnChain, Authenticated: e.Authenticated, Revoked: e.Revoked,
		Trust: float64(e.Trust) / rule.One, Devices: describeEach(e.Devices, describeListedDevice),
		Record: describeRecord(e.Record), Contested: e.Contested,
	}, nil
}

func (s *Server) findEntry(ctx context.Context, text string) (directory.Entry, error) {
	if identity.LooksLikeWords(text) {
		words, err := identity.ParseWords(text)
		if err != nil {
			return directory.Entry{}, malformed("%v", err)
		}
		return s.node.Directory().ByWords(ctx, words)
	}
	key, err := identity.Parse(text)
	if err != nil {
		return directory.Entry{}, malformed("give four words or a key: %v", err)
	}
	return s.node.Directory().ByKey(ctx, key)
}

func (s *Server) ownRecord(context.Context, *none) (wire.OwnRecord, error) {
	own := s.node.Directory().Own()
	answer := wire.OwnRecord{Published: own.Published, Devices: []wire.DirectoryDevice{}, Holders: own.Holders, Problem: own.Problem}
	if r := own.Record; own.Published {
		answer.Words, answer.DID = r.Words.String(), r.Key.DID()
		answer.Devices, answer.Record = describeEach(r.Devices, describeListedDevice), describeRecord(r)
	}
	return answer, nil
}

func (s *Server) publishRecord(ctx context.Context, in *withBody[wire.PublishRequest]) (wire.OwnRecord, error) {
	var devices *[]directory.Device
	if in.Body.Devices != nil {
		devices = new([]directory.Device)
		for i, device := range *in.Body.Devices {
			key, err := parseKey(fmt.Sprintf("device %d", i+1), device.DID)
			if err != nil {
				return wire.OwnRecord{}, err
			}
			*devices = append(*devices, directory.Device{Key: key, Headless: device.Headless})
		}
	}
	if err := s.node.Directory().Publish(ctx, in.Body.Name, devices); err != nil {
		return wire.OwnRecord{}, directoryFailure(err)
	}
	return s.ownRecord(ctx, nil)
}

func (s *Server) withdrawRecord(ctx context.Context, _ *none) (wire.OwnRecord, error) {
	if err := s.node.Directory().Withdraw(ctx); err != nil {
		return wire.OwnRecord{}, directoryFailure(err)
	}
	return s.ownRecord(ctx, nil)
}

func directoryFailure(err error) error {
	if errors.Is(err, p2p.ErrNoAnswer) {
		return fail(http.StatusBadGateway, wire.CodeUnreachable, "%v", err)
	}
	return refused(err, directoryStatuses, http.StatusUnprocessableEntity)
}

func describeListedDevice(d directory.Device) wire.DirectoryDevice {
	return wire.DirectoryDevice{DID: d.Key.DID(), Headless: d.Headless}
}

func describeRecord(r *directory.Record) *wire.DirectoryRecord {
	if r == nil {
		return nil
	}
	return &wire.DirectoryRecord{Name: r.Name, Sequence: r.Sequence, ExpiresAt: r.Expires}
}
