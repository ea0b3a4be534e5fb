package engine

import (
	"testing"
	"unsafe"
)

func TestAPageStaysSmall(t *testing.T) {
	// 448 bytes is one of the allocator's size classes.
	if size := unsafe.Sizeof(Page{}); size > 448 {
		t.Errorf("it takes %d bytes, and every idle session has one: put what few pages need behind a pointer", size)
	}
}
