package fragment

import "strings"

// An Arena packs the values of many trees that are made together. Allocated one by one, they would lie
// among the garbage of their renders, and keep its memory from the system. The zero Arena is ready.
type Arena struct{ block strings.Builder }

// blockBytes is small, since one tree that lives on keeps its whole block.
const blockBytes = 1024

// keep returns a copy of some values. a may be nil.
func (a *Arena) keep(found []byte) values {
	if a == nil || len(found) > blockBytes/8 {
		return values(found)
	}
	if a.block.Cap()-a.block.Len() < len(found) {
		a.block.Reset()
		a.block.Grow(blockBytes)
	}
	start := a.block.Len()
	a.block.Write(found)
	return values(a.block.String()[start:])
}
