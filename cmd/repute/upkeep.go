package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/node/daemon"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/doctor"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/node/verify"
	"github.com/repute-net/repute/node/wire"
)

// onNodeOrFolder calls the node that the flags name, or else works on its
// folder. A bare --api names no folder, so it must answer.
func onNodeOrFolder(c *cli.Context, running func(*client.Client) error, folder func(datadir.Dir) error) error {
	data, api := c.String("data"), c.String("api")
	dirs := candidateDirs(data)
	runs := func(dir datadir.Dir) bool {
		_, err := daemon.Find(dir)
		return !errors.Is(err, daemon.ErrNotRunning)
	}
	named := api != "" && !strings.HasSuffix(api, ":0")
	if len(dirs) == 0 || named && data == "" || slices.ContainsFunc(dirs, runs) {
		return withNode(func(_ *cli.Context, node *client.Client) error { return running(node) })(c)
	}
	used := slices.IndexFunc(dirs, func(dir datadir.Dir) bool {
		_, err := os.Stat(dir.GenesisFile())
		return err == nil
	})
	return folder(dirs[max(used, 0)])
}

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name: "doctor", Usage: "check reachability, clock, disk, peers and sync, and say what to do about each",
		Flags: nodeFlags(), Action: diagnose,
	}
}

func diagnose(c *cli.Context) error {
	var diagnosis wire.Diagnosis
	err := onNodeOrFolder(c, func(node *client.Client) (err error) {
		diagnosis, err = node.Doctor(c.Context)
		return err
	}, func(dir datadir.Dir) error {
		settings, err := folderSettings(dir, os.Getenv)
		if err != nil {
			settings.MinFree = config.DefaultMinFreeMB << 20
		}
		diagnosis = doctor.Stopped(dir, settings.MinFree, err)
		return nil
	})
	if err != nil {
		return err
	}
	if err := show(c, diagnosis, func(w io.Writer) { printDiagnosis(w, diagnosis) }); err != nil || diagnosis.Healthy {
		return err
	}
	var failed []string
	for _, check := range diagnosis.Checks {
		if check.Verdict == wire.Fail {
			failed = append(failed, check.Name)
		}
	}
	return fmt.Errorf("failed checks: %s", strings.Join(failed, ", "))
}

func printDiagnosis(w io.Writer, diagnosis wire.Diagnosis) {
	rows := []row{{"CHECK", "VERDICT", "FINDING"}}
	for _, check := range diagnosis.Checks {
		rows = append(rows, row{check.Name, string(check.Verdict), check.Finding})
		if check.Remedy != "" {
			rows = append(rows, row{"", "", "remedy: " + check.Remedy})
		}
	}
	table(w, rows...)
}

// folderSettings returns what `repute run --data dir` would go by.
func folderSettings(dir datadir.Dir, getenv func(string) string) (config.Settings, error) {
	settings, err := config.Resolve(config.Sources{
		Flags: map[string][]string{"data": {string(dir)}}, Getenv: getenv, File: getenv(config.EnvName("config")),
	})
	if err == nil && settings.Network != "" && settings.Network != config.OpenNetwork {
		if _, err := os.Stat(settings.Network); err != nil {
			return settings, fmt.Errorf("the setting network names a file that can't be read (%w); a folder that holds a genesis needs no such setting", err)
		}
	}
	return settings, err
}

func chainCommand() *cli.Command {
	return &cli.Command{
		Name: "chain", Usage: "check the stored chain",
		Subcommands: []*cli.Command{{
			Name: "verify", Usage: "replay every block that is kept, and compare the result with what is stored",
			Flags: nodeFlags(), Action: verifyChain,
		}},
	}
}

func verifyChain(c *cli.Context) error {
	var report wire.Verification
	err := onNodeOrFolder(c, func(node *client.Client) (err error) {
		report, err = node.VerifyChain(c.Context)
		return err
	}, func(dir datadir.Dir) error {
		folder, err := stopped.Open(dir)
		if err != nil {
			return err
		}
		report, err = verify.Chain(c.Context, folder.Chain)
		return errors.Join(err, folder.Close())
	})
	if err != nil {
		return err
	}
	err = show(c, report, func(w io.Writer) {
		switch p := report.Pruned; {
		case !report.OK:
			return
		case p == nil:
			say(w, "The chain is sound: %d blocks and %d events replay to what is stored.", report.Height+1, report.Events)
		default:
			say(w, "The chain is sound as far as this pruned node can tell: all %d headers link up, the state rewinds to the root of block %d, and the %d blocks and %d events after block %d replay to what is stored.",
				report.Height+1, p.OldestState, report.Height-p.ReplayedAfter, report.Events, p.ReplayedAfter)
			say(w, "The events before block %d are pruned; ask an archive node.", p.OldestBlock)
		}
		table(w, row{"Head", report.Head}, row{"State root", report.StateRoot})
	})
	if err != nil || report.OK {
		return err
	}
	if report.BadHeight == nil {
		return errors.New("the node neither passed its chain nor named a bad height")
	}
	return fmt.Errorf("the chain is wrong at height %d: %s; stop the node and remove the folder chain inside its data folder to fetch it again, or restore a backup",
		*report.BadHeight, report.Problem)
}
