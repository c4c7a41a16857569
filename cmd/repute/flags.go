package main

import (
	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/node/datadir"
)

func dataFlag() cli.Flag {
	return &cli.StringFlag{Name: "data", Usage: "the node's data folder, `DIR`", EnvVars: []string{config.EnvName("data")}}
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print JSON", DisableDefaultText: true}
}

// pipeFlag is the --out of a command that can write to standard output. Any other
// --out refuses "-", and so makes no file of that name.
type pipeFlag struct{ *cli.StringFlag }

func outFlag(usage string) cli.Flag { return pipeFlag{&cli.StringFlag{Name: "out", Usage: usage}} }

// outFile returns the file that a pipeFlag names, or "" for standard output.
func outFile(c *cli.Context) string {
	if out := c.String("out"); out != "-" {
		return out
	}
	return ""
}

// nodeFlags are the flags of a command that calls a running node.
func nodeFlags(more ...cli.Flag) []cli.Flag {
	return append(more,
		dataFlag(),
		&cli.StringFlag{Name: "api", Usage: "reach the node at `HOST:PORT` or a URL", EnvVars: []string{config.EnvName("api")}},
		&cli.StringFlag{Name: "token-file", Usage: "send the owner's token from `FILE`", EnvVars: []string{config.EnvName("token-file")}},
		jsonFlag(),
	)
}

// dataDir returns the folder that --data names, or the default one.
func dataDir(c *cli.Context) (datadir.Dir, error) {
	if dir := c.String("data"); dir != "" {
		return datadir.Dir(dir), nil
	}
	dir, err := datadir.Default()
	return datadir.Dir(dir), err
}
