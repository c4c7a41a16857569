package p2p

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// errTooLarge means that a message is over the size cap of its topic or protocol.
var errTooLarge = errors.New("the message is too large")

// A frame is its length as four big-endian bytes, then that many bytes.
const frameHeaderBytes = 4

func writeFrame(w io.Writer, data []byte) error {
	frame := make([]byte, frameHeaderBytes, frameHeaderBytes+len(data))
	binary.BigEndian.PutUint32(frame, uint32(len(data)))
	_, err := w.Write(append(frame, data...))
	return err
}

// readFrame takes memory as bytes arrive, not as the length promises.
func readFrame(r io.Reader, limit int) ([]byte, error) {
	var header [frameHeaderBytes]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}
	length := int64(binary.BigEndian.Uint32(header[:]))
	if length > int64(limit) {
		return nil, fmt.Errorf("%w: %d bytes, where the cap is %d", errTooLarge, length, limit)
	}
	data, err := io.ReadAll(io.LimitReader(r, length))
	switch {
	case int64(len(data)) == length:
		return data, nil
	case err == nil:
		err = io.ErrUnexpectedEOF
	}
	return nil, err
}
