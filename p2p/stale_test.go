package p2p

import (
	"testing"
	"time"

	"github.com/repute-net/repute/p2p/simlink"
)

func TestOnlyAFullPeerIsHungUpOnForJoiningNoTopic(t *testing.T) {
	for _, light := range []bool{false, true} {
		simulate(t, simlink.Settings{}, func(t *testing.T, s *sim) {
			server, config := s.start(0), s.config(1, 0)
			listenForNews(t, server)
			config.Light = light
			client := run(t, config)
			waitFor(t, time.Minute, "the connection", func() bool { return server.roster.has(client.ID()) })
			conn := server.swarm.ConnsToPeer(client.ID())[0]
			time.Sleep(deafGrace) // virtual
			server.reconnectIfDeaf(client.ID())
			if conn.IsClosed() == light {
				t.Errorf("with light=%t, the connection's closing is %t", light, conn.IsClosed())
			}
		})
	}
}
