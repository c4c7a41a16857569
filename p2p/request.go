package p2p

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/protocol"
)

// Ways in which a peer declines a request.
var (
	ErrBusy    = errors.New("the peer is busy, or was asked too often; try again shortly")
	ErrRefused = errors.New("the peer could not answer the request")
)

// A request that gets no answer has its stream reset with one of these codes.
const (
	resetFailed   network.StreamErrorCode = 1
	resetBusy     network.StreamErrorCode = 2
	resetTooLarge network.StreamErrorCode = 3
)

// Protocol describes an exchange of one request for one response.
type Protocol struct {
	// Name follows the network's prefix in the protocol ID, as in "status/1".
	Name string
	// MaxRequest and MaxResponse are size caps in bytes.
	MaxRequest, MaxResponse int
	// Timeout covers the whole exchange, on each side: 10 seconds if zero.
	Timeout time.Duration
	// PerSecond and Burst are each peer's quota of requests. PerSecond is 10
	// if zero, and Burst is PerSecond if zero.
	PerSecond, Burst int
}

func (p Protocol) withDefaults() Protocol {
	p.Timeout = cmp.Or(p.Timeout, 10*time.Second)
	p.PerSecond = cmp.Or(p.PerSecond, 10)
	p.Burst = cmp.Or(p.Burst, p.PerSecond)
	return p
}

func (h *Host) protocolID(p Protocol) protocol.ID {
	return protocol.ID(h.prefix + "/" + p.Name)
}

// Request asks a connected peer and waits for its response. It never dials.
func (h *Host) Request(ctx context.Context, to PeerID, p Protocol, request []byte) ([]byte, error) {
	if len(request) > p.MaxRequest {
		return nil, fmt.Errorf("%w: a %s request of %d bytes, where the cap is %d", errTooLarge, p.Name, len(request), p.MaxRequest)
	}
	ctx, done, err := h.begin(ctx)
	if err != nil {
		return nil, err
	}
	defer done()
	ctx, cancel := context.WithTimeout(ctx, p.withDefaults().Timeout)
	defer cancel()
	response, err := h.exchange(ctx, to, p, request)
	if err != nil {
		return nil, fmt.Errorf("asking %s for %s: %w", to, p.Name, cmp.Or(ctx.Err(), explainReset(err)))
	}
	return response, nil
}

func (h *Host) exchange(ctx context.Context, to PeerID, p Protocol, request []byte) ([]byte, error) {
	stream, err := h.libp2p.NewStream(network.WithNoDial(ctx, "requests go to connected peers"), to, h.protocolID(p))
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = stream.Reset() })()
	var response []byte
	if err = writeFrame(stream, request); err == nil {
		response, err = readFrame(stream, p.MaxResponse)
	}
	if err != nil {
		_ = stream.Reset()
		return nil, err
	}
	// The response is whole, so a failure to close changes nothing.
	_ = stream.Close()
	return response, nil
}

func explainReset(err error) error {
	if reset, ok := errors.AsType[*network.StreamError](err); ok && reset.Remote {
		switch reset.ErrorCode {
		case resetBusy, network.StreamResourceLimitExceeded:
			return ErrBusy
		case resetTooLarge:
			return errTooLarge
		case resetFailed:
			return ErrRefused
		}
	}
	return err
}
