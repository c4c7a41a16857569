package store

// Backend is the ordered key-value storage under a DB. All its methods, and
// those of its views, are safe for concurrent use.
type Backend interface {
	// View returns the records as of the last Write that returned.
	View() View
	// Write applies all the changes or none, also across a crash or power loss.
	// With sync set, this and every earlier write are durable once it returns
	// nil. Without, a crash may lose the write, but then also every later one.
	// After errTooLarge nothing was applied; after any other error, the changes
	// may have been. The backend may keep the keys and values.
	Write(changes []Change, sync bool) error
	// Close makes every write durable, and releases the storage.
	Close() error
}

// View is a Reader whose records never change. It must be closed, once.
type View interface {
	Reader
	Close()
}

// space is the first byte of a backend key, which keeps kinds of record apart.
type space byte

const (
	dataSpace  space = 'd'
	localSpace space = 'l'
	metaSpace  space = 'm'
	stateSpace space = 's'
	// The state is in one of these two, and the other is for staging.
	otherStateSpace space = 't'
)

func (s space) key(key []byte) []byte {
	return append(append(make([]byte, 0, 1+len(key)), byte(s)), key...)
}

// appendChanges appends the changes to batch, under their backend keys.
func (s space) appendChanges(batch, changes []Change) []Change {
	for _, change := range changes {
		batch = append(batch, Change{Key: s.key(change.Key), Value: change.Value})
	}
	return batch
}

// spaceReader shows one space of a backend's records.
type spaceReader struct {
	all   Reader
	space space
}

func (r spaceReader) Get(key []byte) ([]byte, error) { return r.all.Get(r.space.key(key)) }

func (r spaceReader) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	if after != nil {
		after = r.space.key(after)
	}
	return r.all.Scan(r.space.key(prefix), after, func(key, value []byte) (bool, error) {
		return visit(key[1:], value)
	})
}
