// Package issuer is a node's part in credentials that it does not hold: it
// issues and revokes them, publishes its own status lists, and mirrors those of
// accredited issuers. It keeps no claim.
package issuer

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/jws"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Why a node declines to issue, revoke or serve.
const (
	BadRequest  refusal.Code = "malformed"
	NotFound    refusal.Code = "not_found"
	ListFull    refusal.Code = "status_list_full"
	Unavailable refusal.Code = "status_list_unavailable"
)

// Node is what an issuer needs of its node.
type Node interface {
	Genesis() *params.Genesis
	View(func(*rule.View) error) error
	Pending(func(*rule.View) error) error
	Act(context.Context, event.Draft) (event.ID, error)
	Blobs() *blobs.Blobs
}

// Config is what an Office is made of.
type Config struct {
	Node Node
	// Signer returns the node's key of the moment.
	Signer func() jws.Signer
	// Settled reports whether the node is level with its peers, and has sent
	// again what it had sent before a restart.
	Settled func() bool
	Local   *store.Local
	Log     *slog.Logger
}

// Office issues, revokes and publishes. It is safe for concurrent use.
type Office struct {
	config Config
	node   Node

	// mu also puts announcements in order, as each takes the next epoch.
	mu    sync.Mutex
	lists map[credential.Issuer]*list
	// records holds one small entry for each credential, oldest first.
	records []*Record
	byIndex map[int64]*Record
}

// Open reads what the node has issued.
func Open(c Config) (*Office, error) {
	o := &Office{config: c, node: c.Node, lists: map[credential.Issuer]*list{}, byIndex: map[int64]*Record{}}
	return o, o.load()
}

// Run announces and mirrors status lists until ctx ends.
func (o *Office) Run(ctx context.Context) {
	if !o.founded() {
		return
	}
	// They run apart, so that a list that is slow to come holds up no revocation.
	var duties sync.WaitGroup
	duties.Go(func() { o.eachBlock(ctx, o.announceAll) })
	duties.Go(func() { o.eachBlock(ctx, (&mirror{office: o}).refresh) })
	duties.Wait()
}

func (o *Office) eachBlock(ctx context.Context, duty func(context.Context)) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(o.node.Genesis().Params.BlockInterval()):
		}
		if o.config.Settled() {
			duty(ctx)
		}
	}
}

func (o *Office) founded() bool { return len(o.node.Genesis().Founders) > 0 }

// Names lists the issuers that the node is: its identity, each did:web that the
// ruleset pins to its key, and any other as which it has issued.
func (o *Office) Names() ([]credential.Issuer, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.names(o.config.Signer().Public())
}

func (o *Office) names(key identity.PublicKey) (names []credential.Issuer, err error) {
	err = o.node.View(func(v *rule.View) error {
		own, err := credential.IssuerWithKey(v, key)
		if err != nil {
			return err
		}
		accredited, err := credential.Accredited(v)
		for _, a := range accredited {
			if a.Issuer.IsWeb() && a.Key == key {
				names = append(names, a.Issuer)
			}
		}
		names = slices.AppendSeq(append(names, own), maps.Keys(o.lists))
		return err
	})
	slices.Sort(names)
	return slices.Compact(names), err
}
