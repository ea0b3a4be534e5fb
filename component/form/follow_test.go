package form_test

import (
	"context"
	"io"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

type memo struct {
	Title, Body string
	Tags        []string // so that == cannot compare it, and every write wakes the form
	Version     int      `form:"-"`
}

// following opens a form that follows the value that it returns.
func following(t *testing.T, save func(context.Context, *store.Value[memo], memo) error) (livetest.Page, *store.Value[memo]) {
	stored := store.New(memo{Title: "first", Body: "first"})
	element := component.New("memo-form", func(ctx context.Context, _ component.None) (templ.Component, error) {
		f := form.Follow(ctx, stored, nil)
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			return templ.Join(
				tag("form", f.Submit(ctx, func(ctx context.Context, m memo) error { return save(ctx, stored, m) })),
				tag("input id=title", f.Field(ctx, "title")), tag("input id=body", f.Field(ctx, "body")), f.Message(""),
				templ.Raw(`<button type="reset"></button></form><h1>`+stored.Get(ctx).Body+`</h1>`)).Render(ctx, w)
		}), nil
	})
	live := livewire.New(livewire.Config{OnError: func(_ context.Context, failure livewire.Failure) { t.Error(failure.Err) }})
	return livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), element(component.None{})))), "/"), stored
}

// change has another user store a memo, and waits until the page has rendered after that.
func change(t *testing.T, page livetest.Page, stored *store.Value[memo], text string) {
	stored.Set(t.Context(), memo{Title: text, Body: text})
	page.ExpectText("h1", text)
}

func TestAFollowingFormTakesChangesOnlyWhileItIsClean(t *testing.T) {
	page, stored := following(t, nil)
	page.ExpectValue("#title", "first")
	change(t, page, stored, "second")
	page.ExpectValue("#title", "second")
	page.ExpectCount("[data-dirty]", 0)

	page.Fill("#title", "mine")
	page.Settle()
	change(t, page, stored, "third")
	page.ExpectValue("#title", "mine")
	page.ExpectValue("#body", "second")
	page.Click("[type=reset]")
	page.ExpectValue("#title", "third")

	page.Fill("#title", "mine")
	page.Settle()
	change(t, page, stored, "fourth")
	page.Fill("#title", "third")
	page.ExpectValue("#body", "fourth")
}

func TestASavedFormDoesNotGoBackToWhatItReplaced(t *testing.T) {
	page, stored := following(t, func(context.Context, *store.Value[memo], memo) error { return nil }) // the source lags
	page.Fill("#title", "mine")
	page.Settle()
	change(t, page, stored, "theirs")
	page.Submit("form")
	page.ExpectCount("[data-dirty]", 0)
	page.ExpectValue("#title", "mine")
	change(t, page, stored, "caught up")
	page.ExpectValue("#title", "caught up")
}

func TestTypingOnWhileASaveComesBackIsNoConflict(t *testing.T) {
	submitted := make(chan memo, 1)
	page, stored := following(t, func(_ context.Context, _ *store.Value[memo], m memo) error { submitted <- m; return nil })
	page.Fill("#body", "saved")
	page.Submit("form")
	echo := <-submitted
	page.Fill("#title", "typed on")
	page.Settle()
	echo.Version++
	stored.Set(t.Context(), echo)
	page.ExpectText("h1", "saved")
	page.Submit("form")
	if m := <-submitted; m.Title != "typed on" || m.Body != "saved" || m.Version != 1 {
		t.Errorf("the second submit has %+v", m)
	}
}

func TestWhatWasOnItsWayKeepsTheVersionThatItsUserSaw(t *testing.T) {
	for name, edit := range map[string]string{"an edit and a submit": "mine", "a submit alone": "first"} {
		t.Run(name, func(t *testing.T) {
			submitted := make(chan memo, 1)
			page, stored := following(t, func(_ context.Context, _ *store.Value[memo], m memo) error {
				submitted <- m
				return form.Errors{"": "A conflict."}
			})
			page.Cut()
			if edit != "first" {
				page.Fill("#title", edit)
			}
			page.Submit("form")
			stored.Set(t.Context(), memo{Title: "first", Body: "theirs", Version: 1})
			page.Resume()
			page.Settle()
			if m := <-submitted; m.Title != edit || m.Body != "first" || m.Version != 0 {
				t.Errorf("the handler got %+v", m)
			}
			page.Click("[type=reset]")
			page.ExpectValue("#body", "theirs")
		})
	}
}

func TestHiddenFieldsFollowAtAnyDepthAndWhateverElseARecordHolds(t *testing.T) {
	type note struct {
		Text    string
		Version int `form:"-"`
	}
	type record struct {
		Lines []note
		Meta  *note
		check func()
	}
	version := func(n int) record { return record{Lines: []note{{"a", n}}, Meta: &note{"b", n}, check: func() {}} }
	stored := store.New(version(1))
	page := openForm(t, func(ctx context.Context) *form.Form[record] { return form.Follow(ctx, stored, nil) },
		func(ctx context.Context, f *form.Form[record]) []templ.Component {
			return []templ.Component{tag("input id=line", f.Field(ctx, "lines[0].text")), tag("input id=meta", f.Field(ctx, "meta.text"))}
		})
	page.Fill("#line", "A")
	page.Fill("#meta", "B")
	page.Settle()
	stored.Set(t.Context(), version(2))
	page.Submit("form")
	page.ExpectText("output", `{"Lines":[{"Text":"A","Version":2}],"Meta":{"Text":"B","Version":2}}`)
	if now := stored.Peek(); now.Lines[0].Text != "a" || now.Meta.Text != "b" {
		t.Errorf("the source has become %+v, %+v", now.Lines, now.Meta)
	}
}

func TestASavedFormShowsWhatItsHandlerStored(t *testing.T) {
	page, _ := following(t, func(ctx context.Context, stored *store.Value[memo], m memo) error {
		stored.Set(ctx, memo{Title: m.Title + "!"})
		return nil
	})
	page.Fill("#title", "mine")
	page.Submit("form")
	page.ExpectValue("#title", "mine!")
}

func TestAnEqualValueLeavesAFollowingFormItsErrors(t *testing.T) {
	page, _ := following(t, func(ctx context.Context, stored *store.Value[memo], _ memo) error {
		stored.Set(ctx, stored.Peek())
		return form.Errors{"": "Not today."}
	})
	page.Submit("form")
	page.ExpectText("[data-error]", "Not today.")
}
