package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/backup"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/stopped"
)

type savedReport struct {
	backup.Summary
	File      string `json:"file"`
	Encrypted bool   `json:"encrypted"`
}

type restoredReport struct {
	backup.Summary
	Data  string   `json:"data"`
	Notes []string `json:"notes"`
}

func backupCommand() *cli.Command {
	return &cli.Command{
		Name: "backup", Usage: "save a node, running or stopped, as one file, which holds its private key",
		Flags: nodeFlags(
			outFlag("write the new `FILE`, or - for standard output"),
			&cli.BoolFlag{Name: "encrypt", Usage: "encrypt with a passphrase; giving one in a file or variable implies this", DisableDefaultText: true},
			passphraseFlag(),
		),
		Action: saveBackup,
	}
}

func restoreCommand() *cli.Command {
	return &cli.Command{
		Name: "restore", Usage: "make a data folder from a backup, checking every block", ArgsUsage: "FILE",
		Flags: []cli.Flag{dataFlag(), passphraseFlag(), jsonFlag()}, Action: restoreBackup,
	}
}

func saveBackup(c *cli.Context) error {
	report := savedReport{File: c.String("out")}
	piped := report.File == "-"
	switch {
	case report.File == "":
		return usagef("`repute backup` needs --out FILE")
	case piped && (c.Bool("json") || terminalRows(c.App.Writer) > 0):
		return usagef("--out - writes the backup itself, so it takes neither a terminal nor --json")
	case !piped:
		if err := backup.CheckName(report.File); err != nil {
			return err
		}
	}
	var passphrase string
	if report.Encrypted = c.Bool("encrypt") || c.IsSet("passphrase-file") || os.Getenv(passphraseVariable) != ""; report.Encrypted {
		var err error
		if passphrase, err = readPassphrase(c, "New passphrase: ", "Repeat it: "); err != nil {
			return err
		}
	}
	// A signal must not leave a temporary file behind with the key in it.
	stop, _, release := watchSignals(c.Context)
	defer release()
	plain := func(w io.Writer) (err error) {
		report.Summary, err = copyBackup(stop, c, w)
		return err
	}
	fill := plain
	if report.Encrypted {
		fill = func(w io.Writer) error { return backup.Encrypt(w, passphrase, plain) }
	}
	if piped {
		if err := fill(c.App.Writer); err != nil {
			return interrupted(stop, err)
		}
		report.print(c.App.ErrWriter)
		return nil
	}
	if err := backup.CreateFile(report.File, fill); err != nil {
		return fmt.Errorf("no backup was made: %w", interrupted(stop, err))
	}
	return show(c, report, report.print)
}

func (r savedReport) print(w io.Writer) {
	say(w, "Backed up %s in %s.", backupContents(r.Summary), r.File)
	if r.Encrypted {
		say(w, "It holds the identity's private key. Keep the passphrase: nothing else opens it.")
	} else {
		say(w, "It holds the identity's private key, NOT encrypted: whoever reads it can act as you. --encrypt adds a passphrase.")
	}
}

func backupContents(s backup.Summary) string {
	if s.Height == 0 {
		return shortenKeys(s.DID) + " and its records, with no blocks,"
	}
	return fmt.Sprintf("%s and the chain to height %d", shortenKeys(s.DID), s.Height)
}

// copyBackup reads back what it writes, so a broken stream is never kept.
func copyBackup(ctx context.Context, c *cli.Context, w io.Writer) (summary backup.Summary, err error) {
	err = onNodeOrFolder(c, func(node *client.Client) error {
		stream, err := node.Backup(ctx)
		if err != nil {
			return err
		}
		defer stream.Close()
		if summary, err = backup.Copy(w, stream); errors.Is(err, backup.ErrTruncated) {
			return errors.New("the node stopped sending; `repute logs` says why, and `repute key export` saves the key alone")
		}
		return err
	}, func(dir datadir.Dir) error {
		folder, err := stopped.Open(dir)
		if err != nil {
			return fmt.Errorf("%w; `repute key export` saves the key alone", err)
		}
		stream, sink := io.Pipe()
		written := make(chan struct{})
		go func() {
			defer close(written)
			sink.CloseWithError(backup.Source{Dir: dir, DB: folder.DB, Chain: folder.Chain}.Write(ctx, sink))
		}()
		summary, err = backup.Copy(w, stream)
		stream.Close()
		<-written
		return errors.Join(err, folder.Close())
	})
	return summary, err
}

func restoreBackup(c *cli.Context) error {
	name, err := argument(c)
	if err != nil {
		return err
	}
	dir, err := dataDir(c)
	if err != nil {
		return err
	}
	source := c.App.Reader
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return fmt.Errorf("can't read the backup: %w", err)
		}
		defer file.Close()
		source = file
	}
	_, err = os.Lstat(dir.ConfigFile())
	ownConfig := err == nil
	stop, _, release := watchSignals(c.Context)
	defer release()
	c.Context = stop
	summary, err := backup.Restore(stop, dir, source, func() (string, error) {
		if name == "-" && !c.IsSet("passphrase-file") && os.Getenv(passphraseVariable) == "" {
			return "", fmt.Errorf("it is encrypted and fills standard input, so give the passphrase with --passphrase-file or %s", passphraseVariable)
		}
		return readPassphrase(c, "Passphrase: ")
	})
	if err != nil {
		return fmt.Errorf("can't restore %s: %w", name, interrupted(stop, err))
	}
	report := restoredReport{Summary: summary, Data: string(dir), Notes: configNotes(dir, summary.Config, ownConfig)}
	return show(c, report, func(w io.Writer) {
		say(w, "Restored %s in %s.", backupContents(summary), dir)
		for _, note := range report.Notes {
			say(w, "%s", note)
		}
		say(w, "Stop any other node with this identity, then run `repute run --data %s`.", shellWord(string(dir)))
	})
}

// configNotes warns of settings, which may suit only the old machine.
func configNotes(dir datadir.Dir, restored, own bool) []string {
	notes := []string{}
	switch {
	case restored && own:
		notes = append(notes, fmt.Sprintf("The folder keeps its own settings; the backup's are in %s.", dir.ConfigFile()+backup.SpareSuffix))
	case restored:
		notes = append(notes, fmt.Sprintf("Read %s before you start: it says where the node listens and whom it dials.", dir.ConfigFile()))
	}
	if _, err := folderSettings(dir, func(string) string { return "" }); err != nil {
		notes = append(notes, fmt.Sprintf("Correct the settings first: %v.", err))
	}
	return notes
}

// interrupted words an error that a signal caused.
func interrupted(stop context.Context, err error) error {
	if stop.Err() != nil {
		return errors.New("a signal interrupted it")
	}
	return err
}
