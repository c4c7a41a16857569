package api

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/miner"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

func (s *Server) network(context.Context, *none) (wire.Network, error) {
	genesis := s.node.Genesis()
	network := wire.Network{ID: genesis.HexID(), Params: genesis.Params, Finality: s.readFinality()}
	err := s.node.Ledger(func(ledger *reputation.Ledger, head chain.Tip) (err error) {
		network.Height, network.Head = head.Header.Height, head.Hash.String()
		network.RegistrationBits, err = ledger.RegistrationBits()
		return err
	})
	if err != nil {
		return network, err
	}
	seed, err := s.node.RegistrationSeed()
	network.RegistrationSeed = seed.String()
	return network, err
}

func (s *Server) mine(context.Context, *none) (wire.Started, error) {
	err := s.node.Mine()
	switch {
	case errors.Is(err, node.ErrNothingToMine):
		return wire.Started{}, fail(http.StatusBadRequest, wire.CodeNothingToMine, "the mempool is empty, so there is nothing to mine")
	case errors.Is(err, miner.ErrRushing):
		return wire.Started{}, fail(http.StatusConflict, wire.CodeInProgress, "the node is already mining at full speed; wait for the next block")
	}
	return wire.Started{Started: true}, err
}

type blockInput struct {
	Ref string `path:"ref" doc:"A height, a CID, or a hash in hex."`
}

func (s *Server) block(_ context.Context, in *blockInput) (wire.Block, error) {
	view := s.node.Chain().View()
	defer view.Close()
	block, err := findBlock(view, strings.TrimSpace(in.Ref))
	if errors.Is(err, chain.ErrNotFound) {
		err = fail(http.StatusNotFound, wire.CodeNotFound, "this node has no such block; its head is at height %d", view.Head().Header.Height)
	}
	if err != nil {
		return wire.Block{}, err
	}
	header, hash := &block.Header, block.Header.Hash()
	answer := wire.Block{
		Height: header.Height, Hash: hash.String(), CID: hash.CID(), Time: header.Time,
		StateRoot: hex.EncodeToString(header.StateRoot[:]), Parent: header.Parent.String(),
		Difficulty: header.Difficulty, Miner: hex.EncodeToString(header.Miner[:]),
		Events: make([]json.RawMessage, len(block.Events)), EventCIDs: make([]string, len(block.Events)),
	}
	for i, raw := range block.Events {
		// A side block's events are checked only when its fork wins.
		e, err := event.Decode(raw)
		if err != nil {
			return wire.Block{}, fail(http.StatusNotFound, wire.CodeNotFound, "that block is invalid: event %d: %v", i, err)
		}
		answer.Events[i], answer.EventCIDs[i] = raw, e.ID().String()
	}
	answer.MainChain, err = view.OnMain(hash)
	return answer, err
}

func findBlock(view *chain.View, ref string) (*chain.Block, error) {
	// A hash comes first, because its 64 hex digits might all be decimal ones.
	if hash, err := chain.ParseHash(ref); err == nil {
		return view.Block(hash)
	}
	height, err := strconv.ParseUint(ref, 10, 64)
	if err != nil {
		return nil, malformed("name a block by its height, its CID or its 64 hex digits")
	}
	return view.BlockAt(height)
}
