package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/wirelet/wirelet/store"
)

type todo struct {
	ID, Title string
	Done      bool
	Added     int64 // orders the list, so that Undo puts a todo back in its place
}

func (t todo) key() string { return t.ID }

// A list is what is stored for one browser: a record for each todo, and one for
// the history, so that any tab can undo.
//
// There is no transaction over several records. So a change first stores the step
// that takes it back: if it is cut short, Undo still puts everything right.
type list struct {
	todos   *store.Collection[todo]
	history *store.Durable[history]
	copy    string // see moving.Copy
}

func openList(ctx context.Context, db *store.DB, name string) (list, error) {
	l := list{history: store.NewDurable(db, name, history{}, store.Migrate(fromOneRecord))}
	if err := moveTodos(ctx, db, name, l.history); err != nil {
		return l, err
	}
	l.copy = l.history.Get(ctx).Copy
	l.todos = todosIn(db, name, l.copy)
	return l, errors.Join(l.history.Err(ctx), l.todos.Err(ctx))
}

// only returns, in order, the todos that a filter shows: "active", "completed", or else all.
func (l list) only(ctx context.Context, filter string) []todo {
	todos := slices.DeleteFunc(slices.Clone(l.todos.Get(ctx)), func(t todo) bool {
		return filter == "active" && t.Done || filter == "completed" && !t.Done
	})
	slices.SortStableFunc(todos, func(a, b todo) int { return cmp.Compare(a.Added, b.Added) })
	return todos
}

func (l list) left(ctx context.Context) (count int) {
	for _, t := range l.todos.Get(ctx) {
		if !t.Done {
			count++
		}
	}
	return count
}

// add does nothing if it has run before with this id, even if the todo was deleted since.
func (l list) add(ctx context.Context, id, title string) error {
	if _, err := l.todos.Lookup(ctx, id); !errors.Is(err, store.ErrNotFound) {
		return err
	}
	if l.history.Get(ctx).restores(id) {
		return nil
	}
	if err := l.remember(ctx, step{ID: id, Added: []string{id}}); err != nil {
		return err
	}
	return ignore(store.ErrExists, l.todos.Add(ctx, id, todo{ID: id, Title: title, Added: time.Now().UnixNano()}))
}

// edit changes the todo with an ID or, with "", all of them. One that is left with no title goes.
func (l list) edit(ctx context.Context, id string, change func(todo) todo) error {
	back := step{ID: rand.Text()}
	var changed []todo
	for _, t := range l.todos.Get(ctx) {
		if (id == "" || id == t.ID) && change(t) != t {
			back.note(t, change(t))
			changed = append(changed, change(t))
		}
	}
	if len(changed) == 0 {
		return nil
	}
	if err := l.remember(ctx, back); err != nil {
		return err
	}
	return each(changed, func(t todo) error {
		if t.Title == "" {
			return l.todos.Delete(ctx, t.ID)
		}
		return l.update(ctx, t.ID, change)
	})
}

func (l list) update(ctx context.Context, id string, change func(todo) todo) error {
	return ignore(store.ErrNotFound, l.todos.Update(ctx, id, func(t todo) (todo, error) { return change(t), nil }))
}

func marked(done bool) func(todo) todo {
	return func(t todo) todo {
		t.Done = done
		return t
	}
}

func titled(title string) func(todo) todo {
	return func(t todo) todo {
		t.Title = title
		return t
	}
}

// each writes many records side by side, so that they share the waits for disk or network.
func each[T any](items []T, write func(T) error) error {
	writes, failed := errgroup.WithContext(context.Background())
	writes.SetLimit(128)
	for _, item := range items {
		if failed.Err() == nil {
			writes.Go(func() error { return write(item) })
		}
	}
	return writes.Wait()
}

func ignore(harmless, err error) error {
	if errors.Is(err, harmless) {
		return nil
	}
	return err
}
