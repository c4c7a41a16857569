package main

import (
	"net/http"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestPeersShowsWhoAnsweredAHoneypot(t *testing.T) {
	t.Parallel()
	address := mockNode(t, func(*http.Request) (int, wire.Neighbourhood) {
		return http.StatusOK, wire.Neighbourhood{Peers: []wire.Peer{
			{Honeypots: wire.Honeypots{Sent: 3, Answered: 1, Penalty: 74.6}}, {Honeypots: wire.Honeypots{Sent: 2}},
		}}
	})
	invoke(t, "peers", "--api", address).prints(0, "HONEYPOTS", "ANSWERED 1 of 3, score -75", "2 sent, none answered")
}
