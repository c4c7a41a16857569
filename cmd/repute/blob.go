package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/diskspace"
	"github.com/repute-net/repute/node/wire"
)

func blobCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "blob", Usage: "share public files, such as evidence and lists, by CID",
		Subcommands: []*cli.Command{
			{Name: "add", Usage: "make a file public, and print its CID", ArgsUsage: "FILE", Flags: nodeFlags(), Action: askAbout(addBlob, describeAddedBlob)},
			{
				Name: "get", Usage: "fetch a blob", ArgsUsage: "CID", Action: withNode(getBlob),
				Flags: nodeFlags(outFlag("write to the new file `FILE`, not to standard output")),
			},
			{
				Name: "list", Usage: "list the blobs that this node holds", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.BlobList, error) { return node.Blobs(c.Context) }, describeBlobs),
			},
			{Name: "remove", Usage: "drop a blob from this node", ArgsUsage: "CID", Flags: nodeFlags(), Action: askAbout(removeBlob, describeRemovedBlob)},
		},
	}}
}

// addBlob reads the file byte for byte, since its CID is their hash.
func addBlob(c *cli.Context, node *client.Client, path string) (wire.Blob, error) {
	file, err := os.Open(path)
	if err != nil {
		return wire.Blob{}, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, blobs.MaxBytes+1))
	switch {
	case err != nil:
		return wire.Blob{}, err
	case len(data) == 0:
		return wire.Blob{}, fmt.Errorf("%s is empty, and a blob needs at least one byte", path)
	case len(data) > blobs.MaxBytes:
		return wire.Blob{}, fmt.Errorf("%s is larger than %s, the most that a blob holds; split it", path, blobSize(blobs.MaxBytes))
	}
	blob, err := node.AddBlob(c.Context, data)
	if err == nil {
		say(c.App.ErrWriter, "This blob is public: any peer can fetch it, and copies that others take can't be recalled.")
	}
	return blob, err
}

func describeAddedBlob(w io.Writer, b wire.Blob) { say(w, "%s", b.CID) }

// savedBlob is where `blob get` put a blob.
type savedBlob struct {
	CID   string `json:"cid"`
	Bytes int    `json:"bytes"`
	File  string `json:"file"`
}

func getBlob(c *cli.Context, node *client.Client) error {
	text, err := argument(c)
	if err != nil {
		return err
	}
	id, err := blobid.Parse(text)
	if err != nil {
		return usagef("%v", err)
	}
	out := outFile(c)
	if _, err := os.Lstat(out); err == nil {
		return fmt.Errorf("%s exists; name a new file with --out", out)
	}
	if out == "" && c.Bool("json") {
		return usagef("--json needs --out FILE, since a blob is not JSON")
	}
	data, err := node.Blob(c.Context, id.String())
	if err != nil {
		return err
	}
	if blobid.Of(data) != id {
		return errors.New("the node sent bytes that do not match the CID, so nothing was written")
	}
	if out == "" {
		return printBlob(c.App.Writer, data)
	}
	if err := textfile.Create(out, data, 0o644); err != nil {
		return err
	}
	return show(c, savedBlob{id.String(), len(data), out}, func(w io.Writer) { say(w, "Wrote %s to %s.", blobSize(len(data)), out) })
}

// printBlob keeps a stranger's control characters from a terminal.
func printBlob(w io.Writer, data []byte) error {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && !isPlainBlob(data) {
		return errors.New("the blob is not plain text, and could garble the terminal; use --out FILE, or a pipe")
	}
	_, err := w.Write(data)
	return err
}

func isPlainBlob(data []byte) bool {
	return utf8.Valid(data) && !bytes.ContainsFunc(data, func(r rune) bool { return !unicode.IsGraphic(r) && r != '\n' && r != '\t' })
}

func removeBlob(c *cli.Context, node *client.Client, text string) (wire.Blob, error) {
	id, err := blobid.Parse(text)
	if err != nil {
		return wire.Blob{}, usagef("%v", err)
	}
	return node.RemoveBlob(c.Context, id.String())
}

func describeRemovedBlob(w io.Writer, b wire.Blob) {
	if b.Kind == blobs.Own.String() {
		say(w, "Removed from this node. Copies that others took remain.")
	} else {
		say(w, "Removed. This node will not hold it for others again.")
	}
}

func describeBlobs(w io.Writer, all wire.BlobList) {
	header := row{"CID", "SIZE", "KIND", "SINCE", "ANNOUNCED TO", "KEEPERS"}
	list(w, all.Blobs, "This node holds no blob; `repute blob add FILE` adds one.", header, func(b wire.Blob) row {
		kind := b.Kind
		if b.KeptFor != "" {
			kind += " for " + b.KeptFor
		}
		return row{b.CID, blobSize(b.Bytes), kind, localTime(b.Since), number(b.Announced), number(b.Keepers)}
	})
	fmt.Fprintln(w)
	list(w, all.Quotas, "", row{"KIND", "BLOBS", "SIZE"}, func(q wire.BlobQuota) row {
		return row{q.Kind, fmt.Sprintf("%d of %d", q.Blobs, q.MaxBlobs), blobSize(q.Bytes) + " of " + blobSize(q.MaxBytes)}
	})
}

func blobSize(size int) string { return diskspace.Size(uint64(size)) }
