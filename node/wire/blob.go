package wire

// BlobType is the media type of every blob, whatever it holds.
const BlobType = "application/octet-stream"

// Blob describes a public file that the node holds.
type Blob struct {
	CID       string `json:"cid"`
	Kind      string `json:"kind" enum:"own,mirrored,kept" doc:"Added here, copied by this node's choice, or pushed by a peer."`
	Bytes     int    `json:"bytes"`
	Since     int64  `json:"since" doc:"When it was last added, mirrored or pushed, in Unix seconds."`
	KeptFor   string `json:"kept_for,omitempty" doc:"The words of the identity that pushed it."`
	Announced int    `json:"announced" doc:"How many peers took its latest provider record."`
	Keepers   int    `json:"keepers" doc:"How many keepers have lately confirmed a copy."`
}

// BlobQuota is the room for one kind of blob, and how much is used.
type BlobQuota struct {
	Kind     string `json:"kind"`
	Blobs    int    `json:"blobs"`
	MaxBlobs int    `json:"max_blobs"`
	Bytes    int    `json:"bytes"`
	MaxBytes int    `json:"max_bytes"`
}

// BlobList is all that a node holds, newest first.
type BlobList struct {
	Blobs  []Blob      `json:"blobs"`
	Quotas []BlobQuota `json:"quotas"`
}
