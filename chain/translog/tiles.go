package translog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/transparency-dev/merkle/compact"
)

// tilePath is C2SP tlog-tiles' path after "tile/": a level or "entries", an
// index in groups of three digits, and a width if the tile is partial.
var tilePath = regexp.MustCompile(`^([0-7]|entries)/((?:x\d{3}/){0,5}\d{3})(?:\.p/([1-9]\d{0,2}))?$`)

// ErrTilePath means that a path could name no tile of any log.
var ErrTilePath = errors.New("not the path of a tile")

// Tile returns the tile or entry bundle at a path, if the tree of a size holds
// all of it, and ErrRange otherwise.
func (l *Log) Tile(path string, size uint64) ([]byte, error) {
	parts := tilePath.FindStringSubmatch(path)
	if parts == nil || strings.HasPrefix(parts[2], "x000") {
		return nil, fmt.Errorf("%.60q is %w; write one such as 0/x001/234, 1/000.p/5 or entries/000", path, ErrTilePath)
	}
	// The pattern admits only numbers that fit, and "entries" reads as level 0.
	level, _ := strconv.ParseUint(parts[1], 10, 8)
	index, _ := strconv.ParseUint(strings.NewReplacer("x", "", "/", "").Replace(parts[2]), 10, 64)
	width, partial := uint64(tileWidth), parts[3] != ""
	if partial {
		width, _ = strconv.ParseUint(parts[3], 10, 64)
	}
	entries := min(size, l.Size()) >> (level * tileHeight)
	if partial && width >= tileWidth || index > entries/tileWidth || index*tileWidth+width > entries {
		return nil, fmt.Errorf("tile %s is %w of %d final leaves", path, ErrRange, size)
	}
	if parts[1] == "entries" {
		return l.bundle(index*tileWidth, width)
	}
	hashes := make([]byte, 0, width*hashSize)
	for i := range width {
		hash, err := l.node(compact.NewNodeID(uint(level)*tileHeight, index*tileWidth+i))
		if err != nil {
			return nil, err
		}
		hashes = append(hashes, hash...)
	}
	return hashes, nil
}

func (l *Log) bundle(first, width uint64) (entries []byte, err error) {
	ids, err := l.leaves(first, first+width)
	for _, id := range ids {
		cid := id.Binary()
		entries = append(binary.BigEndian.AppendUint16(entries, uint16(len(cid))), cid...)
	}
	return entries, err
}
