package blobs

import (
	"context"
	"log/slog"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/p2p"
)

// Remote reads peers' blobs for a node that stores and serves none.
type Remote struct{ fetcher *Blobs }

// NewRemote answers no peer.
func NewRemote(host *p2p.Host, log *slog.Logger) Remote {
	return Remote{&Blobs{config: Config{Host: host, Log: log}, providers: host.AskProviders(), fetches: make(chan struct{}, maxFetches)}}
}

// GetAtMost is as that of Blobs.
func (r Remote) GetAtMost(ctx context.Context, c cid.Cid, limit int) ([]byte, error) {
	d, err := digestIn(c)
	if err != nil {
		return nil, err
	}
	return r.fetcher.fetch(ctx, d, min(limit, MaxBytes))
}
