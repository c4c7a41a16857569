package bench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/outside"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/testnet/testbin"
)

func TestMain(m *testing.M) { os.Exit(testbin.Run(m)) }

func TestEveryMeasureGivesFigures(t *testing.T) {
	if testing.Short() {
		t.Skip("it only drives other processes")
	}
	e := &Env{Binary: testbin.Path(t), Dir: t.TempDir(), Small: minIdentities, Large: 2 * minIdentities}
	for _, name := range Names() {
		figures, err := e.Run(t.Context(), []string{name})
		if err != nil || len(figures) == 0 {
			t.Errorf("%s gave %d figures: %v", name, len(figures), err)
		}
		for _, f := range figures {
			if strings.Contains(f.Skipped, "not installed") {
				t.Run(name, func(t *testing.T) { outside.Missing(t, f.Skipped) })
			}
			if f.Name == "" || f.Skipped == "" && (f.Unit == "" || f.Value < 0 || f.Baseline != "" && f.BaselineValue <= 0) {
				t.Errorf("%s gave %+v", name, f)
			}
		}
	}
	if left, err := filepath.Glob(filepath.Join(e.Dir, "scratch-*")); err != nil || len(left) > 0 {
		t.Errorf("left behind %v, %v", left, err)
	}
}

// Making a population skips the check of signatures, which Verify makes.
func TestTrafficIsAValidChainOfTheStatedEvents(t *testing.T) {
	const identities = 250
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	e := &Env{Dir: t.TempDir()}
	dir, err := e.ahead(t.Context(), identities)
	must(err)
	folder, err := stopped.Open(dir)
	must(err)
	defer folder.Close()
	view := folder.Chain.View()
	defer view.Close()
	events, err := view.Verify(t.Context())
	must(err)
	if want := identities + trafficEvents(identities); events != uint64(want) {
		t.Errorf("the chain has %d events, want %d", events, want)
	}

	last, err := view.BlockAt(view.Head().Header.Height)
	must(err)
	types := map[event.Type]int{}
	for _, raw := range last.Events {
		decoded, err := event.Decode(raw)
		must(err)
		types[decoded.Type]++
	}
	if len(types) != 4 || types[reputation.TypeChallenge] != types[reputation.TypeSolution] {
		t.Errorf("the last block holds %v", types)
	}
	ledger := reputation.Read(view.State(), &folder.Chain.Genesis().Params, view.Next(time.Now()))
	_, err = ledger.Identity(secretKey(identities - 1).Public())
	must(err)
}

func TestBadSizesAndNamesAreRefusedBeforeAnyWork(t *testing.T) {
	for want, c := range map[string]struct {
		small int
		only  string
	}{
		"not 0":      {0, "disk"},
		"no measure": {minIdentities, "speed"},
	} {
		_, err := (&Env{Small: c.small, Large: minIdentities}).Run(t.Context(), []string{c.only})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
