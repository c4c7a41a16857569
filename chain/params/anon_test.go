package params

import "testing"

func TestARootOutlastsFinalityAndAReplacementOutlastsARoot(t *testing.T) {
	for set, valid := range map[string]bool{
		"block_seconds=3600": true, "checkpoint_blocks=1000": true, "anon_root_seconds=9000": true,
		"anon_root_seconds=30": true, "anon_root_seconds=29": false, "anon_replace_seconds=300": false,
	} {
		p := Fast()
		if err := p.Set(set); err != nil {
			t.Fatal(err)
		}
		if err := p.validate(); (err == nil) != valid {
			t.Errorf("%s: %v", set, err)
		}
	}
}
