package wire

// DirectoryDevice is a device of an identity in the directory.
type DirectoryDevice struct {
	DID      string `json:"did" doc:"A did:key; a request may give the key in hex."`
	Headless bool   `json:"headless" required:"false"`
}

// DirectoryRecord is what an identity has published.
type DirectoryRecord struct {
	Name      string `json:"name" doc:"Chosen by the owner and checked by nobody. May be empty."`
	Sequence  uint64 `json:"sequence" doc:"The version; the highest wins."`
	ExpiresAt int64  `json:"expires_at" doc:"Unix seconds."`
}

// DirectoryEntry answers GET /v1/directory/{id}.
type DirectoryEntry struct {
	Words         string            `json:"words"`
	DID           string            `json:"did" doc:"The main key of the moment."`
	OnChain       bool              `json:"on_chain"`
	Authenticated bool              `json:"authenticated" doc:"Always false off the chain."`
	Revoked       bool              `json:"revoked"`
	Trust         float64           `json:"trust" doc:"From 0 to 1; always 0 off the chain."`
	Devices       []DirectoryDevice `json:"devices" doc:"Those on the chain, or a free identity's own word."`
	Record        *DirectoryRecord  `json:"record,omitempty" doc:"Absent if none was found."`
	Contested     bool              `json:"contested" doc:"Several keys claim these words, so compare the DID."`
}

// OwnRecord answers GET /v1/directory, and publishing and withdrawing.
type OwnRecord struct {
	Published bool              `json:"published"`
	Words     string            `json:"words,omitempty"`
	DID       string            `json:"did,omitempty"`
	Devices   []DirectoryDevice `json:"devices"`
	Record    *DirectoryRecord  `json:"record,omitempty"`
	Holders   int               `json:"holders" doc:"The peers that took the latest version when it was last sent."`
	Problem   string            `json:"problem,omitempty" doc:"Why it could not be republished."`
}

// PublishRequest is the body of POST /v1/directory. What it leaves out stays as it was.
type PublishRequest struct {
	Name    *string            `json:"name,omitempty" doc:"Up to 64 characters; empty for none."`
	Devices *[]DirectoryDevice `json:"devices,omitempty" doc:"Up to 16, for an identity that is not on the chain."`
}
