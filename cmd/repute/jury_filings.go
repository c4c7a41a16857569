package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/jury"
)

func evidenceFlag() cli.Flag {
	return &cli.StringFlag{Name: "evidence", Usage: "publish `FILE` for the jury, and anyone else, to read", TakesFile: true}
}

func reportCommand() *cli.Command {
	reasons := strings.Join(jury.Reasons, ", ")
	return &cli.Command{
		Name: "report", Usage: "accuse an identity before a jury", ArgsUsage: "IDENTITY",
		Flags: actFlags(
			&cli.StringFlag{Name: "reason", Usage: "accuse it of `REASON`: " + reasons},
			&cli.StringFlag{Name: "ctx", Usage: "the `CONTEXT` in which it happened: general, commerce or hiring", Value: "general"},
			evidenceFlag(), yesFlag()),
		Action: func(c *cli.Context) error {
			target, err := argument(c)
			if err != nil {
				return err
			}
			if !c.IsSet("reason") {
				return usagef("a report needs --reason, one of %s", reasons)
			}
			return fileCase(c, "The report", func(node *client.Client, f wire.JuryFiling) (wire.JuryFiled, error) {
				return node.Report(c.Context, wire.JuryReport{Target: target, Reason: c.String("reason"), Context: c.String("ctx"), JuryFiling: f})
			})
		},
	}
}

func appealCommand() *cli.Command {
	return &cli.Command{
		Name: "appeal", Usage: "appeal a verdict or, with no case, this identity's revocation", ArgsUsage: "[CASE]",
		Flags: actFlags(evidenceFlag(), yesFlag()),
		Action: func(c *cli.Context) (err error) {
			var id string
			if c.NArg() > 0 {
				if id, err = argument(c); err != nil {
					return err
				}
			}
			return fileCase(c, "The appeal", func(node *client.Client, f wire.JuryFiling) (wire.JuryFiled, error) {
				return node.Appeal(c.Context, wire.JuryAppeal{Case: id, JuryFiling: f})
			})
		},
	}
}

// filedCase is what became of a report or an appeal.
type filedCase struct {
	outcome
	Case string `json:"case"`
}

// fileCase has the node check a filing, asks the user, and only then hands over the evidence.
func fileCase(c *cli.Context, what string, send func(*client.Client, wire.JuryFiling) (wire.JuryFiled, error)) error {
	evidence, err := readEvidence(c.String("evidence"))
	if err != nil {
		return err
	}
	return withNode(func(c *cli.Context, node *client.Client) error {
		filed, err := send(node, wire.JuryFiling{DryRun: true})
		if err != nil {
			return err
		}
		if evidence != nil {
			filed.Warnings = append(filed.Warnings, fmt.Sprintf(
				"The file %s (%d bytes) becomes public: anyone can read and copy it, and it can't be taken back.", c.String("evidence"), len(evidence)))
		}
		if err := confirm(c, "%s", strings.Join(filed.Warnings, " ")); err != nil {
			return err
		}
		for filed.Sent == nil {
			if filed.Bits > 0 {
				say(c.App.ErrWriter, "The node is doing %d bits of work.", filed.Bits)
			}
			next, err := send(node, wire.JuryFiling{Evidence: evidence})
			if refused, ok := errors.AsType[*client.Error](err); ok && refused.Code == string(juror.WorkUnfinished) {
				continue
			} else if err != nil {
				return err
			}
			filed = next
		}
		result, err := settle(c, node, filed.Sent.CID)
		if err != nil {
			return err
		}
		return show(c, filedCase{result, filed.Case}, func(w io.Writer) {
			say(w, "%s is sent; `repute jury show %s` follows it.", what, filed.Case)
		})
	})(c)
}

// readEvidence keeps the bytes as they are, since evidence need not be text.
func readEvidence(path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("can't read the evidence: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, juror.MaxEvidenceBytes+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("can't read the evidence: %w", err)
	case len(data) == 0:
		return nil, fmt.Errorf("the evidence %s is empty; leave out --evidence to send none", path)
	case len(data) > juror.MaxEvidenceBytes:
		return nil, fmt.Errorf("the evidence %s is over %d MiB; give a summary that names larger files by their blob's CID", path, juror.MaxEvidenceBytes>>20)
	}
	return data, nil
}
