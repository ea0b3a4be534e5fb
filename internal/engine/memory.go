package engine

import (
	"context"
	"reflect"

	"github.com/a-h/templ"
)

// templ remembers in its context which styles, scripts and Once blocks it has
// written, and leaves out repeats. Each render starts with nothing remembered,
// so that its output does not depend on the renders before it.

// A spy notes the key that it is asked for.
type spy struct {
	context.Context
	key any
}

func (s *spy) Value(key any) any {
	s.key = key
	return nil
}

func keyUsedBy(f func(context.Context)) any {
	s := &spy{Context: context.Background()}
	f(s)
	return s.key
}

// templ's own keys. Answering them at once spares each render a walk up to the request's context.
var (
	memoryKey   = keyUsedBy(func(ctx context.Context) { templ.InitializeContext(ctx) })
	childrenKey = keyUsedBy(func(ctx context.Context) { templ.GetChildren(ctx) })
)

// forget leaves the sheet's memory with nothing in it but the nonce. Most renders
// leave it so anyway, and then the next one can have the same.
func (s *sheet) forget(nonce string) {
	if s.memory == nil || nonce != "" || !isBlank(s.memory) {
		s.memory = templ.WithNonce(context.Background(), nonce).Value(memoryKey)
	}
}

func isBlank(memory any) bool {
	v := reflect.ValueOf(memory)
	return v.Kind() == reflect.Pointer && v.Elem().IsZero()
}
