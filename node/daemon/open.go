// Package daemon is one process's life as a node: it takes a data folder, opens
// everything that the node needs, serves HTTP, and closes it all in order.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/api"
	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/node/diskspace"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/telemetry"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

// Config is what a daemon starts from.
type Config struct {
	config.Settings
	// Log receives the node's log, of which the API keeps the latest lines too.
	Log            slog.Handler
	OnRegistration func(node.Progress)
}

// Daemon is a node with its data folder and listeners.
type Daemon struct {
	settings config.Settings
	logs     *telemetry.LogBuffer
	log      *slog.Logger

	node          *node.Node  // nil with --light
	light         *light.Node // nil without
	db            *store.DB
	seeds         []string
	newKey        bool
	owner, public *server
	aborted       context.Context
	abort         context.CancelFunc
	// closers undo the steps of opening, and run last to first.
	closers []func() error
}

// Open does everything that can fail at the start, so that Run has only to
// serve. The caller must call Close.
func Open(ctx context.Context, cfg Config) (*Daemon, error) {
	d := &Daemon{settings: cfg.Settings, logs: telemetry.NewLogBuffer()}
	d.aborted, d.abort = context.WithCancel(context.Background())
	d.log = slog.New(d.logs.Wrap(cfg.Log))
	if err := d.open(ctx, cfg.OnRegistration); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// open ties a new folder to its network only once every port is bound, so a
// start that fails leaves the choice open.
func (d *Daemon) open(ctx context.Context, onRegistration func(node.Progress)) error {
	s := d.settings
	requested, err := requestedNetwork(s)
	if err != nil {
		return err
	}
	if err := d.takeFolder(); err != nil {
		return err
	}
	remembered, err := folderNetwork(s, requested)
	if err != nil {
		return err
	}
	if err := checkSpace(s); err != nil {
		return err
	}
	genesis, err := joinedNetwork(ctx, s, cmp.Or(remembered, requested))
	if err != nil {
		return err
	}
	if d.seeds, err = bootstrap(s); err != nil {
		return err
	}
	if s.Light && s.Dev && genesis == nil {
		return errLightDev
	}
	dev := s.Dev || genesis != nil && IsDev(genesis)
	if dev {
		if err := checkLoopbackOnly(s); err != nil {
			return err
		}
	}
	if err := d.listen(); err != nil {
		return err
	}
	var key *identity.PrivateKey
	if key, d.newKey, err = wallet.LoadOrCreate(s.Data.KeyFile()); err != nil {
		return err
	}
	keys, err := keyring.Open(s.Data, key.Public())
	if err != nil {
		return err
	}
	if genesis == nil && dev {
		if genesis, err = newDevNetwork(key.Public()); err != nil {
			return err
		}
	}
	genesis = cmp.Or(genesis, params.Open())
	if s.Light && len(genesis.Founders) == 0 {
		return light.ErrNoCommittee
	}
	host, err := d.openHostAndStore(genesis, remembered == nil)
	if err != nil {
		return err
	}
	if err := rememberJoin(s); err != nil {
		return err
	}
	if err := d.exportTraces(ctx, genesis); err != nil {
		return err
	}
	if d.settings.Light {
		return d.openLight(genesis, key, host, onRegistration)
	}
	d.node, err = node.New(node.Config{
		PublishCommitment: true,

		Genesis: genesis, Key: key, Keys: keys, DB: d.db, Host: host,
		NoRegister: s.NoRegister, NoMine: s.NoMine, Archive: d.settings.Archive, Anonymous: s.HideIdentity, NoHoneypots: s.NoHoneypots, ExpectPeers: d.ExpectsPeers(),
		SelfSufficient: IsDev(genesis) && founded(genesis, append(keys.Keys(), key)),
		Log:            d.log, OnRegistration: onRegistration,
	})
	if err != nil {
		return err
	}
	return d.openAPI(signin.FullGate(d.node), api.New)
}

// founded reports whether any of a node's keys, past or present, is a founder's.
func founded(genesis *params.Genesis, keys []*identity.PrivateKey) bool {
	return slices.ContainsFunc(keys, func(key *identity.PrivateKey) bool { return slices.Contains(genesis.Founders, key.Public()) })
}

// checkSpace looks once, because opening the database writes to the disk.
func checkSpace(s config.Settings) error {
	once, cancel := context.WithCancel(context.Background())
	cancel()
	return diskspace.Watch(once, string(s.Data), s.MinFree)
}

func (d *Daemon) takeFolder() error {
	dir := d.settings.Data
	if err := dir.Create(); err != nil {
		return err
	}
	unlock, err := lock(dir)
	if err != nil {
		return err
	}
	d.closers = append(d.closers, unlock)
	return forgetAddress(dir)
}

// openHostAndStore opens a used folder's store first, as it says which kind of
// host to start, and a new folder's last, once the ports are bound.
func (d *Daemon) openHostAndStore(genesis *params.Genesis, fresh bool) (host *p2p.Host, err error) {
	// The host's streams read the store, so it is closed after the host.
	beforeHost := len(d.closers)
	if fresh {
		if host, err = d.openHost(genesis); err != nil {
			return nil, err
		}
	}
	if d.db, err = d.openStore(genesis, fresh); err != nil {
		return nil, err
	}
	d.closers = slices.Insert(d.closers, beforeHost, d.db.Close)
	askedLight := d.settings.Light
	if err := d.recallSwitches(); err != nil {
		return nil, err
	}
	if fresh {
		d.settings.Light = askedLight // the host is made, though a store may have outlived its genesis file
	} else if host, err = d.openHost(genesis); err != nil {
		return nil, err
	}
	return host, d.rememberSwitches()
}

func (d *Daemon) openHost(genesis *params.Genesis) (*p2p.Host, error) {
	s := d.settings
	hostKey, err := p2p.LoadHostKey(s.Data.HostKeyFile())
	if err != nil {
		return nil, err
	}
	listen := s.Listen
	if len(listen) == 0 {
		listen = p2p.ListenOn(s.Port, IsDev(genesis))
	}
	cfg := p2p.Config{
		Network: genesis.ID(), HostKey: hostKey, Listen: listen, Bootstrap: d.seeds, Reach: s.Reach,
		PeersFile: s.Data.PeersFile(), LoopbackOnly: IsDev(genesis), Light: s.Light, Log: d.log,
	}
	for _, limit := range s.Limits {
		if err := cfg.SetLimit(limit); err != nil {
			return nil, err
		}
	}
	host, err := p2p.New(cfg)
	if errors.Is(err, p2p.ErrPortBusy) {
		return nil, fmt.Errorf("%w; stop the program that has it, or choose another with --port or --listen", err)
	}
	if err != nil {
		return nil, err
	}
	d.closers = append(d.closers, host.Close)
	return host, nil
}

// openStore writes a new folder's genesis first: a store whose genesis was lost
// in a crash could never be opened again.
func (d *Daemon) openStore(genesis *params.Genesis, remember bool) (*store.DB, error) {
	dir := d.settings.Data
	if remember {
		if err := textfile.Create(dir.GenesisFile(), genesis.Encode(), 0o644); err != nil {
			return nil, err
		}
	}
	db, err := store.Open(dir.ChainDir(), genesis.ID(), d.log)
	if remember && errors.Is(err, store.ErrOtherNetwork) {
		err = fmt.Errorf("the data folder %s holds the chain of another network, whose genesis is missing; name that network with --network, or choose a new folder with --data", dir)
		return nil, errors.Join(err, os.Remove(dir.GenesisFile()))
	}
	return db, err
}

func (d *Daemon) exportTraces(ctx context.Context, genesis *params.Genesis) error {
	if d.settings.OTLP == "" {
		return nil
	}
	stop, err := telemetry.ExportTraces(ctx, d.settings.OTLP, genesis.HexID(), d.log)
	if err == nil {
		d.closers = append(d.closers, func() error { stop(); return nil })
	}
	return err
}

// ExpectsPeers reports whether the node was given any address to dial.
func (d *Daemon) ExpectsPeers() bool { return len(d.seeds) > 0 }

// Close releases the ports, the store and last the folder. Call it once Run
// has returned.
func (d *Daemon) Close() error {
	var errs []error
	for _, closer := range slices.Backward(d.closers) {
		errs = append(errs, closer())
	}
	d.closers = nil
	return errors.Join(errs...)
}

// Node returns the full node that the daemon runs, or nil with --light.
func (d *Daemon) Node() *node.Node { return d.node }

// NewKey reports whether this start made the identity's key.
func (d *Daemon) NewKey() bool { return d.newKey }
