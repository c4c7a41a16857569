// Package join lets one line of text bring a node into a network: the line
// names the network and some of its peers, and a peer supplies the genesis.
package join

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/p2p"
)

const (
	scheme = "repute:"
	// MaxBytes is the longest join string.
	MaxBytes     = 4096
	maxAddresses = 8
	// offered is how many addresses a node puts in its own string, to keep it
	// short enough to paste.
	offered = 3
	// recommended is how many trusted peers follow them.
	recommended = 3
)

// Ticket is a join string: repute:<network ID>@<address>,<address>…
// It holds no secret, and no character that a shell would change.
type Ticket struct {
	Network   params.ID
	Addresses []string
}

// Offer returns the join string for a node's addresses and those of its trusted
// peers, each given best first, or "" if there are none.
func Offer(network string, own []string, trusted ...string) string {
	addresses := slices.Concat(own[:min(len(own), offered)], trusted[:min(len(trusted), recommended)])
	if len(addresses) == 0 {
		return ""
	}
	return format(network, addresses)
}

func format(network string, addresses []string) string {
	return scheme + network + "@" + strings.Join(addresses, ",")
}

func (t Ticket) String() string { return format(hex.EncodeToString(t.Network[:]), t.Addresses) }

// Parse reads a join string, also one that a mail program has broken into lines.
func Parse(text string) (Ticket, error) {
	if len(text) > MaxBytes {
		return Ticket{}, fmt.Errorf("a join string may have at most %d bytes", MaxBytes)
	}
	rest, isTicket := strings.CutPrefix(strings.Join(strings.Fields(text), ""), scheme)
	network, list, hasAddresses := strings.Cut(rest, "@")
	if !isTicket || !hasAddresses {
		return Ticket{}, errors.New("a join string looks like repute:NETWORK@ADDRESS; `repute status` on a running node prints one")
	}
	id, err := hex.DecodeString(network)
	if err != nil || len(id) != len(params.ID{}) {
		return Ticket{}, errors.New("the network ID in this join string is not 64 hex digits; copy the whole string again")
	}
	t := Ticket{Network: params.ID(id), Addresses: strings.Split(list, ",")}
	if len(t.Addresses) > maxAddresses {
		return Ticket{}, fmt.Errorf("a join string may have at most %d addresses", maxAddresses)
	}
	for _, address := range t.Addresses {
		if err := p2p.CheckAddress(address); err != nil {
			return Ticket{}, fmt.Errorf("this join string is damaged or cut short: %w", err)
		}
	}
	return t, nil
}
