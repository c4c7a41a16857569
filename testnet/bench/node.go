package bench

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
)

// quiet keeps a node from adding to the chain that is measured.
var quiet = []string{"--no-mine", "--no-register"}

// startCopy runs a node that neither mines nor registers, on a copy of a folder's
// chain. The caller must call discard, which kills it and removes the copy.
func (e *Env) startCopy(ctx context.Context, from datadir.Dir, flags ...string) (node *testnet.Process, discard func(), err error) {
	dir, err := e.scratchCopy(from)
	if err != nil {
		return nil, nil, err
	}
	return e.startIn(ctx, dir, flags...)
}

// startEmpty is startCopy on a folder's network, without its blocks.
func (e *Env) startEmpty(ctx context.Context, like datadir.Dir) (node *testnet.Process, discard func(), err error) {
	path, err := os.MkdirTemp(e.Dir, "scratch-")
	if err != nil {
		return nil, nil, err
	}
	return e.startIn(ctx, datadir.Dir(path), "--network", like.GenesisFile())
}

func (e *Env) startIn(ctx context.Context, dir datadir.Dir, flags ...string) (node *testnet.Process, discard func(), err error) {
	if node, err = testnet.Start(ctx, e.Binary, dir, slices.Concat(flags, quiet)...); err != nil {
		return nil, nil, errors.Join(err, os.RemoveAll(string(dir)))
	}
	return node, func() {
		node.Client.Close()
		node.Kill()
		e.remove(dir)
	}, nil
}

func (e *Env) scratchCopy(from datadir.Dir) (datadir.Dir, error) {
	path, err := os.MkdirTemp(e.Dir, "scratch-")
	if err != nil {
		return "", err
	}
	if err := copyChain(datadir.Dir(path), from); err != nil {
		return "", errors.Join(err, os.RemoveAll(path))
	}
	return datadir.Dir(path), nil
}

func (e *Env) remove(dir datadir.Dir) {
	if err := os.RemoveAll(string(dir)); err != nil {
		e.say("Could not remove a scratch folder: %v", err)
	}
}
