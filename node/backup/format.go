// Package backup writes all that a node needs as one file, and makes a data
// folder from such a file. It holds blocks, not database files, so a restore
// trusts nothing: it builds the state again under the rules. A pruned node has
// only its records to give, and a restore verifies those.
package backup

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
)

const (
	magic   = "repute-backup\n"
	version = 1

	recordHeadBytes = 1 + 4
	maxLocalRecords = 100_000
	maxLocalBytes   = 256 << 20
)

// kind is what a record holds. Records come in the order of their kinds.
type kind byte

const (
	genesisKind kind = iota + 1
	keyKind
	lineageKind
	hostKeyKind
	configKind
	joinKind
	peersKind
	localKind
	blockKind
	prunedKind
	stateKind
	dataKind
	endKind
)

var kinds = [...]struct {
	name              string
	maxBytes          int
	required, repeats bool
}{
	genesisKind: {name: "genesis", maxBytes: params.MaxGenesisBytes, required: true},
	keyKind:     {name: "key", maxBytes: 64 << 10, required: true},
	lineageKind: {name: "earlier or later key", maxBytes: 64 << 10, repeats: true},
	hostKeyKind: {name: "host key", maxBytes: 4 << 10},
	configKind:  {name: "config file", maxBytes: 64 << 10},
	joinKind:    {name: "join string", maxBytes: 8 << 10},
	peersKind:   {name: "list of peers", maxBytes: 2 << 20},
	localKind:   {name: "local record", maxBytes: 256 + 1<<20, repeats: true},
	blockKind:   {name: "block", maxBytes: chain.MaxBlockBytes, repeats: true},
	prunedKind:  {name: "height of a pruned chain", maxBytes: 8},
	stateKind:   {name: "state record", maxBytes: maxStoredBytes, repeats: true},
	dataKind:    {name: "chain record", maxBytes: maxStoredBytes, repeats: true},
	endKind:     {name: "checksum", maxBytes: sha256.Size, required: true},
}

// Errors to test for with errors.Is.
var (
	errNotBackup = errors.New("it is not a file from `repute backup`; for one from `repute key export`, use `repute key import`")
	ErrTruncated = errors.New("the backup is cut short; try another copy")
	errDamaged   = errors.New("the backup is damaged; try another copy")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%s: %w", fmt.Sprintf(format, args...), errDamaged)
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// recordCRC lets damage be told from a broken rule as soon as a record is read,
// long before the file's own checksum.
func recordCRC(head, payload []byte) uint32 {
	return crc32.Update(crc32.Checksum(head, castagnoli), castagnoli, payload)
}

// tally holds the writer and the reader to the same order and limits, so that
// no backup is made that could not be restored.
type tally struct {
	last               kind
	locals, localBytes int
}

func (t *tally) add(k kind, size int64) error {
	switch {
	case k < genesisKind || k > endKind:
		return fmt.Errorf("a record is of the unknown kind %d", k)
	case k < t.last || k == t.last && !kinds[k].repeats:
		return fmt.Errorf("a %s is out of place", kinds[k].name)
	case size > int64(kinds[k].maxBytes):
		return fmt.Errorf("a %s has %d bytes, and the limit is %d", kinds[k].name, size, kinds[k].maxBytes)
	}
	for skipped := t.last + 1; skipped < k; skipped++ {
		if kinds[skipped].required {
			return fmt.Errorf("the %s is missing", kinds[skipped].name)
		}
	}
	if t.last = k; k == localKind {
		t.locals, t.localBytes = t.locals+1, t.localBytes+int(size)
	}
	if t.locals > maxLocalRecords || t.localBytes > maxLocalBytes {
		return fmt.Errorf("the local records are over the limit of %d, or of %d bytes", maxLocalRecords, maxLocalBytes)
	}
	return nil
}

type encoder struct {
	out *bufio.Writer
	sum hash.Hash
	tally
}

func newEncoder(w io.Writer) *encoder {
	e := &encoder{out: bufio.NewWriterSize(w, 64<<10), sum: sha256.New()}
	_ = e.write(binary.BigEndian.AppendUint16([]byte(magic), version)) // only buffered so far
	return e
}

func (e *encoder) write(data []byte) error {
	e.sum.Write(data)
	_, err := e.out.Write(data)
	return err
}

func (e *encoder) record(k kind, payload []byte) error {
	if err := e.add(k, int64(len(payload))); err != nil {
		return err
	}
	head := binary.BigEndian.AppendUint32([]byte{byte(k)}, uint32(len(payload)))
	crc := recordCRC(head, payload)
	return e.write(binary.BigEndian.AppendUint32(append(head, payload...), crc))
}

func (e *encoder) end() error {
	if err := e.record(endKind, e.sum.Sum(nil)); err != nil {
		return err
	}
	return e.out.Flush()
}

type decoder struct {
	in  *bufio.Reader
	sum hash.Hash
	tally
	offset int64
}

func newDecoder(r io.Reader) (*decoder, error) {
	d := &decoder{in: bufio.NewReaderSize(r, 64<<10), sum: sha256.New()}
	if start, _ := d.in.Peek(len(magic)); !bytes.HasPrefix([]byte(magic), start) {
		return nil, errNotBackup
	}
	header, err := d.read(len(magic) + 2)
	if err != nil {
		return nil, err
	}
	if found := binary.BigEndian.Uint16(header[len(magic):]); found != version {
		return nil, fmt.Errorf("the backup has format %d, and this release reads format %d; upgrade repute", found, version)
	}
	return d, nil
}

func (d *decoder) read(size int) ([]byte, error) {
	data := make([]byte, size)
	n, err := io.ReadFull(d.in, data)
	d.offset += int64(n)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("it ends after %d bytes: %w", d.offset, ErrTruncated)
	}
	d.sum.Write(data)
	return data, err
}

// each passes visit every record but the last, and returns nil only if the
// whole file was sound.
func (d *decoder) each(visit func(k kind, payload []byte) error) error {
	for {
		sum := d.sum.Sum(nil)
		k, payload, err := d.record()
		if err != nil {
			return err
		}
		if k == endKind {
			return d.end(bytes.Equal(payload, sum))
		}
		if err := visit(k, payload); err != nil {
			return err
		}
	}
}

func (d *decoder) record() (kind, []byte, error) {
	start := d.offset
	head, err := d.read(recordHeadBytes)
	if err != nil {
		return 0, nil, err
	}
	k, size := kind(head[0]), binary.BigEndian.Uint32(head[1:])
	if err := d.add(k, int64(size)); err != nil {
		return 0, nil, damaged("at byte %d %v", start, err)
	}
	rest, err := d.read(int(size) + crc32.Size)
	if err != nil {
		return 0, nil, err
	}
	if binary.BigEndian.Uint32(rest[size:]) != recordCRC(head, rest[:size]) {
		return 0, nil, damaged("the %s at byte %d fails its checksum", kinds[k].name, start)
	}
	return k, rest[:size:size], nil
}

func (d *decoder) end(sumMatches bool) error {
	if !sumMatches {
		return damaged("the file fails its checksum")
	}
	switch _, err := d.in.ReadByte(); {
	case err == nil:
		return damaged("something follows its end")
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}
