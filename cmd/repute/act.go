package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

const (
	eventPollInterval = 200 * time.Millisecond
	// blockPatience is how long a command waits for its event to reach a block.
	blockPatience = 10 * time.Minute
	// lightPatience is the longest time to finality that a command sits out on a light node.
	lightPatience = 2 * time.Minute
)

// actFlags are the flags of a command that makes the node send an event.
func actFlags(more ...cli.Flag) []cli.Flag {
	return nodeFlags(append(more, &cli.BoolFlag{Name: "no-wait", Usage: "return before the event is in a block", DisableDefaultText: true})...)
}

func yesFlag() cli.Flag {
	return &cli.BoolFlag{Name: "yes", Usage: "go ahead without asking", DisableDefaultText: true}
}

// outcome is what became of an event that a command sent.
type outcome struct {
	CID    string          `json:"cid"`
	Status wire.EventState `json:"status"`
	Height *uint64         `json:"height"`
	// atCheckpoint says that Height is a final checkpoint's, and not the event's own.
	atCheckpoint bool
}

// describe prints done if the event is in a block, and else how to follow it.
func (o outcome) describe(w io.Writer, done string) {
	switch {
	case o.Height == nil:
		say(w, "Sent; `repute event %s` follows it.", o.CID)
	case o.atCheckpoint:
		say(w, "%s (final by block %d)", done, *o.Height)
	default:
		say(w, "%s (block %d)", done, *o.Height)
	}
}

// act makes the action of a command that sends one event. send returns it with
// the sentence to print once it is in a block.
func act(send func(*cli.Context, *client.Client) (sent wire.Submission, done string, err error)) cli.ActionFunc {
	return withNode(func(c *cli.Context, node *client.Client) error {
		sent, done, err := send(c, node)
		if err != nil {
			return err
		}
		result, err := settle(c, node, sent.CID)
		if err != nil {
			return err
		}
		return show(c, result, func(w io.Writer) { result.describe(w, done) })
	})
}

// settle waits until an event is in a block, unless --no-wait is given. A light
// node sees only what is final, which on most networks is too long to wait for.
func settle(c *cli.Context, node *client.Client, cid string) (outcome, error) {
	result := outcome{CID: cid, Status: wire.Pending}
	for began := time.Now(); !c.Bool("no-wait"); time.Sleep(eventPollInterval) {
		status, err := node.Event(c.Context, cid)
		finality := time.Duration(status.FinalitySeconds) * time.Second
		switch {
		case err != nil:
			return result, err
		case status.Height != nil:
			return outcome{CID: cid, Status: status.Status, Height: status.Height, atCheckpoint: status.FinalitySeconds > 0}, nil
		case status.Reason != nil:
			return result, fmt.Errorf("the event was dropped: %s", *status.Reason)
		case finality > lightPatience:
			say(c.App.ErrWriter, "A light node sees the event only once a checkpoint has made it final, in about %d minutes at most. It keeps sending it while it runs.", finality/time.Minute)
			return result, nil
		case time.Since(began) > blockPatience:
			return result, fmt.Errorf("no block has taken the event yet; the node keeps trying, and `repute event %s` follows it", cid)
		}
	}
	return result, nil
}

// confirm says what a step means and asks whether to take it, unless --yes is given.
func confirm(c *cli.Context, format string, args ...any) error {
	say(c.App.ErrWriter, format, args...)
	if c.Bool("yes") {
		return nil
	}
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		return usagef("there is no terminal to ask on; add --yes to go ahead")
	}
	fmt.Fprint(c.App.ErrWriter, "Go ahead? [y/N] ")
	answer, _ := bufio.NewReader(io.LimitReader(os.Stdin, 256)).ReadString('\n') // no answer is no
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
		return errors.New("nothing was sent")
	}
	return nil
}
