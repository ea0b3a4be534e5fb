package store

import "reflect"

// An identified value can tell what it holds or writes from what others do. See seam.Access.Identity.
type identified interface{ identity() uint64 }

func identityOf(v any) uint64 {
	if known, is := v.(identified); is {
		return known.identity()
	}
	return 0
}

func (v *Value[T]) identity() uint64 { return uint64(reflect.ValueOf(v).Pointer()) }

// A view may make its lens anew at each render, so a lens is known by what it writes, and not by its address.
func (l *Lens[T]) identity() uint64 {
	if l.source != nil {
		return identityOf(l.source)*31 + uint64(l.offset.Load()) + 1
	}
	return uint64(reflect.ValueOf(l.set).Pointer())
}

func (access) Identity(v any) uint64 { return identityOf(v) }
