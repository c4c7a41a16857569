package p2p

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
)

// checkOutcomes asks b for each way in which a request can end.
func checkOutcomes(t *testing.T, a, b *Host) {
	t.Helper()
	b.Handle(echo, echoHandler)
	for _, request := range [][]byte{{}, bytes.Repeat([]byte("x"), echo.MaxRequest)} {
		response, err := a.Request(t.Context(), b.ID(), echo, request)
		if err != nil || !bytes.Equal(response, request) {
			t.Errorf("echo of %d bytes: %d bytes, %v", len(request), len(response), err)
		}
	}

	failing, strict, spent, terse := echo, echo, echo, echo
	failing.Name, strict.Name, spent.Name = "failing/1", "strict/1", "spent/1"
	terse.MaxResponse = 3
	b.Handle(failing, func(context.Context, PeerID, []byte) ([]byte, error) { return nil, errors.New("a private detail") })
	b.Handle(Protocol{Name: strict.Name, MaxRequest: 3, Timeout: time.Minute}, echoHandler)
	b.Handle(Protocol{Name: spent.Name, Burst: -1, Timeout: time.Minute}, echoHandler)
	for _, c := range []struct {
		name     string
		protocol Protocol
		size     int
		want     error
	}{
		{"handler fails", failing, 4, ErrRefused},
		{"over the peer's cap", strict, 4, errTooLarge},
		{"far over the peer's cap", strict, echo.MaxRequest, errTooLarge},
		{"over our own cap", echo, echo.MaxRequest + 1, errTooLarge},
		{"response over our cap", terse, 4, errTooLarge},
		{"no quota", spent, 4, ErrBusy},
	} {
		_, err := a.Request(t.Context(), b.ID(), c.protocol, make([]byte, c.size))
		if !errors.Is(err, c.want) || strings.Contains(err.Error(), "private") {
			t.Errorf("%s: got %v, want %v", c.name, err, c.want)
		}
	}
}

func TestEachOutcomeOfARequestIsToldApartOverQUIC(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		checkOutcomes(t, a, b)
	})
}

func TestEachOutcomeOfARequestIsToldApartOverTCP(t *testing.T) {
	cfg := loopbackConfig()
	cfg.Listen = cfg.Listen[:1]
	b, a := run(t, cfg), run(t, cfg)
	connectPatiently(t, a, b.Addrs()[0])
	checkOutcomes(t, a, b)
}

func TestQuotaIsPerPeerAndRefills(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		server, greedy, modest := s.start(0), s.start(1, 0), s.start(2, 0)
		p := Protocol{Name: "rationed/1", PerSecond: 1, Burst: 3}
		server.Handle(p, echoHandler)
		waitMeshed(t, time.Minute, server, greedy, modest)
		ask := func(h *Host) error {
			_, err := h.Request(t.Context(), server.ID(), p, nil)
			return err
		}
		for range p.Burst {
			must(t, ask(greedy))
		}
		if err := ask(greedy); !errors.Is(err, ErrBusy) || server.Stats().RequestsRefused != 1 {
			t.Fatalf("over quota: %v; stats %+v", err, server.Stats())
		}
		must(t, ask(modest))
		time.Sleep(time.Second)
		must(t, ask(greedy))
	})
}

func TestHandlersAreBoundedPerPeerAndInAll(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		server := s.start(0)
		var running atomic.Int64
		release := make(chan struct{})
		server.Handle(echo, func(context.Context, PeerID, []byte) ([]byte, error) {
			running.Add(1)
			<-release
			return nil, nil
		})
		var requests sync.WaitGroup
		for i := 1; i <= maxHandlers/maxHandlersPerPeer+1; i++ {
			client := s.start(i)
			_, err := client.Connect(t.Context(), s.Address(0))
			must(t, err)
			for range maxHandlersPerPeer + 2 {
				requests.Go(func() {
					if _, err := client.Request(t.Context(), server.ID(), echo, nil); err != nil {
						t.Errorf("a request that waited its turn failed: %v", err)
					}
				})
			}
			time.Sleep(time.Second)
			if got, want := int(running.Load()), min(i*maxHandlersPerPeer, maxHandlers); got != want {
				t.Errorf("with %d clients %d handlers run, want %d", i, got, want)
			}
		}
		close(release)
		requests.Wait()
	})
}

func TestAStallEndsAtTheTimeoutOnEitherSide(t *testing.T) {
	simulate(t, wan, func(t *testing.T, s *sim) {
		a, b := s.pair()
		b.Handle(echo, func(ctx context.Context, _ PeerID, _ []byte) ([]byte, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		})
		if _, err := a.Request(t.Context(), b.ID(), echo, nil); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a stalled server gave %v", err)
		}

		stream, err := a.libp2p.NewStream(t.Context(), b.ID(), a.protocolID(echo))
		must(t, err)
		_, err = stream.Write([]byte{0, 0, 0, 9, 'x'})
		must(t, err)
		must(t, stream.SetReadDeadline(time.Now().Add(2*echo.Timeout)))
		if _, err := stream.Read(make([]byte, 1)); !errors.Is(err, network.ErrReset) {
			t.Errorf("a stalled client got %v, want a reset", err)
		}
	})
}
