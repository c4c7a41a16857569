package daemon

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/reputation/rule"
)

// devSalt begins the salt of a development network's genesis. The mark is part
// of the network, so its nodes stay on loopback however they are started.
const devSalt = "dev-"

// IsDev reports whether --dev founded the network.
func IsDev(g *params.Genesis) bool { return strings.HasPrefix(g.Salt, devSalt) }

// NetworkName describes a network in a few words.
func NetworkName(g *params.Genesis) string {
	short := g.HexID()[:12]
	switch {
	case g.ID() == params.Open().ID():
		return "the open network (" + short + ")"
	case IsDev(g):
		return "development network " + short
	}
	return "network " + short
}

// requestedNetwork returns the genesis that --network names, or nil without it.
func requestedNetwork(s config.Settings) (*params.Genesis, error) {
	switch s.Network {
	case "":
		return nil, nil
	case config.OpenNetwork:
		return params.Open(), nil
	}
	g, err := params.Load(s.Network)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no genesis file %s; --network takes open or a file from `repute network new`", s.Network)
	}
	return g, err
}

// folderNetwork returns the genesis that the folder remembers, or nil if it has
// none yet. It refuses a folder of another network than the settings ask for.
func folderNetwork(s config.Settings, requested *params.Genesis) (*params.Genesis, error) {
	g, err := params.Load(s.Data.GenesisFile())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case errors.Is(err, params.ErrNewerFormat):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("the data folder's genesis is damaged, so copy it again from another node of its network: %w", err)
	case s.Dev && !IsDev(g):
		return nil, fmt.Errorf("the data folder %s belongs to another network, %s; give --dev a folder of its own with --data", s.Data, NetworkName(g))
	case requested != nil && requested.ID() != g.ID():
		return nil, fmt.Errorf("the data folder %s belongs to another network, %s, not to %s; choose a new folder with --data, or leave out --network",
			s.Data, NetworkName(g), NetworkName(requested))
	}
	return g, nil
}

// newDevNetwork founds a fast network with one founder, who is also its
// accredited issuer and a whole jury.
func newDevNetwork(founder identity.PublicKey) (*params.Genesis, error) {
	g, err := params.New(params.Fast(), []identity.PublicKey{founder}, time.Now())
	if err != nil {
		return nil, err
	}
	g.Salt = devSalt + rand.Text()
	rules := g.Ruleset
	rules.Issuers = []params.Issuer{params.KeyIssuer(founder, params.Decimal(rule.One))}
	jury := &rules.Adjudication
	jury.PoolSize, jury.Quorum, jury.AppealPoolSize, jury.AppealQuorum = 1, 1, 1, 1
	return g.WithRuleset(rules)
}
