package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	cs "github.com/consensys/gnark/constraint/bn254"
	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/reputation/anon/ceremony"
	"github.com/repute-net/repute/reputation/anon/zk"
)

func ceremonyCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "ceremony", Usage: "make the keys for anonymous proofs, together",
		Subcommands: append(transcriptCommands(zk.Constraints), ceremonyKeyCommands()...),
	}}
}

// transcriptCommands work on a transcript's folder, and need no node.
func transcriptCommands(constraints func() (*cs.R1CS, error)) []*cli.Command {
	command := func(name, usage string, action func(*cli.Context, *ceremony.Ceremony) error, flags ...cli.Flag) *cli.Command {
		return &cli.Command{Name: name, Usage: usage, ArgsUsage: "DIR", Flags: append(flags, jsonFlag()), Action: func(c *cli.Context) error {
			dir, err := argument(c)
			if err != nil {
				return err
			}
			system, err := constraints()
			if err != nil {
				return err
			}
			return action(c, ceremony.In(dir, system))
		}}
	}
	return []*cli.Command{
		command("new", "start a transcript in a folder", namedCeremonyStep((*ceremony.Ceremony).Open),
			&cli.StringFlag{Name: "name", Usage: "the ceremony's public `NAME`"}),
		command("contribute", "add your randomness to the open phase", namedCeremonyStep((*ceremony.Ceremony).Contribute),
			&cli.StringFlag{Name: "name", Usage: "your public `NAME` in the transcript"}),
		command("seal", "end the open phase with a public random value", sealCeremony,
			&cli.StringFlag{Name: "beacon", Usage: "a value in `HEX` from a source named beforehand, drawn after the last contribution"}),
		command("status", "list the steps, without checking their proofs", showCeremony),
		command("verify", "replay the transcript, and compare the keys that it yields", verifyCeremony,
			&cli.StringFlag{Name: "keys", Usage: "also require that it yields the keys `CID`"}),
	}
}

// ceremonyStatus is what a transcript says of itself.
type ceremonyStatus struct {
	Steps    ceremony.Transcript `json:"steps"`
	Finished bool                `json:"finished"`
	Keys     string              `json:"keys,omitempty"`
}

func statusOfCeremony(folder *ceremony.Ceremony, steps ceremony.Transcript) (ceremonyStatus, error) {
	status := ceremonyStatus{Steps: steps, Finished: steps.Finished()}
	if status.Finished {
		keys, err := folder.Keys(steps)
		if err != nil {
			return status, err
		}
		status.Keys = keys.CID.String()
	}
	return status, nil
}

func namedCeremonyStep(add func(*ceremony.Ceremony, string) (ceremony.Transcript, error)) func(*cli.Context, *ceremony.Ceremony) error {
	return func(c *cli.Context, folder *ceremony.Ceremony) error {
		name := strings.TrimSpace(c.String("name"))
		if err := ceremony.CheckName(name); err != nil {
			return usagef("give --name NAME: %v", err)
		}
		steps, err := add(folder, name)
		if err != nil {
			return err
		}
		return showAddedStep(c, folder, steps)
	}
}

func sealCeremony(c *cli.Context, folder *ceremony.Ceremony) error {
	beacon, err := ceremony.ParseBeacon(c.String("beacon"))
	if err != nil {
		return usagef("give --beacon HEX: %v, such as the hash of a Bitcoin block that was named before it was mined", err)
	}
	warnOfReplay(c)
	steps, err := folder.Seal(beacon)
	if err != nil {
		return err
	}
	return showAddedStep(c, folder, steps)
}

func warnOfReplay(c *cli.Context) {
	if terminalRows(c.App.ErrWriter) > 0 {
		say(c.App.ErrWriter, "Replaying the transcript, which can take minutes.")
	}
}

