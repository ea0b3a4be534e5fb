package form

import (
	"context"
	"errors"
	"slices"

	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

type attached struct {
	name  string
	files *upload.Files
}

// Upload makes files part of the form, under a name that need not be a field's. A
// file's problem is that name's error, and keeps the form from being submitted.
//
// A submit waits for the files that are on their way, so its handler finds them
// all done; it is called off if one fails or is removed. Once the handler has
// succeeded, they are removed.
func Upload(name string, files *upload.Files) Option {
	return Option{func(s *settings) { s.uploads = append(s.uploads, attached{name, files}) }}
}

// Waiting reports whether a submit is waiting for its files.
func (f *Form[T]) Waiting(ctx context.Context) bool { return f.waiting.Get(ctx) != nil }

func (f *Form[T]) files(ctx context.Context) (files []upload.File) {
	for _, u := range f.uploads {
		files = append(files, u.files.Get(ctx)...)
	}
	return files
}

func idsOf(files []upload.File) (ids []string) {
	for _, file := range files {
		ids = append(ids, file.ID)
	}
	return ids
}

func (f *Form[T]) uploadProblem(ctx context.Context, name string) string {
	for _, u := range f.uploads {
		if u.name != name {
			continue
		}
		for _, file := range u.files.Get(ctx) {
			if file.Problem != "" {
				return file.Name + ": " + file.Problem
			}
		}
	}
	return ""
}

// A fate is what a submission's files mean for it.
type fate int

const (
	pending fate = iota
	ready
	calledOff
)

func (f *Form[T]) fateOf(ctx context.Context, sub *submission[T]) fate {
	files := f.files(ctx)
	removed := func(id string) bool {
		return !slices.ContainsFunc(files, func(file upload.File) bool { return file.ID == id })
	}
	switch {
	case slices.ContainsFunc(sub.files, removed), slices.ContainsFunc(files, func(file upload.File) bool { return file.Problem != "" }):
		return calledOff
	case slices.ContainsFunc(files, func(file upload.File) bool { return !file.Done() }):
		return pending
	}
	return ready
}

// watchUploads ends a waiting submit when its files have decided it, and takes
// a choice of files for an edit, which withdraws the handler's error.
func (f *Form[T]) watchUploads() {
	in := f.instance
	for _, u := range f.uploads {
		store.Watch(in.Context(), func(ctx context.Context) []string { return idsOf(u.files.Get(ctx)) },
			func(ctx context.Context, _, _ []string) {
				f.state.Update(ctx, func(s state[T]) state[T] { return s.withdraw(u.name) })
			}, store.Shallow())
	}
	decided := func(ctx context.Context) *submission[T] {
		if sub := f.waiting.Get(ctx); sub != nil && f.fateOf(ctx, sub) != pending {
			return sub
		}
		return nil
	}
	store.Watch(in.Context(), decided, func(ctx context.Context, sub, _ *submission[T]) {
		if sub == nil {
			return
		}
		f.waiting.Set(ctx, nil)
		if f.fateOf(ctx, sub) == ready {
			in.Guard(engine.PhaseEvent, func() error { return f.runLate(engine.WithEventOf(in.Context(), sub.event), sub) })
		}
	})
}

// runLate runs a submit whose event was answered long ago, so it tells the user of a failure itself.
func (f *Form[T]) runLate(ctx context.Context, sub *submission[T]) error {
	notice := []any{wire.Failed, ""} // stands if the handler panics
	defer func() {
		if notice != nil {
			_ = f.instance.Page().Command(wire.FormNotify, notice) // it fails only with the browser long gone
		}
	}()
	sub.files = idsOf(f.files(ctx)) // the handler also sees those that were chosen meanwhile
	err := f.run(ctx, sub)
	if invalid, is := errors.AsType[engine.InvalidError](err); is {
		notice = []any{wire.Invalid, invalid.Error()}
		return nil
	}
	if succeeded(err) {
		notice = nil
	}
	return err
}
