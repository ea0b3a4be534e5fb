package component

import (
	"context"
	"encoding/json"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// Keep has a small value outlive the session: it travels with the page as
// encrypted JSON, and is set again when the page is mounted afresh after a crash,
// a deploy or a long sleep. Call it in setup, once v has its initial value, which
// stays if the kept one no longer fits T. Fields that JSON leaves out come back zero.
//
// The value is found again by name, and by the tags and keys around the
// component. A page keeps at most 16 KB.
func Keep[T any](ctx context.Context, name string, v store.Writable[T]) {
	in := engine.MustHavePage(ctx, "component.Keep")
	ctx = in.Context()
	restored, changed := in.Keep(name, func() any { return v.Get(store.Untracked(ctx)) })
	var value T
	if restored != nil && json.Unmarshal(restored, &value) == nil {
		// A guard that rejects the value leaves the initial one, as a misfit does.
		_ = store.Action(ctx, "restore "+name, func(ctx context.Context) error { v.Set(ctx, value); return nil })
	}
	store.Watch(ctx, v.Get, func(context.Context, T, T) { changed() })
}
