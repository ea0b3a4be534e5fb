package engine

import (
	"context"
	"reflect"

	"github.com/a-h/templ"
)

// templ remembers in its context which styles, scripts and Once blocks it has
// written, and leaves out repeats. Each render starts with nothing remembered,
// so that its output does not depend on the renders before it.

// A keyRecorder notes the key that it is asked for.
type keyRecorder struct {
	context.Context
	key any
}

func (r *keyRecorder) Value(key any) any {
	r.key = key
	return nil
}

func keyUsedBy(f func(context.Context)) any {
	r := &keyRecorder{Context: context.Background()}
	f(r)
	return r.key
}

// templ's own keys. Answering them at once spares each render a walk up to the request's context.
var (
	templStateKey = keyUsedBy(func(ctx context.Context) { templ.InitializeContext(ctx) })
	childrenKey   = keyUsedBy(func(ctx context.Context) { templ.GetChildren(ctx) })
)

// resetTemplState gives the output a templ state that holds only the nonce. Most
// renders leave the state blank, and then the next render reuses it.
func (o *renderOutput) resetTemplState(nonce string) {
	if o.templState == nil || nonce != "" || !isBlank(o.templState) {
		o.templState = templ.WithNonce(context.Background(), nonce).Value(templStateKey)
	}
}

func isBlank(templState any) bool {
	v := reflect.ValueOf(templState)
	return v.Kind() == reflect.Pointer && v.Elem().IsZero()
}

// ForAnotherDocument returns a context with the values and the nonce of ctx, in which templ has written nothing yet.
func ForAnotherDocument(ctx context.Context) context.Context {
	state := templ.WithNonce(context.Background(), templ.GetNonce(ctx)).Value(templStateKey)
	return context.WithValue(context.WithValue(templ.ClearChildren(ctx), fragmentsKey, nil), templStateKey, state)
}
