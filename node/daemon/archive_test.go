package daemon

import (
	"testing"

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
