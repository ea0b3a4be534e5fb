package store

import (
	"context"
	"reflect"
)

// An identified value can tell what it holds or writes from what others do. See seam.Access.Identity.
type identified interface{ identity() uint64 }

func identityOf(v any) uint64 {
	if known, is := v.(identified); is {
		return known.identity()
	}
	return 0
}

func (v *Value[T]) identity() uint64 { return uint64(reflect.ValueOf(v).Pointer()) }

func (l *List[T]) identity() uint64 { return l.state.identity() }

// makerFrames is how much of the stack tells one lens from another: the constructor, its caller, and the
// caller of that, in case it is the app's helper. Frames further out may differ from render to render.
const makerFrames = 3

// A view may make its lens anew at each render, so a lens is not known by its address.
// It is known by what it writes, if that can be told, and else by where it was made.
func (l *Lens[T]) identity() uint64 {
	if source := identityOf(l.source); source != 0 {
		return source*31 + uint64(l.offset.Load()) + 1
	}
	identity, made := uint64(reflect.ValueOf(l.set).Pointer()+l.offset.Load()), l.value.core.place
	for _, caller := range made[:min(len(made), makerFrames)] {
		identity = identity*0x9e3779b97f4a7c15 + uint64(caller)
	}
	return identity
}

func (access) Identity(v any) uint64 { return identityOf(v) }

func (l *Lens[T]) field() (any, uintptr) {
	if l.source != nil {
		l.Get(context.Background()) // which finds the offset
	}
	return l.source, l.offset.Load()
}

func (access) FieldOf(v any) (any, uintptr) {
	if l, is := v.(interface{ field() (any, uintptr) }); is {
		return l.field()
	}
	return nil, 0
}
