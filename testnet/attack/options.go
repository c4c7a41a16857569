package attack

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/reputation/edgelist"
)

const (
	maxDays      = 730
	minHonest    = 20
	maxHonest    = 2000
	maxPolicies  = 16
	maxHashRate  = 1e21
	maxCredits   = 1_000_000
	maxCorrupted = 100
)

// Budget is what the attacker has. Each scenario spends the parts that help it.
type Budget struct {
	// HashRate is in hashes a second.
	HashRate float64 `json:"hash_rate"`
	// Uptime is the percentage of the time that its machines run.
	Uptime  int `json:"uptime"`
	Credits int `json:"credits"`
	// Corrupted members of the web of trust sign whatever it asks.
	Corrupted int `json:"corrupted"`
	// MinerShare is the percentage of the network's mining that it does.
	MinerShare int `json:"miner_share"`
}

// Options describes a run.
type Options struct {
	// Scenarios and Policies are all scenarios and the named policies if empty.
	Scenarios, Policies []string
	Days                int
	Seed                uint64
	// Honest is the size of the community, or with Graph its greatest size.
	Honest int
	// Graph says who knows whom. If it is nil, that is drawn from the seed.
	Graph  *edgelist.List
	Budget Budget
	// Set changes parameters of the network from its founding on, each as NAME=VALUE.
	Set []string
}

// Defaults returns a year of one GPU against a community of 200.
func Defaults() Options {
	return Options{Days: 365, Seed: 1, Honest: 200, Budget: Budget{HashRate: 20e9, Uptime: 100, Credits: 10_000, Corrupted: 5, MinerShare: 40}}
}

// Check starts its error with the name of the option that is out of range.
func (o Options) Check() error {
	for _, name := range o.Scenarios {
		if !slices.Contains(Scenarios(), name) {
			return fmt.Errorf("scenario must be one of %s, not %.40q", strings.Join(Scenarios(), ", "), name)
		}
	}
	for _, n := range []struct {
		name               string
		value, least, most int
	}{
		{"days", o.Days, 1, maxDays}, {"honest", o.Honest, minHonest, maxHonest},
		{"uptime", o.Budget.Uptime, 0, 100}, {"credits", o.Budget.Credits, 0, maxCredits},
		{"corrupted", o.Budget.Corrupted, 0, maxCorrupted}, {"miner-share", o.Budget.MinerShare, 0, 100},
	} {
		if n.value < n.least || n.value > n.most {
			return fmt.Errorf("%s must be between %d and %d, not %d", n.name, n.least, n.most, n.value)
		}
	}
	switch rate := o.Budget.HashRate; {
	case !(rate >= 0 && rate <= maxHashRate):
		return errors.New("hash-rate must be between 0 and 1e21 hashes a second")
	case len(o.Policies) > maxPolicies:
		return fmt.Errorf("policy may be given at most %d times", maxPolicies)
	case o.Graph != nil && len(o.Graph.IDs) < minHonest:
		return fmt.Errorf("graph must name at least %d identities, and this one has %d", minHonest, len(o.Graph.IDs))
	}
	_, err := o.rules()
	return err
}
