package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/reputation/anon/ceremony"
	"github.com/repute-net/repute/reputation/anon/zk"
)

const unsafeKeysWarning = "UNSAFE KEYS: one party made them, and could forge any anonymous proof. Use them on a testnet only."

// ceremonyKeys names the two blobs of a setup.
type ceremonyKeys struct {
	Keys       string `json:"keys"`
	ProvingKey string `json:"proving_key"`
	Unsafe     bool   `json:"unsafe"`
}

func ceremonyKeyCommands() []*cli.Command {
	return []*cli.Command{
		{
			Name: "publish", Usage: "add a folder's keys to the running node as blobs", ArgsUsage: "DIR",
			Flags: nodeFlags(), Action: askAbout(publishCeremonyKeys, describePublishedKeys),
		},
		{
			Name: "unsafe", Usage: "make UNSAFE keys alone, for a testnet", Action: makeUnsafeKeys,
			Flags: []cli.Flag{&cli.StringFlag{Name: "out", Usage: "write the keys to the folder `DIR`"}, jsonFlag()},
		},
	}
}

// reportCeremonyKeys warns on standard error, so that --json does not hide it.
func reportCeremonyKeys(c *cli.Context, keys *zk.Keys) ceremonyKeys {
	if keys.Unsafe {
		say(c.App.ErrWriter, unsafeKeysWarning)
	}
	return ceremonyKeys{Keys: keys.CID.String(), ProvingKey: keys.ProvingKey.String(), Unsafe: keys.Unsafe}
}

func makeUnsafeKeys(c *cli.Context) error {
	dir := c.String("out")
	if dir == "" {
		return usagef("name a folder for the keys with --out DIR")
	}
	if err := ceremony.CheckUnused(dir); err != nil {
		return err
	}
	setup, err := zk.UnsafeSetup()
	if err != nil {
		return err
	}
	keys, err := zk.ParseKeys(setup.Keys)
	if err != nil {
		return err
	}
	if err := ceremony.WriteKeys(dir, setup); err != nil {
		return err
	}
	return show(c, reportCeremonyKeys(c, keys), func(w io.Writer) {
		say(w, "Made the UNSAFE keys %s.", keys.CID)
		say(w, "`repute ceremony publish %s` adds them to a running node.", shellWord(dir))
	})
}

func publishCeremonyKeys(c *cli.Context, node *client.Client, dir string) (ceremonyKeys, error) {
	setup, err := ceremony.ReadKeys(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%w; a ceremony's second seal writes the keys", err)
	}
	if err != nil {
		return ceremonyKeys{}, err
	}
	// An editor's final newline would still parse, but under a CID that no transcript yields.
	var compact bytes.Buffer
	if json.Compact(&compact, setup.Keys) != nil || !bytes.Equal(compact.Bytes(), setup.Keys) {
		return ceremonyKeys{}, fmt.Errorf("%s: keys.json was edited or saved as text, which changes its CID; copy it again, as binary data", dir)
	}
	keys, err := zk.ParseKeys(setup.Keys)
	if err == nil {
		_, err = keys.Prover(setup.ProvingKey)
	}
	if err != nil {
		return ceremonyKeys{}, fmt.Errorf("%s: %w", dir, err)
	}
	// Whoever finds the keys can then find the proving key that they name.
	for _, blob := range [][]byte{setup.ProvingKey, setup.Keys} {
		if _, err := node.AddBlob(c.Context, blob); err != nil {
			return ceremonyKeys{}, err
		}
	}
	return reportCeremonyKeys(c, keys), nil
}

func describePublishedKeys(w io.Writer, k ceremonyKeys) {
	label := "keys"
	if k.Unsafe {
		label = "UNSAFE keys"
	}
	say(w, "Published the %s %s. Pin them in one of these places:", label, k.Keys)
	table(w,
		row{"  A new network", "repute network new --anonymous-keys " + k.Keys + " ..."},
		row{"  A running network", `"anonymous_keys": "` + k.Keys + `" in its next ruleset`},
		row{"  One application", "repute app add --anonymous --keys " + k.Keys + " ..."},
	)
}
