package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
)

func networkCommand() *cli.Command {
	return &cli.Command{
		Name: "network", Usage: "found a network, or show the running node's",
		Subcommands: []*cli.Command{
			{
				Name: "new", Usage: "write the genesis file of a new network",
				Flags: []cli.Flag{
					&cli.StringFlag{Name: "preset", Value: "standard", Usage: "start from the `standard|fast` parameters"},
					setFlag(),
					&cli.StringSliceFlag{Name: "founder", Usage: "register `DID` at genesis"},
					&cli.StringSliceFlag{Name: "allocate", Usage: "give a key credits at genesis, as `DID=CREDITS`"},
					&cli.StringFlag{Name: "ruleset", Usage: "take the first ruleset from `FILE`, in place of the standard one"},
					&cli.StringSliceFlag{Name: "issuer", Usage: "accredit an issuer for every class, as `DID[=WEIGHT]`"},
					&cli.StringSliceFlag{Name: "pool", Usage: "accredit a pool, as `NAME[=WEIGHT]`"},
					&cli.StringFlag{Name: "anonymous-keys", Usage: "pin the keys for anonymous proofs by their `CID`"},
					&cli.StringFlag{Name: "out", Usage: "write the genesis to `FILE`, which must not exist"},
					jsonFlag(),
				},
				Action: newNetwork,
			},
			{
				Name: "show", Usage: "show the network's ID, head and parameters",
				Flags:  nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.Network, error) { return node.Network(c.Context) }, describeNetwork),
			},
		},
	}
}

func setFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "set", Usage: "change one parameter, as `NAME=VALUE`"}
}

// foundedNetwork is what `network new` reports.
type foundedNetwork struct {
	ID       string               `json:"id"`
	File     string               `json:"file"`
	Founders []identity.PublicKey `json:"founders"`
}

func newNetwork(c *cli.Context) error {
	out := c.String("out")
	if out == "" {
		return usagef("`repute network new` needs --out FILE, the genesis file to write")
	}
	genesis, err := genesisFromFlags(c)
	if err != nil {
		return usageError{err}
	}
	err = textfile.Create(out, genesis.Encode(), 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists, and a network can't do without its genesis; choose another file with --out", out)
	}
	if err != nil {
		return err
	}
	return show(c, foundedNetwork{genesis.HexID(), out, genesis.Founders}, func(w io.Writer) {
		rows := []row{{"Network", genesis.HexID()}, {"Genesis", out}, {"Founders", number(len(genesis.Founders))}}
		if len(genesis.Founders) > 0 {
			rows = append(rows, row{"Ruleset", genesis.Ruleset.ID})
		}
		if keys := genesis.Ruleset.AnonymousKeys; keys != "" {
			rows = append(rows, row{"Anonymous keys", keys})
		}
		for _, i := range genesis.Ruleset.Issuers {
			rows = append(rows, row{"Issuer", fmt.Sprintf("%s at weight %s", i.DID, i.Weight)})
		}
		for _, p := range genesis.Ruleset.Pools {
			rows = append(rows, row{"Pool", fmt.Sprintf("%s at weight %s", p.Name, p.Weight)})
		}
		for _, a := range genesis.Allocations {
			rows = append(rows, row{"Allocation", fmt.Sprintf("%s credits to %s", credit.Amount(a.Amount), a.To.Account().Words())})
		}
		table(w, rows...)
		fmt.Fprintln(w)
		if len(genesis.Founders) == 0 {
			say(w, "With no --founder, this network has no trust, web of trust, scores, juries or finality, and can't gain them later.")
		}
		say(w, "Start the first node with: repute run --network %s", shellWord(out))
		say(w, "It prints the line with which others join.")
	})
}

