package node

// Rush mines the next block at full speed, without waiting for it.
func (n *Node) Rush() error { return n.miner.Rush() }
