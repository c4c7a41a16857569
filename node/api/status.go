package api

import (
	"context"
	"encoding/hex"
	"net/http"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/telemetry"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

func (s *Server) status(context.Context, *none) (wire.Status, error) { return s.readStatus() }

func (s *Server) readStatus() (wire.Status, error) {
	key := s.node.Key()
	status := wire.Status{
		Ready: s.node.Ready(), Behind: s.node.Syncer().Behind(),
		Pubkey: key.Hex(), DID: key.DID(), Words: key.Account().Words().String(), Network: s.node.Genesis().HexID(),
		Peers: len(s.node.Host().Peers()), Addresses: append([]string{}, s.node.Host().Addrs()...),
		Bootstrap: s.node.Host().BootstrapAddrs(), Finality: s.readFinality(),
		Mempool: s.node.Pool().Len(), Integrity: s.auditor.intact(s.node.Chain()),
	}
	if p := s.node.Snapshots().Progress(); p.Stage != "" {
		status.Snapshot = &wire.SnapshotProgress{Stage: p.Stage, Done: p.Done, Total: p.Total}
	}
	err := s.node.Ledger(func(ledger *reputation.Ledger, head chain.Tip) error {
		return describeState(&status, ledger, head, key)
	})
	return status, err
}

// describeState fills in what a status takes from the state.
func describeState(status *wire.Status, ledger *reputation.Ledger, head chain.Tip, key identity.PublicKey) error {
	status.Height, status.Blocks = head.Header.Height, head.Header.Height+1
	status.Head, status.StateRoot = head.Hash.String(), hex.EncodeToString(head.Header.StateRoot[:])
	totals, err := ledger.Totals()
	if err != nil {
		return err
	}
	status.Identities, status.RevCount = totals.Identities, totals.Revoked
	status.AuthCount = totals.Identities - totals.Revoked
	me, err := find(ledger, key)
	if me != nil {
		status.Balance, status.Authenticated, status.Present = &me.Balance, me.Authenticated(), me.Present
		status.Words, status.Role = me.Account.Words().String(), me.Role.String()
	}
	return err
}

func healthy(context.Context, *none) (wire.OK, error) { return wire.OK{OK: true}, nil }

func (s *Server) ready(context.Context, *none) (wire.OK, error) {
	if !s.node.Ready() {
		return wire.OK{}, fail(http.StatusServiceUnavailable, wire.CodeNotReady, "the node is starting, stopping or catching up with its peers")
	}
	return wire.OK{OK: true}, nil
}

type cursorInput struct {
	Since uint64 `query:"since" doc:"The next of the previous answer; 0 for all that is kept."`
}

func (s *Server) logEntries(_ context.Context, in *cursorInput) (wire.Logs, error) {
	lines, next := s.logs.Since(in.Since)
	return wire.Logs{Next: next, Entries: describeEach(lines, func(line telemetry.Line) wire.LogEntry {
		return wire.LogEntry{TS: line.Time.Format(time.TimeOnly), Message: line.Text, Level: line.Level.String()}
	})}, nil
}

// describeEach never returns nil, which JSON would write as null and not as [].
func describeEach[From, To any](list []From, describe func(From) To) []To {
	described := make([]To, len(list))
	for i, item := range list {
		described[i] = describe(item)
	}
	return described
}
