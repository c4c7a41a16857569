package api_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
)

func TestASearchAmongLongKeysTakesShorterSteps(t *testing.T) {
	founders := make([]identity.PublicKey, 210)
	for i := range founders {
		founders[i] = identity.FromSeed(identity.MLDSA65, [32]byte{byte(i)}).Public()
	}
	options := stillOptions(t, me)
	genesis, err := params.New(options.Genesis.Params, founders, time.Now().Add(-time.Second))
	must(t, err)
	options.Genesis = genesis
	n := nodetest.Start(t, options)

	did := founders[0].DID()
	for query, wantCalls := range map[string]int{did: 1, founders[0].Hex(): 1, did[1000:1030]: 2, founders[0].String(): 2} {
		var dids []string
		calls := 0
		for after := new(""); after != nil; calls++ {
			var found wire.IdentitySearch
			address := fmt.Sprintf("%s/v1/identities?q=%s&after=%s", n.OwnerURL, url.QueryEscape(query), *after)
			must(t, json.Unmarshal([]byte(get(t, address).hasStatus(200).body), &found))
			for _, id := range found.Identities {
				dids = append(dids, id.DID)
			}
			after = found.Next
		}
		if len(dids) != 1 || dids[0] != did || calls != wantCalls {
			t.Errorf("%.60q found %d identities in %d calls, want one in %d", query, len(dids), calls, wantCalls)
		}
	}
}
