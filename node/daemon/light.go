package daemon

import (
	"context"
	"errors"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/api"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/p2p"
)

var errLightDev = errors.New("--dev founds a network, which needs a full node to mine it; start that first, and give --light its --join string")

// Peer is what a full node and a light one have in common.
type Peer interface {
	Run(context.Context) error
	Genesis() *params.Genesis
	Key() identity.PublicKey
	Account() identity.Account
	Host() *p2p.Host
}

// Peer returns the node that the daemon runs, of either kind.
func (d *Daemon) Peer() Peer {
	if d.light != nil {
		return d.light
	}
	return d.node
}

func (d *Daemon) openLight(genesis *params.Genesis, key *identity.PrivateKey, host *p2p.Host, show func(node.Progress)) (err error) {
	config := light.Config{Genesis: genesis, Key: key, Local: d.db.Local(), Host: host, NoRegister: d.settings.NoRegister, PublishCommitment: true, Log: d.log}
	if show != nil {
		config.OnWork = func(bits int, hashes uint64, solved bool) {
			show(node.Progress{Bits: bits, Hashes: hashes, Solved: solved})
		}
	}
	if d.light, err = light.New(config); err != nil {
		return err
	}
	return d.openAPI(d.light, func(c api.Config) (*api.Server, error) { return api.NewLight(d.light, c) })
}

// awaitProof is AwaitRegistration for a light node.
func (d *Daemon) awaitProof(ctx context.Context) (balance int64, err error) {
	for {
		if me, _ := d.light.Identity(d.light.Key()); me != nil { // the node logs why there is no proof
			return me.Balance, nil
		}
		select {
		case <-time.After(d.light.Genesis().Params.BlockInterval()):
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}