func genesisFromFlags(c *cli.Context) (*params.Genesis, error) {
	p, err := params.Preset(c.String("preset"))
	if err != nil {
		return nil, err
	}
	for _, assignment := range c.StringSlice("set") {
		if err := p.Set(assignment); err != nil {
			return nil, err
		}
	}
	var founders []identity.PublicKey
	for _, text := range c.StringSlice("founder") {
		founder, err := identity.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("--founder: %w", err)
		}
		founders = append(founders, founder)
	}
	var allocations []params.Allocation
	for _, text := range c.StringSlice("allocate") {
		allocation, err := parseAllocation(text)
		if err != nil {
			return nil, fmt.Errorf("--allocate: %w", err)
		}
		allocations = append(allocations, allocation)
	}
	rules, err := firstRuleset(c, len(founders))
	if err != nil {
		return nil, err
	}
	genesis, err := params.New(p, founders, time.Now(), allocations...)
	if err != nil {
		return nil, err
	}
	return genesis.WithRuleset(rules)
}

func firstRuleset(c *cli.Context, founders int) (rules params.Ruleset, err error) {
	rules = params.StandardRuleset()
	if founders == 0 && (c.IsSet("ruleset") || c.IsSet("issuer") || c.IsSet("pool")) {
		return rules, errors.New("a network without founders computes no scores, so its ruleset would do nothing; add --founder DID")
	}
	if c.IsSet("ruleset") {
		given, err := params.LoadRuleset(c.String("ruleset"))
		if err != nil {
			return rules, fmt.Errorf("--ruleset: %w", err)
		}
		rules = *given
	}
	if c.IsSet("anonymous-keys") {
		rules.AnonymousKeys = strings.TrimSpace(c.String("anonymous-keys"))
	}
	for _, text := range c.StringSlice("issuer") {
		did, weight, err := parseAccredited(text)
		if err != nil {
			return rules, fmt.Errorf("--issuer: %w", err)
		}
		if strings.HasPrefix(did, "did:web:") {
			return rules, errors.New("--issuer: a did:web must pin its key, so list it under issuers in the file for --ruleset")
		}
		key, err := identity.Parse(did)
		if err != nil {
			return rules, fmt.Errorf("--issuer: %w", err)
		}
		rules.Issuers = append(rules.Issuers, params.KeyIssuer(key, weight))
	}
	for _, text := range c.StringSlice("pool") {
		name, weight, err := parseAccredited(text)
		if err != nil {
			return rules, fmt.Errorf("--pool: %w", err)
		}
		rules.Pools = append(rules.Pools, params.AccreditedPool{Name: name, Weight: weight})
	}
	return rules, nil
}

// parseAccredited reads NAME[=WEIGHT]. The weight is 1 unless given.
func parseAccredited(text string) (name string, weight params.Decimal, err error) {
	name, given, weighted := strings.Cut(text, "=")
	if !weighted {
		given = "1"
	}
	weight, err = params.ParseDecimal(strings.TrimSpace(given))
	return strings.TrimSpace(name), weight, err
}

func parseAllocation(text string) (params.Allocation, error) {
	did, credits, ok := strings.Cut(text, "=")
	if !ok {
		return params.Allocation{}, fmt.Errorf("%.70q is not of the form DID=CREDITS, such as did:key:zDn…=1000.5", text)
	}
	to, err := identity.Parse(did)
	if err != nil {
		return params.Allocation{}, err
	}
	amount, err := credit.Parse(credits)
	return params.Allocation{To: to, Amount: int64(amount)}, err
}

func describeNetwork(w io.Writer, n wire.Network) {
	table(w,
		row{"Network", n.ID},
		row{"Height", number(n.Height)},
		row{"Head", n.Head},
		row{"Registration", fmt.Sprintf("%d bits of work", n.RegistrationBits)},
	)
	fmt.Fprintln(w)
	// The JSON names are the ones that --set takes.
	var values map[string]json.RawMessage
	if raw, err := json.Marshal(n.Params); err == nil && json.Unmarshal(raw, &values) == nil {
		list(w, slices.Sorted(maps.Keys(values)), "No parameters.", row{"PARAMETER", "VALUE"}, func(name string) row {
			return row{name, string(values[name])}
		})
	}
}
