package api_test

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/node/nodetest"
)

var blobRoutes = featureRoutes{
	owner:  []string{"GET /v1/blobs"},
	token:  []string{"POST /v1/blobs", "DELETE /v1/blobs/{cid}"},
	public: []string{"GET /v1/blobs/{cid}"},
}

func TestABlobIsServedSoThatNoBrowserRunsIt(t *testing.T) {
	n := still(t, me)
	page := bytes.Repeat([]byte("<script>alert(1)</script>"), 20_000)
	blob, err := n.Client.AddBlob(t.Context(), page)
	must(t, err)
	for _, base := range []string{n.PublicURL, n.OwnerURL} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, base+"/v1/blobs/"+blob.CID, nil)
		must(t, err)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		body, err := io.ReadAll(response.Body)
		must(t, err)
		must(t, response.Body.Close())
		if !bytes.Equal(body, page) {
			t.Errorf("got %d other bytes", len(body))
		}
		for name, want := range map[string]string{
			"Content-Type": "application/octet-stream", "X-Content-Type-Options": "nosniff",
			"Content-Disposition": "attachment", "Content-Security-Policy": "sandbox",
		} {
			if got := response.Header.Get(name); !strings.Contains(got, want) {
				t.Errorf("%s is %q", name, got)
			}
		}
	}
	get(t, n.OwnerURL+"/v1/blobs").has(`{"blobs":[{"kind":"own","bytes":500000}]}`)
	_, err = n.Client.RemoveBlob(t.Context(), blob.CID)
	must(t, err)
	get(t, n.PublicURL+"/v1/blobs/"+blob.CID).fails(http.StatusNotFound, "not_found")
	get(t, n.OwnerURL+"/v1/blobs/nonsense").fails(http.StatusBadRequest, "malformed")
	post(t, n.OwnerURL+"/v1/blobs", "", "Authorization: Bearer "+n.Token).hasStatus(http.StatusBadRequest)
}

func TestOnlyTheOwnerMakesANodeFetchABlob(t *testing.T) {
	options := stillOptions(t, me)
	reader := nodetest.Start(t, options)
	options.Key = stranger
	holder := nodetest.Start(t, options)
	_, err := reader.Host().Connect(t.Context(), holder.Host().Addrs()[0])
	must(t, err)
	post(t, holder.OwnerURL+"/v1/blobs", "evidence", "Authorization: Bearer "+holder.Token).hasStatus(http.StatusOK)

	name := blobid.Of([]byte("evidence")).String()
	nodetest.Eventually(t, "the owner gets the blob", func() bool {
		data, err := reader.Client.Blob(t.Context(), name)
		return err == nil && string(data) == "evidence"
	})
	get(t, reader.PublicURL+"/v1/blobs/"+name).fails(http.StatusNotFound, "not_found")
	get(t, reader.OwnerURL+"/v1/blobs/"+name, "Sec-Fetch-Site: cross-site").fails(http.StatusNotFound, "not_found")
}
