package daemon

import (
	"os"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/config"
)

func TestAnArchiveStaysOneUntilItsOwnerSaysOtherwise(t *testing.T) {
	cfg := loopback(t)
	for run, c := range []struct {
		flag []string
		want bool
	}{{nil, false}, {[]string{"true"}, true}, {nil, true}, {[]string{"false"}, false}, {nil, false}} {
		given, err := config.Resolve(config.Sources{
			Flags: map[string][]string{"data": {string(cfg.Data)}, "archive": c.flag}, Getenv: func(string) string { return "" },
		})
		must(t, err)
		cfg.Archive, cfg.EndArchive = given.Archive, given.EndArchive
		life(t, cfg, func(d *Daemon) {
			if got := d.Node().IsArchive(); got != c.want {
				t.Errorf("run %d, with --archive %v: an archive is %v", run, c.flag, got)
			}
		})
	}
}

func TestALightNodeStaysOneUntilItsOwnerSaysOtherwise(t *testing.T) {
	cfg := loopback(t)
	genesis, err := params.New(params.Standard(), []identity.PublicKey{forge.Key(1).Public()}, time.Now())
	must(t, err)
	cfg.Network = t.TempDir() + "/genesis.json"
	must(t, os.WriteFile(cfg.Network, genesis.Encode(), 0o600))
	for run, c := range []struct {
		flag, value string
		want        bool
	}{
		{"light", "true", true}, {"no-mine", "true", true}, {"light", "false", false}, {"no-mine", "true", false},
		{"light", "true", true}, {"archive", "true", false}, {"no-mine", "true", false},
	} {
		given, err := config.Resolve(config.Sources{
			Flags: map[string][]string{"data": {string(cfg.Data)}, c.flag: {c.value}}, Getenv: func(string) string { return "" },
		})
		must(t, err)
		cfg.Light, cfg.EndLight, cfg.Archive = given.Light, given.EndLight, given.Archive
		life(t, cfg, func(d *Daemon) {
			if got := d.Node() == nil; got != c.want {
				t.Errorf("run %d, with --%s=%s: light is %v", run, c.flag, c.value, got)
			}
		})
	}
}
