package api

import (
	"context"
	"encoding/hex"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/web/dashboard"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

// lightServer has the routes in which a light node differs from a full one.
type lightServer struct {
	*Server
	light *light.Node
}

// NewLight builds both handlers of a light node. It ignores config.Node.
func NewLight(n *light.Node, config Config) (*Server, error) {
	s := &Server{base: lightNode{n}, gate: n}
	routes := lightServer{s, n}
	return s.build(config, routes.readStatus, routes.add, routes.addWallet)
}

func (s lightServer) add(l *listener) {
	l.missing = fail(http.StatusNotImplemented, wire.CodeNeedsFullNode,
		"this is a light node, which keeps no blocks or state and has no such route; use a full node (/openapi.json lists what this one has)")
	s.addCommonRoutes(l, nodeRoutes{
		status: s.status, register: s.register, network: s.network,
		eventStatus: s.eventStatus, ready: s.ready,
	}, dashboard.LightHandler())
}

func (s lightServer) status(context.Context, *none) (wire.Status, error) { return s.readStatus() }

func (s lightServer) readStatus() (wire.Status, error) {
	n := s.light
	at, committee := n.Checkpoint()
	status := wire.Status{
		Pubkey: n.Key().Hex(), DID: n.Key().DID(), Words: n.Account().Words().String(), Network: n.Genesis().HexID(),
		Peers: len(n.Host().Peers()), Addresses: append([]string{}, n.Host().Addrs()...), Integrity: true,
		Height: at.Height, Blocks: at.Height + 1, Head: chain.Hash(at.Block).String(), StateRoot: hex.EncodeToString(at.StateRoot[:]),
		Finality: s.light.Finality(),
		Light:    &wire.Light{Committee: committee, CheckpointAt: at.Time / 1000, MaxAgeSeconds: int64(n.MaxAge() / time.Second)},
	}
	err := n.Ledger(func(ledger *reputation.Ledger, head chain.Tip) error {
		return describeState(&status, ledger, head, n.Key())
	})
	if err == nil && status.Peers == 0 {
		err = light.ErrAlone // it could answer only what it was asked before
	}
	if doubt, ok := errors.AsType[light.Doubt](err); ok {
		status.Behind, status.Light.Doubt = true, doubt.Error()
		return status, nil
	}
	status.Ready = err == nil
	return status, err
}

func (s lightServer) ready(context.Context, *none) (wire.OK, error) {
	status, err := s.readStatus()
	if err == nil && !status.Ready {
		err = light.Doubt(status.Light.Doubt)
	}
	return wire.OK{OK: true}, err
}

func (s lightServer) register(context.Context, *none) (wire.Registration, error) {
	// In doubt the wish is kept: the node looks again before it does any work.
	if id, _ := s.light.Identity(s.light.Key()); id != nil {
		return alreadyRegistered(id)
	}
	err := s.light.Register()
	if errors.Is(err, light.ErrRegistering) {
		return wire.Registration{}, errRegistering()
	}
	return wire.Registration{Started: true}, err
}

func (s lightServer) network(context.Context, *none) (wire.Network, error) {
	genesis := s.light.Genesis()
	bits, at, err := s.light.Price()
	return wire.Network{
		ID: genesis.HexID(), Params: genesis.Params, Height: at.Header.Height, Head: at.Hash.String(),
		Finality:         wire.Finality{FinalHeight: at.Header.Height},
		RegistrationBits: bits, RegistrationSeed: at.Hash.String(),
	}, err
}

func (s lightServer) eventStatus(ctx context.Context, in *eventInput) (wire.EventStatus, error) {
	id, err := event.ParseID(strings.TrimSpace(in.CID))
	if err != nil {
		return wire.EventStatus{}, malformed("cid: %v", err)
	}
	status, err := s.light.Event(ctx, id)
	if errors.Is(err, light.ErrUnknownEvent) {
		err = fail(http.StatusNotFound, wire.CodeNotFound, "%v; a light node sees others' events only once they are", err)
	}
	return status, err
}
