package api

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

// maxSubmissionBytes leaves room for the spacing of an indented event.
const maxSubmissionBytes = 4 * event.MaxBytes

// submissionStatuses lists the refusals of an event that are not broken rules.
var submissionStatuses = map[refusal.Code]int{
	event.Malformed:    http.StatusBadRequest,
	event.NotCanonical: http.StatusBadRequest,
	event.TooLarge:     http.StatusRequestEntityTooLarge,
	mempool.Full:       http.StatusServiceUnavailable,
}

func (s *Server) mempool(context.Context, *none) ([]wire.PendingEvent, error) {
	return describeEach(s.node.Pool().Pending(), func(e *chain.Checked) wire.PendingEvent {
		return wire.PendingEvent{
			UID: e.ID().String(), Type: reputation.Code(e.Type), TypeName: string(e.Type),
			Requester: e.From.Hex(), Timestamp: e.IssuedAt,
		}
	}), nil
}

type submissionInput struct {
	RawBody []byte `contentType:"application/json"`
}

func (s *Server) submit(ctx context.Context, in *submissionInput) (wire.Submission, error) {
	e, err := parseEvent(in.RawBody)
	if err == nil {
		err = s.base.relay(ctx, e)
	}
	if err != nil {
		return wire.Submission{}, refused(err, submissionStatuses, http.StatusUnprocessableEntity)
	}
	return s.receipt(e.ID(), e.Type, e.From), nil
}

// act sends an event of the node's own. Its route needs access tokenHolder.
func (s *Server) act(ctx context.Context, d event.Draft) (wire.Submission, error) {
	id, err := s.base.Act(ctx, d)
	if err != nil {
		return wire.Submission{}, refused(err, submissionStatuses, http.StatusUnprocessableEntity)
	}
	return s.receipt(id, d.Type, s.base.Key()), nil
}

func (s *Server) receipt(id event.ID, t event.Type, from identity.PublicKey) wire.Submission {
	cid := id.String()
	return wire.Submission{CID: cid, Receipt: wire.Receipt{
		CID: cid, Type: string(t), From: from.DID(), Network: s.base.Genesis().HexID(),
		Height: s.base.height(), URL: "/v1/events/" + cid,
	}}
}

func parseEvent(body []byte) (*event.Event, error) {
	canonical, err := event.Canonicalize(body)
	if err != nil && len(body) > event.MaxBytes {
		return nil, refusal.New(event.TooLarge, "an event may have at most %d bytes, and this body has %d", event.MaxBytes, len(body))
	}
	if err != nil {
		return nil, err
	}
	return event.Decode(canonical)
}

type eventInput struct {
	CID string `path:"cid"`
}

func (s *Server) eventStatus(_ context.Context, in *eventInput) (status wire.EventStatus, err error) {
	id, err := event.ParseID(strings.TrimSpace(in.CID))
	if err != nil {
		return status, malformed("cid: %v", err)
	}
	// Look in the order in which an event moves, so that one in motion isn't
	// missed, and believe the furthest place in which it was seen.
	pending, isPending := s.node.Pool().Get(id)
	drop, isDropped := s.node.Pool().Dropped(id)
	view := s.node.Chain().View()
	defer view.Close()
	placed, err := view.FindEvent(id)
	switch {
	case err == nil:
		state, err := confirmedOrFinal(view, placed.Height)
		return wire.EventStatus{Status: state, Height: &placed.Height, Event: placed.Event.Bytes()}, err
	case !errors.Is(err, chain.ErrNotFound):
		return status, err
	case isPending:
		return wire.EventStatus{Status: wire.Pending, Event: pending.Bytes()}, nil
	case isDropped:
		return wire.EventStatus{
			Status: wire.Dropped, Reason: &drop.Reason.Message, ReasonCode: string(drop.Reason.Code), Event: drop.Event.Bytes(),
		}, nil
	}
	return status, fail(http.StatusNotFound, wire.CodeNotFound, "this node knows no event %s; it may not have arrived yet", id)
}

func confirmedOrFinal(view *chain.View, height uint64) (wire.EventState, error) {
	final, err := view.Final()
	if height <= final.Header.Height {
		return wire.Final, err
	}
	return wire.Confirmed, err
}