func showAddedStep(c *cli.Context, folder *ceremony.Ceremony, steps ceremony.Transcript) error {
	status, err := statusOfCeremony(folder, steps)
	if err != nil {
		return err
	}
	added := steps[len(steps)-1]
	return show(c, status, func(w io.Writer) {
		say(w, "Added step %d, the %s. Its hash is %s", added.Number, nameCeremonyStep(added), added.Hash)
		say(w, "Announce this hash where others know you, and find it in `repute ceremony verify` at the end.")
		sayCeremonyStage(w, status)
	})
}

func nameCeremonyStep(s ceremony.Step) string {
	if s.Kind == ceremony.Opening {
		return string(s.Kind)
	}
	return fmt.Sprintf("phase %d %s", s.Phase, s.Kind)
}

func sayCeremonyStage(w io.Writer, s ceremonyStatus) {
	switch missing := ceremony.MinContributions - len(s.Steps.Contributions()); {
	case s.Finished:
		say(w, "The ceremony is finished. `repute ceremony publish` shares its keys, %s", s.Keys)
	case missing > 0:
		say(w, "Phase %d is open, and needs %d more to contribute. Pass the folder on for `repute ceremony contribute`.", s.Steps.Phase(), missing)
	default:
		say(w, "Phase %d is open. Pass the folder on, or end the phase with `repute ceremony seal`.", s.Steps.Phase())
	}
}

// listCeremonySteps puts strangers' text last, where it can't pose as a hash.
func listCeremonySteps(w io.Writer, steps ceremony.Transcript) {
	list(w, steps, "No step holds.", row{"STEP", "KIND", "HASH", "NAME OR BEACON"}, func(s ceremony.Step) row {
		return row{number(s.Number), nameCeremonyStep(s), s.Hash, cmp.Or(s.Beacon, fmt.Sprintf("%q", s.Name))}
	})
}

func showCeremony(c *cli.Context, folder *ceremony.Ceremony) error {
	steps, err := folder.Read()
	if err != nil {
		return err
	}
	status, err := statusOfCeremony(folder, steps)
	if err != nil {
		return err
	}
	return show(c, status, func(w io.Writer) {
		listCeremonySteps(w, steps)
		sayCeremonyStage(w, status)
		say(w, "No proof was checked; `repute ceremony verify` does that.")
	})
}

// ceremonyVerdict lists only the steps that hold.
type ceremonyVerdict struct {
	Verified bool   `json:"verified"`
	Reason   string `json:"reason,omitempty"`
	BadStep  *int   `json:"bad_step,omitempty"`
	ceremonyStatus
}

func verifyCeremony(c *cli.Context, folder *ceremony.Ceremony) error {
	var wanted string
	if text := c.String("keys"); text != "" {
		id, err := blobid.Parse(strings.TrimSpace(text))
		if err != nil {
			return usagef("--keys: %v", err)
		}
		wanted = id.String()
	}
	warnOfReplay(c)
	steps, err := folder.Verify()
	fault, isFalse := errors.AsType[*ceremony.Fault](err)
	if err != nil && !isFalse {
		return err
	}
	var v ceremonyVerdict
	if v.ceremonyStatus, err = statusOfCeremony(folder, steps); err != nil {
		return err
	}
	switch {
	case isFalse:
		v.Reason, v.BadStep = fault.Error(), &fault.Step
	case !v.Finished:
		v.Reason = fmt.Sprintf("every step so far holds, but phase %d is not sealed, so there are no keys", steps.Phase())
	case wanted != "" && wanted != v.Keys:
		v.Reason = fmt.Sprintf("the transcript yields the keys %s, not %s", v.Keys, wanted)
	default:
		v.Verified = true
	}
	if err := show(c, v, v.describe); err != nil || v.Verified {
		return err
	}
	return errDenied
}

func (v ceremonyVerdict) describe(w io.Writer) {
	listCeremonySteps(w, v.Steps)
	if !v.Verified {
		say(w, "Not verified: %s.", v.Reason)
		return
	}
	say(w, "Verified: the transcript yields the keys %s", v.Keys)
	say(w, "Names prove nothing. In each phase, look for a hash that someone you trust announced.")
}
