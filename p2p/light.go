package p2p

import dht "github.com/libp2p/go-libp2p-kad-dht"

// The user agents by which a Host says whether it serves others.
const (
	fullAgent  = "repute"
	lightAgent = "repute-light"
)

func (c Config) agent() string {
	if c.Light {
		return lightAgent
	}
	return fullAgent
}

// dhtMode keeps a light Host out of others' routing tables, as it stores no record.
func (c Config) dhtMode() dht.ModeOpt {
	if c.Light {
		return dht.ModeClient
	}
	return dht.ModeServer
}
