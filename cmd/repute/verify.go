package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
)

// verifiers checks a file according to its field "kind".
var verifiers = map[string]func(c *cli.Context, file []byte) error{
	wire.BundleKind:         verifyBundle,
	wire.ThresholdProofKind: verifyThreshold,
}

func verifyFileCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", Usage: "check a bundle or a threshold proof from the genesis; exit status 3 if it fails", ArgsUsage: "FILE",
		Flags: nodeFlags(append(thresholdFlags(),
			&cli.StringFlag{Name: "network", Usage: "trust the genesis in `FILE`, not the data folder's"},
			durationFlag("max-age", "refuse a checkpoint older than `DURATION`, such as 30m or 2d", offline.DefaultMaxAge),
			&cli.StringFlag{Name: "id", Usage: "accept only a bundle that was asked for by this key or these words, `ID`"},
			&cli.StringFlag{Name: "committee-file", Usage: "start from the committee in `FILE` if it exists, and keep the newest there"},
		)...),
		Action: verifyFile,
	}
}

func verifyFile(c *cli.Context) error {
	path, err := argument(c)
	if err != nil {
		return err
	}
	var file []byte
	if path == "-" {
		file, err = textfile.ReadFrom(c.App.Reader, "standard input", offline.MaxBundleBytes)
	} else {
		file, err = textfile.Read(path, offline.MaxBundleBytes)
	}
	if err != nil {
		return err
	}
	var head struct {
		Kind string `json:"kind"`
	}
	if err := json.Unmarshal(file, &head); err != nil {
		return fmt.Errorf("%s is not the JSON that `repute bundle` or `repute prove` writes (%w); for a credential use `repute wallet verify`", path, err)
	}
	verify, known := verifiers[head.Kind]
	if !known {
		return fmt.Errorf("%s has the kind %.60q; this program checks %s", path, head.Kind, strings.Join(slices.Sorted(maps.Keys(verifiers)), ", "))
	}
	return verify(c, file)
}

// refuseFlags keeps a demand from being passed over because the file is of another kind.
func refuseFlags(c *cli.Context, kind string, names ...string) error {
	if at := slices.IndexFunc(names, c.IsSet); at >= 0 {
		return usagef("the file is %s, to which --%s does not apply", kind, names[at])
	}
	return nil
}

func verifierGenesis(c *cli.Context) (*params.Genesis, error) {
	if c.IsSet("network") {
		return params.Load(c.String("network"))
	}
	for _, dir := range candidateDirs(c.String("data")) {
		if _, err := os.Stat(dir.GenesisFile()); !errors.Is(err, fs.ErrNotExist) {
			return params.Load(dir.GenesisFile())
		}
	}
	return nil, errors.New("the data folder holds no genesis; name the network's genesis file with --network")
}
