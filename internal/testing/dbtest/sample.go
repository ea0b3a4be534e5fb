package dbtest

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"
)

// Unpack returns the path of a fresh copy of a data file that is kept gzipped.
func Unpack(t testing.TB, sample string) string {
	t.Helper()
	packed, err := os.Open(sample)
	Must(t, err)
	defer packed.Close()
	reader, err := gzip.NewReader(packed)
	Must(t, err)
	data, err := io.ReadAll(reader)
	Must(t, err)
	path := filepath.Join(t.TempDir(), "sample.db")
	Must(t, os.WriteFile(path, data, 0o600))
	return path
}
