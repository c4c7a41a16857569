// Package logkeeper is a node's share in the transparency log: it signs the
// final part as a C2SP checkpoint, and trades old leaves with peers.
package logkeeper

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"log/slog"

	"golang.org/x/mod/sumdb/note"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

const seedKey = "translog/note-seed"

// Keeper is safe for concurrent use.
type Keeper struct {
	chain    *chain.Chain
	host     *p2p.Host
	log      *slog.Logger
	signer   note.Signer
	verifier string
}

// Open loads the key for notes, or makes it, and starts answering peers.
func Open(c *chain.Chain, host *p2p.Host, local *store.Local, log *slog.Logger) (*Keeper, error) {
	seed, err := loadSeed(local)
	if err != nil {
		return nil, fmt.Errorf("loading the transparency log's key: %w", err)
	}
	secret, verifier, err := note.GenerateKey(bytes.NewReader(seed), "repute/"+c.Genesis().HexID())
	if err != nil {
		return nil, fmt.Errorf("loading the transparency log's key: %w", err)
	}
	k := &Keeper{chain: c, host: host, log: log, verifier: verifier}
	if k.signer, err = note.NewSigner(secret); err != nil {
		return nil, err
	}
	host.Handle(leavesProtocol, k.servePiece)
	return k, nil
}

func loadSeed(local *store.Local) ([]byte, error) {
	seed, err := local.Get([]byte(seedKey))
	if err != nil || seed != nil {
		return seed, err
	}
	seed = make([]byte, ed25519.SeedSize)
	rand.Read(seed)
	return seed, local.Put([]byte(seedKey), seed)
}

// Origin names the log in checkpoints. It is the same on every node of a network.
func (k *Keeper) Origin() string { return k.signer.Name() }

// VerifierKey returns the public key of this node's notes, as note.NewVerifier takes it.
func (k *Keeper) VerifierKey() string { return k.verifier }

// Settled is the part of the log that is served as tiles.
type Settled struct {
	Height, Size uint64
	// ByDepth says that no committee made the block final: only work buries it.
	ByDepth bool
}

// Settled finds the end of the final part.
func (k *Keeper) Settled(view *chain.View, log *translog.Log) (s Settled, err error) {
	final, err := view.Final()
	if err != nil {
		return s, err
	}
	s.Height = final.Header.Height
	if g := k.chain.Genesis(); s.Height == 0 && len(g.Founders) == 0 {
		head := view.Head().Header.Height
		s = Settled{Height: head - min(head, g.Params.SettledDepth()), ByDepth: true}
	}
	s.Size, err = log.SizeAt(s.Height)
	return s, err
}

// Note signs the checkpoint of a log's first leaves.
func (k *Keeper) Note(log *translog.Log, size uint64) ([]byte, error) {
	root, err := log.Root(size)
	if err != nil {
		return nil, err
	}
	return note.Sign(&note.Note{Text: checkpointText(k.Origin(), size, root)}, k.signer)
}

// VerifyNote checks that a key signed the checkpoint of this size and root.
func VerifyNote(signed []byte, verifierKey string, size uint64, root translog.Hash) error {
	verifier, err := note.NewVerifier(verifierKey)
	if err != nil {
		return fmt.Errorf("the log's verifier key is unreadable: %w", err)
	}
	opened, err := note.Open(signed, note.VerifierList(verifier))
	if err != nil {
		return fmt.Errorf("the log's checkpoint is not signed by its key: %w", err)
	}
	if opened.Text != checkpointText(verifier.Name(), size, root) {
		return fmt.Errorf("the log's checkpoint is not for %d leaves with root %s", size, root)
	}
	return nil
}

func checkpointText(origin string, size uint64, root translog.Hash) string {
	return fmt.Sprintf("%s\n%d\n%s\n", origin, size, base64.StdEncoding.EncodeToString(root[:]))
}
