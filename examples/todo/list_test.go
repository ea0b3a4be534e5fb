package main

import (
	"crypto/rand"
	"errors"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// expectList takes the titles in order, with a + before each that is done.
func expectList(t *testing.T, l list, want string) {
	t.Helper()
	var titles []string
	for _, todo := range l.only(t.Context(), "") {
		if todo.Done {
			todo.Title = "+" + todo.Title
		}
		titles = append(titles, todo.Title)
	}
	dbtest.Expect(t, strings.Join(titles, " "), want)
}

// expectUndoing undoes every step, and takes the list after each.
func expectUndoing(t *testing.T, l list, states ...string) {
	t.Helper()
	dbtest.Expect(t, len(l.history.Get(t.Context()).Steps), len(states))
	for _, want := range states {
		dbtest.Must(t, l.undo(t.Context()))
		expectList(t, l, want)
	}
}

func addAll(t *testing.T, l list, titles ...string) {
	for _, title := range titles {
		dbtest.Must(t, l.add(t.Context(), title, title))
	}
}

// fill stores todos with no history.
func fill(t testing.TB, db *store.DB, name string, count int, title string) {
	todos := make([]todo, count)
	for i := range todos {
		todos[i] = todo{ID: rand.Text(), Title: title, Added: int64(i)}
	}
	dbtest.Must(t, each(todos, func(one todo) error { return todosIn(db, name, "").Set(t.Context(), one.ID, one) }))
}

func visit(t *testing.T, db *store.DB, visitor string) livetest.Page {
	_, handler, err := newApp(db)
	dbtest.Must(t, err)
	return livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r = r.Clone(r.Context())
		r.Header.Set("Cookie", "todo="+visitor)
		handler.ServeHTTP(w, r)
	}), "/")
}

func TestAnyTabUndoesAChangeToManyTodos(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		tab := page.NewTab("/")
		add(page, "a", "b", "c")
		page.ExpectCount(".todo-list li", 3)
		page.Click("li:nth-child(2) .toggle")
		page.ExpectText(".todo-count", "2 items left")
		page.Click(".toggle-all + label")
		tab.ExpectText(".todo-count", "0 items left")
		tab.Click(".undo")
		page.ExpectTexts(".completed label", "b")
		page.Click(".clear-completed")
		tab.ExpectTexts(titles, "a", "c")
		tab.Click(".undo")
		page.ExpectTexts(titles, "a", "b", "c")
		page.ExpectTexts(".completed label", "b")
	})
}

func TestAnAddWritesNoMoreToALongListThanToAShortOne(t *testing.T) {
	cost := func(count int) int {
		s := new(storage)
		fill(t, s.start(nil), "list", count, "a title")
		l := s.list(t)
		s.written = 0
		for range 2 * undoSteps {
			dbtest.Must(t, l.add(t.Context(), rand.Text(), "one more"))
		}
		dbtest.Expect(t, len(l.history.Get(t.Context()).Steps), undoSteps)
		return s.written
	}
	if short, long := cost(10), cost(2000); long > short*11/10 {
		t.Errorf("%d bytes for a short list, and %d for a long one", short, long)
	}
}

func TestTickingTenThousandTodosCanBeUndone(t *testing.T) {
	ctx, db := t.Context(), new(store.DB)
	fill(t, db, "list", 10_000, "a title")
	l := listIn(t, db)
	dbtest.Must(t, l.edit(ctx, "", marked(true)))
	dbtest.Expect(t, l.left(ctx), 0)
	dbtest.Must(t, l.undo(ctx))
	dbtest.Expect(t, l.left(ctx), 10_000)
}

func TestTheOldestStepsMakeRoom(t *testing.T) {
	s := new(storage)
	fill(t, s.start(nil), "list", 200, strings.Repeat("a", maxTitle))
	l := s.list(t)
	for _, letter := range []string{"b", "c", "d"} { // each step is two fifths of the bound
		dbtest.Must(t, l.edit(t.Context(), "", titled(strings.Repeat(letter, maxTitle))))
	}
	if size := len(s.records[[2]string{"value/list", ""}].Data); size > undoBytes {
		t.Errorf("the history has %d bytes", size)
	}
	all := func(letter string) string {
		return strings.TrimSpace(strings.Repeat(strings.Repeat(letter, maxTitle)+" ", 200))
	}
	expectUndoing(t, l, all("c"), all("b"))
}

