package edgelist

import (
	"maps"
	"strings"
	"testing"
)

func TestOneHeaderCellNamesOneColumn(t *testing.T) {
	for _, text := range []string{"member,id\n1,0\n0,1\n1,2\n", "member_id,is_member\n0,1\n1,0\n2,1\n"} {
		roster, err := readMembers(save(t, text))
		if err != nil || !maps.Equal(roster.Member, map[string]bool{"0": true, "1": false, "2": true}) {
			t.Errorf("%q: got %+v, %v", text, roster, err)
		}
	}
}

func TestABadCertificationIsDescribedInItsOwnWords(t *testing.T) {
	if _, err := readLinks(save(t, "1,2\n2,3\n3,\n")); err == nil || !strings.Contains(err.Error(), `"issuer,receiver"`) {
		t.Errorf("got %v", err)
	}
}
