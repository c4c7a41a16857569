package p2p

// Sign signs with the key inside the host's peer ID, which says nothing of who
// owns the node. The caller sets its messages apart from libp2p's by a prefix.
func (h *Host) Sign(message []byte) ([]byte, error) { return h.cfg.HostKey.Sign(message) }
