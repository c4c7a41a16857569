package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strconv"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/config"
	"github.com/repute-net/repute/node/daemon"
	"github.com/repute-net/repute/node/join"
)

var errAborted = errors.New("stopped at once by a second signal; if the node was still present, an open challenge may cost it one penalty")

func runCommand() *cli.Command {
	return &cli.Command{
		Name: "run", Usage: "run a node until Ctrl-C",
		Description: "Each flag is also a REPUTE_<FLAG> variable, and a `key = value` line in the config file.\nA flag beats the environment, which beats the file.",
		Flags:       runFlags(),
		Action:      runNode,
	}
}

// runFlags only collects text: package config reads the environment and checks
// the values, so that every source is treated alike.
func runFlags() []cli.Flag {
	var flags []cli.Flag
	for _, o := range config.Options {
		switch o.Kind {
		case config.Single:
			flags = append(flags, &cli.StringFlag{Name: o.Name, Usage: o.Usage, DefaultText: o.Default})
		case config.Switch:
			flags = append(flags, &cli.BoolFlag{Name: o.Name, Usage: o.Usage, DisableDefaultText: true})
		case config.List:
			flags = append(flags, &cli.StringSliceFlag{Name: o.Name, Usage: o.Usage})
		}
	}
	return append(flags, &cli.StringFlag{Name: "config", Usage: "read settings from `FILE` instead of the data folder's config file"})
}

func runSettings(c *cli.Context) (config.Settings, error) {
	given := map[string][]string{}
	for _, o := range config.Options {
		switch {
		case !c.IsSet(o.Name):
		case o.Kind == config.List:
			given[o.Name] = c.StringSlice(o.Name)
		case o.Kind == config.Switch:
			given[o.Name] = []string{strconv.FormatBool(c.Bool(o.Name))}
		default:
			given[o.Name] = []string{c.String(o.Name)}
		}
	}
	file := cmp.Or(c.String("config"), os.Getenv(config.EnvName("config")))
	return config.Resolve(config.Sources{Flags: given, Getenv: os.Getenv, File: file})
}

func runNode(c *cli.Context) error {
	settings, err := runSettings(c)
	if err != nil {
		return usageError{err}
	}
	stop, abort, release := watchSignals(c.Context)
	defer release()
	screen := newConsole(c.App.Writer)
	out := screen.writer(c.App.Writer)
	d, err := daemon.Open(stop, daemon.Config{
		Settings: settings, OnRegistration: screen.registration,
		Log: logHandler(screen.writer(c.App.ErrWriter), settings),
	})
	if err != nil {
		return err
	}
	welcome(out, settings, d)

	running, ended := context.WithCancel(stop)
	var narrator sync.WaitGroup
	narrator.Go(func() {
		if balance, err := d.AwaitRegistration(running); err == nil {
			say(out, "Registered, with a balance of %d.", balance)
		}
		<-running.Done()
		screen.endProgress()
		if stop.Err() != nil {
			say(out, "Stopping. Press Ctrl-C again to stop at once.")
		}
	})
	disarm := context.AfterFunc(abort, d.Abort)
	err = d.Run(stop)
	if !disarm() {
		err = errors.Join(errAborted, err)
	}
	ended()
	narrator.Wait()
	if err := errors.Join(err, d.Close()); err != nil {
		return err
	}
	say(out, "Stopped.")
	return nil
}

// welcome says who and where the node is, and what to do next.
func welcome(w io.Writer, s config.Settings, d *daemon.Daemon) {
	light := d.Node() == nil
	if light {
		say(w, "This is a light node, until a run with --light=false: it keeps no blocks, and answers from proofs at the newest final checkpoint.")
	}
	node := d.Peer()
	addresses := node.Host().Addrs()
	rows := []row{{"Identity", node.Key().DID()}, {"Words", node.Account().Words().String()}, {"Network", node.Genesis().HexID()}, {"Data", string(s.Data)}}
	if full := d.Node(); full != nil && full.IsArchive() {
		rows = append(rows, row{"Blocks", "none are pruned, until a run with --archive=false"})
	}
	rows = append(rows, addressRows(addresses)...)
	rows = append(rows, row{"API", "http://" + d.APIAddress()})
	if public := d.PublicAddress(); public != "" {
		rows = append(rows, row{"Public API", "http://" + public})
	}
	if issuer := d.Issuer(); issuer != "" {
		rows = append(rows, row{"Issuer", issuer})
	}
	say(w, "Repute is running on %s.", daemon.NetworkName(node.Genesis()))
	fmt.Fprintln(w)
	table(w, rows...)
	fmt.Fprintln(w)
	if d.NewKey() {
		say(w, "Made a new key, %s. Keep a copy: nobody can replace it.", s.Data.KeyFile())
	}
	data := " --data " + shellWord(string(s.Data))
	if dirs := candidateDirs(""); len(dirs) > 0 && dirs[0] == s.Data {
		data = ""
	}
	next := []row{{"  See how it is doing:", "repute status" + data}, {"  Open the dashboard:", "repute open" + data}}
	if s.NoRegister {
		next = append(next, row{"  Register:", "repute register" + data})
	}
	if s.NoRegister && !light {
		next = append(next, row{"  Be found, at no cost:", "repute directory publish" + data})
	}
	if !d.ExpectsPeers() && !daemon.IsDev(node.Genesis()) {
		next = append(next, row{"  Join a peer:", "repute connect HOST:PORT" + data})
	}
	if len(addresses) > 0 && !light {
		next = append(next, row{"  Start another node:", anotherNode(node.Genesis(), addresses)})
	}
	say(w, "Next:")
	table(w, append(next, row{"  Stop:", "Ctrl-C"})...)
	fmt.Fprintln(w)
}

// anotherNode is the command that starts a peer of this node: here for a
// development network, and elsewhere for any other.
func anotherNode(genesis *params.Genesis, addresses []string) string {
	command := "repute run --join " + join.Offer(genesis.HexID(), addresses)
	if daemon.IsDev(genesis) {
		command += " --data DIR --port 0 --api 127.0.0.1:0"
	}
	return command
}

func logHandler(w io.Writer, s config.Settings) slog.Handler {
	options := &slog.HandlerOptions{Level: s.LogLevel}
	if s.LogJSON {
		return slog.NewJSONHandler(w, options)
	}
	options.ReplaceAttr = shortenLoggedKey
	return slog.NewTextHandler(w, options)
}

// shortenLoggedKey keeps an ML-DSA key's DID from filling the terminal.
func shortenLoggedKey(_ []string, a slog.Attr) slog.Attr {
	if key, ok := a.Value.Any().(identity.PublicKey); ok {
		a.Value = slog.StringValue(key.String())
	}
	return a
}
