package boltstore

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"

	"github.com/wirelet/wirelet/store"
)

// The records are in one bucket, whose name carries the version of this layout:
//
//	key:   length of the collection's name (uvarint), that name, the record's key
//	value: checksum of all the rest and the key (4), revision (8), data
//
// bbolt has checksums for its two header pages only, hence ours. They cannot
// tell of a record that has vanished, so the sequence number of a second, empty
// bucket is the count of records.
var (
	bucketName = []byte("wirelet-records-1")
	countName  = []byte("wirelet-count-1")
)

const headerSize = 4 + 8

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func keyOf(collection, key string) []byte {
	return append(binary.AppendUvarint(nil, uint64(len(collection))), collection+key...)
}

func pack(key []byte, revision uint64, data []byte) []byte {
	value := append(binary.BigEndian.AppendUint64(make([]byte, 4, headerSize+len(data)), revision), data...)
	binary.BigEndian.PutUint32(value, checksum(key, value))
	return value
}

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value[4:])
}

func verify(key, value []byte) error {
	if len(value) < headerSize || binary.BigEndian.Uint32(value) != checksum(key, value) {
		return errors.New("a record does not match its checksum")
	}
	return nil
}

// unpack fills in r from a stored value, which is nil if there is none.
func unpack(r *store.Record, key, value []byte) error {
	if value == nil {
		return nil
	}
	if err := verify(key, value); err != nil {
		return err
	}
	r.Revision = binary.BigEndian.Uint64(value[4:])
	r.Data = bytes.Clone(value[headerSize:]) // value is only valid in its transaction
	return nil
}
