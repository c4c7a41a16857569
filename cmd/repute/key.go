package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/node/wallet"
)

// keyReport describes a key file, and nothing secret.
type keyReport struct {
	DID    string           `json:"did"`
	Pubkey string           `json:"pubkey"`
	Words  string           `json:"words"`
	Type   identity.KeyType `json:"type"`
	File   string           `json:"file"`
}

// backupReport holds either a backup or the name of the file that it went to.
type backupReport struct {
	DID    string `json:"did"`
	File   string `json:"file,omitempty"`
	Backup string `json:"backup,omitempty"`
}

func keyCommand() *cli.Command {
	return &cli.Command{
		Name:  "key",
		Usage: "make, show, back up, restore or rotate this node's identity key",
		Subcommands: []*cli.Command{
			{
				Name:  "new",
				Usage: "make a key and print its DID and its four words",
				Flags: []cli.Flag{
					dataFlag(), jsonFlag(),
					&cli.StringFlag{Name: "type", Usage: "the key's `TYPE`: p256, ed25519 or ml-dsa-65", Value: string(identity.P256)},
				},
				Action: newKey,
			},
			{
				Name:   "show",
				Usage:  "print the key's public names",
				Flags:  []cli.Flag{dataFlag(), jsonFlag(), &cli.BoolFlag{Name: "did", Usage: "print only the DID, whole"}},
				Action: showKey,
			},
			{
				Name:  "export",
				Usage: "write a backup, encrypted with a passphrase",
				Flags: []cli.Flag{
					dataFlag(), jsonFlag(), passphraseFlag(),
					outFlag("write to a new `FILE`, not to standard output"),
				},
				Action: exportKey,
			},
			{
				Name:      "import",
				Usage:     "restore a backup, or adopt a PEM key such as Anonity's my_key.pkl",
				ArgsUsage: "FILE",
				Flags:     []cli.Flag{dataFlag(), jsonFlag(), passphraseFlag()},
				Action:    importKey,
			},
			rotateCommand(), keyHistoryCommand(),
		},
	}
}

func newKey(c *cli.Context) error {
	keyType, err := identity.ParseKeyType(c.String("type"))
	if err != nil {
		return usageError{err}
	}
	path, err := prepareKeyFile(c)
	if err != nil {
		return err
	}
	key, err := wallet.Create(path, keyType)
	if errors.Is(err, fs.ErrExist) {
		if key, err = wallet.Load(path); err != nil {
			return err
		}
		return fmt.Errorf("%s already holds a key, %s; for a second identity, name another folder with --data", path, key.Public())
	}
	if err != nil {
		return err
	}
	return showKeyDID(c, key, path)
}

func showKey(c *cli.Context) error {
	key, path, err := loadOwnKey(c)
	if err != nil {
		return err
	}
	report := describeKey(key, path)
	if c.Bool("did") {
		return show(c, report, func(w io.Writer) { fmt.Fprintln(w, report.DID) })
	}
	return show(c, report, func(w io.Writer) {
		fmt.Fprintf(w, "Identity    %s\nPublic key  %s\nWords       %s\nType        %s\nFile        %s\n",
			key.Public(), shortenKeys(report.Pubkey), report.Words, report.Type, report.File)
		if key.Public().String() != report.DID {
			fmt.Fprintln(w, "\nThe key is too long to show; `repute key show --did` prints its whole DID.")
		}
	})
}

func exportKey(c *cli.Context) error {
	key, _, err := loadOwnKey(c)
	if err != nil {
		return err
	}
	out := outFile(c)
	// Create would refuse too, but only after the passphrase was typed twice.
	if _, err := os.Lstat(out); err == nil {
		return fmt.Errorf("%s exists already, and a backup never replaces a file; give --out another name", out)
	}
	passphrase, err := readPassphrase(c, "New passphrase: ", "Repeat it: ")
	if err != nil {
		return err
	}
	backup, err := wallet.Export(key, passphrase)
	if err != nil {
		return err
	}
	did := key.Public().DID()
	if out == "" {
		return show(c, backupReport{DID: did, Backup: string(backup)}, func(w io.Writer) { fmt.Fprintf(w, "%s", backup) })
	}
	if err := textfile.Create(out, backup, 0o600); err != nil {
		return err
	}
	return show(c, backupReport{DID: did, File: out}, func(w io.Writer) {
		fmt.Fprintf(w, "Backed up %s to %s.\nKeep the passphrase: nothing else opens the backup.\n", key.Public(), out)
	})
}

func importKey(c *cli.Context) error {
	name, err := argument(c)
	if err != nil {
		return err
	}
	key, err := readKeyBackup(c, name)
	if err != nil {
		return err
	}
	path, err := prepareKeyFile(c)
	if err != nil {
		return err
	}
	if _, err := wallet.Import(path, key); err != nil {
		return err
	}
	return showKeyDID(c, key, path)
}

func readKeyBackup(c *cli.Context, name string) (*identity.PrivateKey, error) {
	source := c.App.Reader
	if name == "-" {
		name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return nil, fmt.Errorf("can't import the key: %w", err)
		}
		defer file.Close()
		source = file
	}
	key, err := wallet.ReadBackup(source, func() (string, error) { return readPassphrase(c, "Passphrase: ") })
	if err != nil {
		return nil, fmt.Errorf("can't import %s: %w", name, err)
	}
	return key, nil
}

// prepareKeyFile makes the data folder, and returns where its key belongs.
func prepareKeyFile(c *cli.Context) (string, error) {
	dir, err := dataDir(c)
	if err != nil {
		return "", err
	}
	return dir.KeyFile(), dir.Create()
}

func loadOwnKey(c *cli.Context) (key *identity.PrivateKey, path string, err error) {
	dir, err := dataDir(c)
	if err != nil {
		return nil, "", err
	}
	key, err = wallet.Load(dir.KeyFile())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, "", fmt.Errorf("there is no key in %s; make one with `repute key new`, or name another folder with --data", dir)
	}
	return key, dir.KeyFile(), err
}

func describeKey(key *identity.PrivateKey, path string) keyReport {
	public := key.Public()
	words := keyring.Account(datadir.Dir(filepath.Dir(path)), public).Words()
	return keyReport{DID: public.DID(), Pubkey: public.Hex(), Words: words.String(), Type: public.Type(), File: path}
}

// showKeyDID prints the DID alone on standard output, so that a script can
// capture it, and then the words on standard error.
func showKeyDID(c *cli.Context, key *identity.PrivateKey, path string) error {
	report := describeKey(key, path)
	if err := show(c, report, func(w io.Writer) { fmt.Fprintln(w, report.DID) }); err != nil {
		return err
	}
	if !c.Bool("json") {
		say(c.App.ErrWriter, "Words: %s", report.Words)
	}
	return nil
}
