package anonymous_test

import (
	"context"
	"slices"
	"testing"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/node/anonymous"
)

// provider serves what it holds, true or not, and counts the requests.
type provider struct {
	holds map[cid.Cid][]byte
	asked int
}

func (p *provider) GetAtMost(_ context.Context, c cid.Cid, _ int) ([]byte, error) {
	p.asked++
	return p.holds[c], nil
}

func TestKeysThatASiteChoseComeOnlyFromItsProvider(t *testing.T) {
	w := newWorld(t, 0)
	w.publish()
	site, request := &provider{}, forum
	request.Keys = w.keys
	if _, err := w.wallet.Prove(t.Context(), request, site); err != nil || site.asked > 0 {
		t.Fatalf("the provider was asked %d times for the ruleset's keys: %v", site.asked, err)
	}

	// The same setup under another CID, which the wallet's node and memory hold too.
	marked := slices.Concat(w.setup.Keys, []byte(" "))
	var err error
	request.Keys, err = w.site.Blobs().Put(t.Context(), marked)
	must(t, err)
	w.prove(request)

	site.holds = map[cid.Cid][]byte{request.Keys: w.setup.Keys}
	_, err = w.wallet.Crowd(t.Context(), request, site)
	refuses(t, err, anonymous.KeysMissing, "something other than")

	site.holds[request.Keys] = marked
	_, err = w.wallet.Prove(t.Context(), request, site)
	refuses(t, err, anonymous.KeysMissing, "something other than")

	site.holds[blobid.Of(w.setup.ProvingKey)] = w.setup.ProvingKey
	proof, err := w.wallet.Prove(t.Context(), request, site)
	must(t, err)
	must(t, w.verify(w.site.Anonymous(), proof, request))
}