func TestAChangeTooLargeToUndoIsMadeAndSaysSo(t *testing.T) {
	db := new(store.DB)
	fill(t, db, nameFor("ann"), undoBytes/maxTitle, strings.Repeat("a", maxTitle))
	page := visit(t, db, "ann")
	page.Click(".toggle-all + label")
	page.ExpectCount(".undo:disabled, .notice", 0)
	page.Click(".clear-completed")
	page.ExpectCount(".todo-list li", 0)
	page.ExpectCount(".undo:disabled", 1)
	page.ExpectText(".notice", "That change was too large to undo.")
	add(page, "next")
	page.ExpectCount(".undo:disabled, .notice", 0)
}

func TestAnAddThatRunsAgainIsOneTodoAndOneStep(t *testing.T) {
	for writes := range 3 {
		t.Run(strconv.Itoa(writes)+" writes before the crash", func(t *testing.T) {
			s := new(storage)
			err := listIn(t, s.crashing(writes)).add(t.Context(), "a", "a")
			dbtest.Expect(t, errors.Is(err, errCrashed), writes < 2)
			l := s.list(t)
			addAll(t, l, "a", "b", "a")
			expectList(t, l, "a b")
			expectUndoing(t, l, "a", "")
		})
	}
}

func TestAnAddThatRunsAgainDoesNotBringBackADeletedTodo(t *testing.T) {
	l := new(storage).list(t)
	addAll(t, l, "a")
	for range 2 {
		dbtest.Must(t, l.edit(t.Context(), "a", titled("")))
	}
	addAll(t, l, "a")
	expectList(t, l, "")
	expectUndoing(t, l, "a", "")
}

func TestUndoMendsAChangeOrAnUndoThatWasCutShort(t *testing.T) {
	for writes := 1; writes <= 3; writes++ {
		s := new(storage)
		addAll(t, s.list(t), "a", "b", "c")
		dbtest.Expect(t, errors.Is(listIn(t, s.crashing(writes)).edit(t.Context(), "", titled("")), errCrashed), true)
		dbtest.Expect(t, errors.Is(listIn(t, s.crashing(writes-1)).undo(t.Context()), errCrashed), true)
		expectUndoing(t, s.list(t), "a b c", "a b", "a", "")
	}
}

func TestATitleOverTheLimitIsRefusedAndNotCut(t *testing.T) {
	ctx, longest := t.Context(), strings.Repeat("é", maxTitle)
	visit(t, new(store.DB), "ann").ExpectAttribute(".new-todo", "maxlength", strconv.Itoa(maxTitle))

	a := &app{list: new(storage).list(t)}
	dbtest.Expect(t, a.add(ctx, struct{ Title string }{longest + "x"}), errTooLong)
	dbtest.Must(t, a.add(ctx, struct{ Title string }{longest}))
	dbtest.Must(t, a.rename(ctx, a.list.todos.Get(ctx)[0]))
	a.draft.Set(ctx, longest+"x")
	dbtest.Expect(t, a.save(ctx), errTooLong)
	dbtest.Expect(t, a.draft.Peek(), longest+"x")
	expectList(t, a.list, longest)
}

func BenchmarkChangeAll(b *testing.B) {
	for name, change := range map[string]func(todo) todo{"toggle": marked(true), "clear": titled("")} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				db, err := open(filepath.Join(b.TempDir(), "todo.db"), "")
				dbtest.Must(b, err)
				fill(b, db, "list", 10_000, "a title")
				l, err := openList(b.Context(), db, "list")
				dbtest.Must(b, err)
				dbtest.Observe(b, l.todos.Get)
				b.StartTimer()
				dbtest.Must(b, l.edit(b.Context(), "", change))
				dbtest.Must(b, db.Close())
			}
		})
	}
}
