package main

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/repute-net/repute/node/wire"
)

func TestPeersListsTheAddressesOfALightNode(t *testing.T) {
	t.Parallel()
	address := mockNode(t, func(r *http.Request) (int, json.RawMessage) {
		if r.URL.Path == "/api/peers" {
			return http.StatusOK, json.RawMessage(`["127.0.0.1:6001"]`)
		}
		return http.StatusNotImplemented, json.RawMessage(`{"error":"this is a light node","code":"needs_full_node"}`)
	})
	invoke(t, "peers", "--api", address).prints(0, "PEER", "127.0.0.1:6001")
	if peers := invokeJSON[[]wire.Peer](t, "peers", "--api", address); len(peers) != 1 || peers[0].Address != "127.0.0.1:6001" {
		t.Errorf("got %+v", peers)
	}
}
