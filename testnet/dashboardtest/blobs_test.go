package dashboardtest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestABlobIsAddedWithConsentAndRemovedFromTheDashboard(t *testing.T) {
	o := enter(t, browser.Open(t), still(t, stillNetwork(t), me))
	content, file := []byte("\xff\x00not text\r\n"), filepath.Join(t.TempDir(), "list.bin")
	must(t, os.WriteFile(file, content, 0o600))
	cid := blobid.Of(content).String()

	o.visit("blobs")
	o.Upload("#add [type=file]", file)
	o.send("add")
	o.answered("add", "Nothing was sent")
	o.Click("#add [name=sure]")
	o.send("add")
	o.answered("add", cid)
	o.count("tr[data-key="+cid+"]", 1)

	o.send("remove", "cid", cid)
	o.answered("remove", "Removed")
	o.count("tr[data-key="+cid+"]", 0)
}
