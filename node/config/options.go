// Package config settles how a node is to run, from flags, the environment and
// a config file, in that order of precedence.
package config

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/repute-net/repute/node/caller"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/fetch"
	"github.com/repute-net/repute/node/join"
	"github.com/repute-net/repute/p2p"
)

const (
	// DefaultAPI is where the owner's listener binds unless told otherwise.
	DefaultAPI = "127.0.0.1:5001"
	// OpenNetwork is the value of Network that names the built-in network.
	OpenNetwork = "open"

	defaultPort = 6000
	// maxListItems bounds the values of one repeatable option.
	maxListItems = 256
)

// Settings is everything that the operator chooses about one run.
type Settings struct {
	Data datadir.Dir
	// Network is OpenNetwork, the path of a genesis file, or empty to go on
	// with the network that the folder has.
	Network    string
	Dev        bool
	Port       int
	Listen     []string
	Bootstrap  []string
	API        string
	Public     string
	NoRegister bool
	NoMine     bool
	// HideIdentity keeps the node from proving its identity to peers.
	HideIdentity bool
	// NoHoneypots stops the timer of honeypot challenges.
	NoHoneypots bool
	// Light keeps no blocks or state, and Archive every block.
	Light, Archive bool
	// EndLight and EndArchive say that one was set to false, not merely left out.
	EndLight, EndArchive bool

	// Join is nil unless a join string was given.
	Join  *join.Ticket
	Reach p2p.Reach
	// Limits holds NAME=VALUE pairs for p2p.Config.SetLimit.
	Limits []string
	// Hosts are further names under which the HTTP listeners are reached.
	Hosts []string
	// PublicURL is the origin at which a TLS proxy serves the public listener.
	PublicURL      string
	TrustedProxies caller.Proxies
	// MinFree is the free disk space, in bytes, below which the node stops.
	MinFree  uint64
	LogJSON  bool
	LogLevel slog.Level
	// OTLP is the URL that traces are posted to, or empty for no traces.
	OTLP string
	// Fetch says where the addresses in credentials may lead the node.
	Fetch fetch.Policy
}

// Kind says how many values an option takes.
type Kind int

// The kinds of option.
const (
	Single Kind = iota // one value
	Switch             // true or false
	List               // any number of values
)

// Option is one setting, known by the same name as a flag and in a config file.
type Option struct {
	Name    string
	Kind    Kind
	Usage   string
	Default string

	set func(s *Settings, value string) error
	// isPath reports whether a value names a file, which a config file then
	// gives relative to itself.
	isPath func(value string) bool
	// rival is an option that says the same thing in another way. Whichever
	// comes from the stronger source is the one that counts.
	rival string
}

// Options lists the settings of a run. A new setting is one more row.
var Options = slices.Concat(basicOptions, operationOptions, signInOptions, fetchOptions)

var basicOptions = []Option{
	{
		Name: "data", Usage: "keep keys and chain in `DIR`",
		isPath: func(string) bool { return true },
		set:    func(s *Settings, v string) error { s.Data = datadir.Dir(v); return nil },
	},
	{
		Name: "network", Usage: "join `open|FILE`: the built-in network or that of a genesis file; without this flag, the data folder's own, or else open",
		rival: "dev", isPath: func(v string) bool { return v != OpenNetwork },
		set: func(s *Settings, v string) error { s.Network = v; return nil },
	},
	{
		Name: "dev", Kind: Switch, Usage: "run a private, fast, loopback-only network founded by this node's key",
		rival: "network",
		set:   func(s *Settings, v string) error { return parseSwitch(v, &s.Dev) },
	},
	{
		Name: "port", Usage: "listen for peers on TCP and UDP `PORT`; 0 picks a free one", Default: strconv.Itoa(defaultPort),
		rival: "listen",
		set:   func(s *Settings, v string) (err error) { s.Port, err = parsePort(v); return err },
	},
	{
		Name: "listen", Kind: List, Usage: "listen for peers on `MULTIADDR` instead of what --port implies",
		set: func(s *Settings, v string) error { s.Listen = append(s.Listen, v); return checkMultiaddr(v) },
	},
	{
		Name: "bootstrap", Kind: List, Usage: "find the network through the peer at `MULTIADDR|HOST:PORT`",
		set: func(s *Settings, v string) error { s.Bootstrap = append(s.Bootstrap, v); return p2p.CheckAddress(v) },
	},
	{
		Name: "api", Usage: "serve the owner's HTTP API on `HOST:PORT`", Default: DefaultAPI,
		set: func(s *Settings, v string) error { s.API = v; return checkHostPort(v) },
	},
	{
		Name: "public", Usage: "serve reads and signed submissions to anyone on `HOST:PORT`",
		set: func(s *Settings, v string) error { s.Public = v; return checkHostPort(v) },
	},
	{
		Name: "no-register", Kind: Switch, Usage: "don't register this node's identity until asked to",
		set: func(s *Settings, v string) error { return parseSwitch(v, &s.NoRegister) },
	},
	{
		Name: "no-mine", Kind: Switch, Usage: "don't mine blocks until asked to",
		set: func(s *Settings, v string) error { return parseSwitch(v, &s.NoMine) },
	},
	{
		Name: "hide-identity", Kind: Switch, Usage: "don't prove this node's identity to its peers",
		set: func(s *Settings, v string) error { return parseSwitch(v, &s.HideIdentity) },
	},
	{
		Name: "no-honeypots", Kind: Switch, Usage: "don't send peers honeypot challenges until asked to",
		set: func(s *Settings, v string) error { return parseSwitch(v, &s.NoHoneypots) },
	},
	{
		Name: "light", Kind: Switch, Usage: "keep no blocks or state, and answer from proofs at the final checkpoint; remembered until --light=false",
		rival: "archive",
		set: func(s *Settings, v string) error {
			err := parseSwitch(v, &s.Light)
			s.EndLight = !s.Light
			return err
		},
	},
	{
		Name: "archive", Kind: Switch, Usage: "keep every block, instead of pruning old ones; remembered until --archive=false",
		rival: "light",
		set: func(s *Settings, v string) error {
			err := parseSwitch(v, &s.Archive)
			s.EndArchive = !s.Archive
			return err
		},
	},
}

// EnvName is the environment variable that stands for a flag.
func EnvName(flag string) string {
	return "REPUTE_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

func parseSwitch(text string, into *bool) error {
	switch strings.ToLower(text) {
	case "true", "yes", "on", "1":
		*into = true
	case "false", "no", "off", "0":
		*into = false
	default:
		return fmt.Errorf("%q is neither true nor false", text)
	}
	return nil
}

func parsePort(text string) (int, error) {
	port, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return 0, fmt.Errorf("%q is not a port from 0 to 65535", text)
	}
	return int(port), nil
}

func checkHostPort(text string) error {
	if strings.Contains(text, "://") {
		return errors.New("give HOST:PORT such as " + DefaultAPI + ", not a URL")
	}
	_, port, err := net.SplitHostPort(text)
	if err != nil {
		return fmt.Errorf("%q is not HOST:PORT such as %s", text, DefaultAPI)
	}
	_, err = parsePort(port)
	return err
}
