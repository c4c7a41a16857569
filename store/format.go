package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

var (
	formatKey  = metaSpace.key([]byte("format"))
	networkKey = metaSpace.key([]byte("network"))
	rootKey    = metaSpace.key([]byte("root"))
)

// migration turns one format into the next. It is run again if the node stops
// before the new format is recorded, so it must cope with its own partial work.
type migration func(Backend) error

// migrations[i] turns format i+1 into format i+2. Appending one raises the
// format that this release writes.
var migrations []migration

// prepare labels an empty backend, or checks the labels of a used one and
// brings it to the latest format.
func prepare(b Backend, network [32]byte, steps []migration) error {
	latest := uint32(len(steps)) + 1
	format, err := readFormat(b, network, latest)
	if err != nil {
		return err
	}
	if format == 0 {
		var emptyRoot [32]byte
		return b.Write([]Change{formatRecord(latest), {networkKey, network[:]}, {rootKey, emptyRoot[:]}}, true)
	}
	for ; format < latest; format++ {
		err := steps[format-1](b)
		if err == nil {
			err = b.Write([]Change{formatRecord(format + 1)}, true)
		}
		if err != nil {
			return fmt.Errorf("upgrading the database from format %d: %w", format, err)
		}
	}
	return nil
}

func formatRecord(format uint32) Change {
	return Change{formatKey, binary.BigEndian.AppendUint32(nil, format)}
}

// readFormat returns the format of a backend that we may use, or 0 if it is empty.
func readFormat(b Backend, network [32]byte, latest uint32) (uint32, error) {
	view := b.View()
	defer view.Close()
	raw, err := view.Get(formatKey)
	if err != nil {
		return 0, err
	}
	if len(raw) != 4 || binary.BigEndian.Uint32(raw) == 0 {
		return 0, view.Scan(nil, nil, func(_, _ []byte) (bool, error) {
			return false, fmt.Errorf("it has records but no format version: %w", ErrDamaged)
		})
	}
	format := binary.BigEndian.Uint32(raw)
	if format > latest {
		return 0, fmt.Errorf("%w (format %d, and this one reads up to %d); upgrade repute", errNewerFormat, format, latest)
	}
	stored, err := view.Get(networkKey)
	switch {
	case err != nil:
		return 0, err
	case len(stored) != len(network):
		return 0, fmt.Errorf("it names no network: %w", ErrDamaged)
	case !bytes.Equal(stored, network[:]):
		return 0, fmt.Errorf("%w (%.6x, not %.6x); name that one with --network, or choose another folder with --data",
			ErrOtherNetwork, stored, network[:])
	}
	return format, nil
}
