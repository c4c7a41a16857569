package chain

// StateRoot returns the root of the state that the view shows, as the store
// has it. It differs from the head's only if the store is damaged.
func (v *View) StateRoot() ([32]byte, error) { return v.snapshot.Root() }

// FindLost is store.Snapshot.FindLost for the view's state.
func (v *View) FindLost(after string, limit int) (next string, err error) {
	return v.snapshot.FindLost(after, limit)
}
