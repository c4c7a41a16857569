package store

import "errors"

// Errors to test for with errors.Is. None of them says anything about a block.
var (
	errLocked       = errors.New("another process is using the database; stop it, or choose another folder with --data")
	ErrOtherNetwork = errors.New("the database belongs to another network")
	errNewerFormat  = errors.New("the database was written by a newer release of repute")
	ErrDamaged      = errors.New("the database is damaged; restore a backup, or remove the database's folder to fetch the chain again")
	ErrMustReopen   = errors.New("a write to the database failed, so it takes no more; check the disk and restart the node")
	errTooLarge     = errors.New("the changes are too large for one database transaction")
	ErrClosed       = errors.New("the database, snapshot or transaction is closed")
	errStale        = errors.New("another transaction was committed after this one began")
)
