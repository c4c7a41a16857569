package wire

// SnapshotProgress says how far a node has come in joining by snapshot.
type SnapshotProgress struct {
	Stage string `json:"stage" enum:"headers,manifest,chunks,bodies,table,adopting"`
	Done  uint64 `json:"done" doc:"How many of the stage's steps are finished."`
	Total uint64 `json:"total"`
}
