package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/testnet"
)

const surveyInterval = time.Second

func testnetCommand() *cli.Command {
	return &cli.Command{
		Name: "testnet", Usage: "run a whole network for trying things out",
		Subcommands: []*cli.Command{{
			Name: "up", Usage: "run a fast network of real processes on loopback until Ctrl-C",
			Flags: []cli.Flag{
				&cli.IntFlag{Name: "nodes", Value: 4, Usage: "start `N` nodes", Base: 10},
				&cli.StringFlag{Name: "dir", Usage: "keep the network in `DIR` instead of a temporary folder"},
				setFlag(),
				jsonFlag(),
			},
			Action: testnetUp,
		}, composeCommand(), attackCommand()},
	}
}

func testnetUp(c *cli.Context) error {
	binary, err := os.Executable()
	if err != nil {
		return err
	}
	stop, abort, release := watchSignals(c.Context)
	defer release()
	// Under --json, standard output holds nothing but the surveys.
	notes := c.App.Writer
	if c.Bool("json") {
		notes = c.App.ErrWriter
	}
	network, err := testnet.Up(stop, testnet.Config{Binary: binary, Nodes: c.Int("nodes"), Dir: c.String("dir"), Set: c.StringSlice("set")})
	if err != nil {
		return unlessStopped(stop, err)
	}
	// From here a closed pipe must be an error, so that the clean-up still runs.
	signal.Ignore(syscall.SIGPIPE)
	say(notes, "A network of %d is running in %s. Ctrl-C stops it.", len(network.Nodes), network.Dir)
	say(notes, "Talk to a node with: repute status --data %s", shellWord(string(network.Nodes[0].Dir)))
	fmt.Fprintln(notes)
	err = watchTestnet(stop, network, surveyPrinter(c, len(network.Nodes)))
	say(notes, "Stopping the nodes.")
	return errors.Join(err, network.Stop(abort))
}

func watchTestnet(stop context.Context, network *testnet.Network, report func([]testnet.Report) error) error {
	for ; ; pause(stop, surveyInterval) {
		reports := network.Survey(stop)
		select {
		case <-stop.Done():
			return nil
		default:
		}
		if err := report(reports); err != nil {
			return err
		}
		if !slices.ContainsFunc(reports, func(r testnet.Report) bool { return r.Running }) {
			return fmt.Errorf("every node has stopped; the output of the first ends: %s", network.Nodes[0].Tail())
		}
	}
}

func surveyPrinter(c *cli.Context, nodes int) func([]testnet.Report) error {
	w := c.App.Writer
	switch {
	case c.Bool("json"):
		return func(reports []testnet.Report) error { return printJSON(w, reports, "") }
	case terminalRows(w) > nodes+1:
		return (&liveTable{w: w}).redraw
	}
	return (&changeLog{w: w, last: make([]string, nodes)}).print
}

var surveyHeader = row{"NODE", "API", "STATE", "PEERS", "HEIGHT", "ROOT", "BALANCE"}

func surveyRow(r testnet.Report) row {
	s := r.Status
	if s == nil {
		state := "stopped"
		if r.Running {
			state = "silent"
		}
		return row{number(r.Node), r.API, state, "-", "-", "-", "-"}
	}
	balance := "-"
	if s.Balance != nil {
		balance = number(*s.Balance)
	}
	return row{number(r.Node), r.API, nodeState(*s), number(s.Peers), number(s.Height), fmt.Sprintf("%.8s", s.StateRoot), balance}
}

// liveTable draws each survey over the last.
type liveTable struct {
	w     io.Writer
	lines int
}

func (t *liveTable) redraw(reports []testnet.Report) error {
	const cursorUp, eraseBelow, wrapOff, wrapOn = "\x1b[%dA\r", "\x1b[J", "\x1b[?7l", "\x1b[?7h"
	var frame strings.Builder
	if t.lines > 0 {
		fmt.Fprintf(&frame, cursorUp+eraseBelow, t.lines)
	}
	// A wrapped row would throw off the count of lines to go back.
	frame.WriteString(wrapOff)
	list(&frame, reports, "", surveyHeader, surveyRow)
	frame.WriteString(wrapOn)
	t.lines = len(reports) + 1
	_, err := io.WriteString(t.w, frame.String())
	return err
}

// changeLog prints a line for each node whose row has changed.
type changeLog struct {
	w    io.Writer
	last []string
}

func (l *changeLog) print(reports []testnet.Report) error {
	for i, report := range reports {
		var fields []string
		for column, cell := range surveyRow(report) {
			fields = append(fields, strings.ToLower(surveyHeader[column])+" "+cell)
		}
		line := escape(strings.Join(fields, ", "))
		if line == l.last[i] {
			continue
		}
		l.last[i] = line
		if _, err := fmt.Fprintln(l.w, line); err != nil {
			return err
		}
	}
	return nil
}
