package main

import (
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

// The sample was written by this example at commit 52faf7d, for three visitors.
func openSample(t *testing.T) *store.DB {
	db, err := open(dbtest.Unpack(t, "testdata/version0.db.gz"), "")
	dbtest.Must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func TestAStoredListOpensWithItsOrderMarksAndPast(t *testing.T) {
	db := openSample(t)
	page := visit(t, db, "ann")
	page.ExpectTexts(titles, "honey", "bread", "jam")
	page.ExpectTexts(".completed label", "bread")
	add(page, "new")
	page.ExpectTexts(titles, "honey", "bread", "jam", "new")

	l, err := openList(t.Context(), db, nameFor("ann"))
	dbtest.Must(t, err)
	expectUndoing(t, l, "honey +bread jam", "honey bread jam", "<b>&é bread jam", "milk <b>&é bread jam",
		"milk +tea <b>&é bread jam", "milk tea <b>&é bread jam", "milk tea <b>&é bread", "milk tea <b>&é", "milk tea", "milk", "")

	emptied := visit(t, db, "cy")
	emptied.Click(".undo")
	emptied.ExpectTexts(titles, "gone")
}

func TestAStoredTitleOverTheLimitStaysWhole(t *testing.T) {
	page, long := visit(t, openSample(t), "bob"), strings.Repeat("long ", 1000)+"end"
	page.Click(".toggle")
	page.ExpectTexts(".completed label", long)
	page.DoubleClick(titles)
	page.ExpectText(".notice", "A new title can have at most 1000 characters.")
	page.Press(".edit", "Enter")
	page.ExpectCount(".edit", 0)
	page.ExpectTexts(titles, long)
}

type oneRecord struct {
	Todos []todo
	Past  [][]todo
}

func olderBuild(s *storage) *store.Durable[oneRecord] {
	return store.NewDurable(s.start(nil), "list", oneRecord{})
}

func storedInOneRecord(t *testing.T) *storage {
	s, todos := new(storage), []todo{{ID: "z", Title: "a"}, {ID: "y", Title: "b", Done: true}, {ID: "x", Title: "c"}}
	dbtest.Must(t, olderBuild(s).Set(t.Context(), oneRecord{todos, [][]todo{todos[:2]}}))
	return s
}

func TestAMoveThatCrashesAtAnyWriteIsFinishedByTheNext(t *testing.T) {
	for writes := range 6 {
		s := storedInOneRecord(t)
		_, err := openList(t.Context(), s.crashing(writes), "list")
		dbtest.Expect(t, errors.Is(err, errCrashed), writes < 5)
		l := s.list(t)
		expectList(t, l, "a +b c")
		dbtest.Expect(t, len(s.records), 4) // nothing is left of the first try
		expectUndoing(t, l, "a +b")
	}
}

func TestASlowMoveDoesNotUndoWhatTheUserHasDoneMeanwhile(t *testing.T) {
	for writes := range int32(5) {
		s := storedInOneRecord(t)
		var count atomic.Int32
		var meanwhile sync.Once
		slow := listIn(t, s.start(func() (err error) {
			if count.Add(1) > writes {
				meanwhile.Do(func() {
					var l list
					if l, err = openList(t.Context(), s.start(nil), "list"); err == nil {
						err = errors.Join(l.edit(t.Context(), "z", titled("")), l.edit(t.Context(), "x", marked(true)))
					}
				})
			}
			return err
		}))
		expectList(t, slow, "+b +c")
		expectList(t, s.list(t), "+b +c")
		dbtest.Expect(t, len(s.records), 3)
	}
}

func TestTabsThatOpenAStoredListAtOnceShareOneCopy(t *testing.T) {
	s := storedInOneRecord(t)
	db, lists := s.start(nil), make([]list, 8)
	var tabs sync.WaitGroup
	for i := range lists {
		tabs.Go(func() {
			var err error
			if lists[i], err = openList(t.Context(), db, "list"); err != nil {
				t.Error(err)
			}
		})
	}
	tabs.Wait()
	addAll(t, lists[0], "d")
	for _, l := range lists {
		expectList(t, l, "a +b c d")
	}
	dbtest.Expect(t, len(s.records), 5)
}

func TestAnOlderBuildAndThisOneSpoilNothingOfEachOther(t *testing.T) {
	ctx, s := t.Context(), new(storage)
	early, old := s.list(t), oneRecord{Todos: []todo{{ID: "z", Title: "a"}}}
	dbtest.Must(t, olderBuild(s).Set(ctx, old))
	if early.add(ctx, "b", "b") == nil {
		t.Error("a todo was added where no page will look for it")
	}
	expectList(t, s.list(t), "a")
	dbtest.Expect(t, errors.Is(olderBuild(s).Set(ctx, old), store.ErrUndecodable), true)
}
