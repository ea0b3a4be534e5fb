package engine

import (
	"testing"
	"unsafe"
)

func TestARegionStaysSmall(t *testing.T) {
	if size := unsafe.Sizeof(region{}); size > 96 {
		t.Errorf("it takes %d bytes, and every row of a table has one", size)
	}
}
