package node

import "github.com/repute-net/repute/node/logkeeper"

// LogKeeper returns what signs the transparency log's checkpoints.
func (n *Node) LogKeeper() *logkeeper.Keeper { return n.logKeeper }
