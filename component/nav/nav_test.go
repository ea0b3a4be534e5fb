package nav_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// A setup returns its button's text and handler.
type setup func(ctx context.Context) (text func(context.Context) any, click on.Handler)

var button = component.Define("x-button", func(ctx context.Context, s store.Readable[setup]) (templ.Component, error) {
	text, click := s.Get(store.Untracked(ctx))(ctx)
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		fmt.Fprint(w, "<button")
		err := runtime.RenderAttributes(ctx, w, io.Discard, "button", on.Click(ctx, click))
		fmt.Fprint(w, ">", templ.EscapeString(fmt.Sprint(text(ctx))), "</button>")
		return err
	}), nil
})

func open(t *testing.T, path string, s setup) livetest.Page {
	t.Helper()
	live := livewire.New(livewire.Config{OnError: func(_ context.Context, f livewire.Failure) { t.Error(f.Err) }})
	return livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), button(s)))), path)
}

func TestAQueryTellsNothingFromItsFallback(t *testing.T) {
	page := open(t, "/?other=x", func(ctx context.Context) (func(context.Context) any, on.Handler) {
		sizes, writes := nav.Query(ctx, "size", []int{1}, nav.Pushing()), [][]int{{2, 3}, {}, {1}}
		return func(ctx context.Context) any { return sizes.Get(ctx) }, func(ctx context.Context) error {
			sizes.Set(ctx, writes[0])
			writes = writes[1:]
			return nil
		}
	})
	for _, want := range [][2]string{{"[2 3]", "&size=2&size=3"}, {"[]", "&size="}, {"[1]", ""}} {
		page.Click("button")
		page.ExpectText("button", want[0])
		page.ExpectURL("/?other=x" + want[1])
	}
	page.Back()
	page.ExpectText("button", "[]")
}

func TestWritesInOneHandlerAreOneEntryAndAFailedActionIsNone(t *testing.T) {
	page := open(t, "/", func(ctx context.Context) (func(context.Context) any, on.Handler) {
		a, b := nav.Query(ctx, "a", 0, nav.Pushing()), nav.Query(ctx, "b", 0, nav.Pushing())
		return func(ctx context.Context) any { return a.Get(ctx) + b.Get(ctx) }, func(ctx context.Context) error {
			a.Set(ctx, 1)
			b.Set(ctx, 2)
			_ = store.Action(ctx, "undone", func(ctx context.Context) error {
				a.Set(ctx, 9)
				return errors.New("never mind")
			})
			return nil
		}
	})
	page.Click("button")
	page.ExpectURL("/?a=1&b=2")
	page.Back()
	page.ExpectURL("/")
	page.ExpectText("button", "0")
}

func TestAddressesThatLeaveTheSiteOrRunScriptAreRefused(t *testing.T) {
	page := open(t, "/a/b", func(ctx context.Context) (func(context.Context) any, on.Handler) {
		address := nav.URL(ctx)
		return func(ctx context.Context) any { return new(address.Get(ctx)) }, func(ctx context.Context) error {
			script := []string{"javascript:alert(1)", "JavaScript:x", " javascript:x", "java\tscript:x", "data:text/html,x"}
			for _, bad := range script {
				if nav.Visit(ctx, bad) == nil {
					t.Errorf("Visit took %q", bad)
				}
			}
			for _, bad := range append(script, "http://localhost/", "//localhost", "///localhost", " //localhost", `/\localhost`, "%zz") {
				if nav.Push(ctx, bad) == nil || nav.Replace(ctx, bad) == nil {
					t.Errorf("Push or Replace took %q", bad)
				}
			}
			return nav.Push(ctx, "c%5Cd?next=//x")
		}
	})
	page.Click("button")
	page.ExpectURL("/a/c%5Cd?next=//x")
	page.ExpectText("button", "/a/c%5Cd?next=//x")
}

func TestACookieIsSetBeforeTheRedirect(t *testing.T) {
	page := livetest.Open(t, livewire.New(livewire.Config{}).Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		cookies := r.Header.Get("Cookie")
		templ.Handler(templ.Join(livewire.Script(), button(func(context.Context) (func(context.Context) any, on.Handler) {
			return func(context.Context) any { return cookies }, func(ctx context.Context) error {
				if nav.SetCookie(ctx, &http.Cookie{Name: "user", Value: "a\r\nSet-Cookie: b=c"}) == nil || nav.SetCookie(ctx, nil) == nil {
					t.Error("a cookie that is none was taken")
				}
				if err := nav.SetCookie(ctx, &http.Cookie{Name: "user", Value: "ada", Path: "/"}); err != nil {
					return err
				}
				return component.Redirect("/home")
			}
		}))).ServeHTTP(w, r)
	})), "/")
	page.Click("button")
	page.ExpectURL("/home")
	page.ExpectText("button", "user=ada")
}

func TestAQueryIsReadAsABrowserReadsIt(t *testing.T) {
	page := open(t, "/?other=a;b&q=100%", func(ctx context.Context) (func(context.Context) any, on.Handler) {
		q := nav.Query(ctx, "q", "")
		return func(ctx context.Context) any { return q.Get(ctx) }, func(ctx context.Context) error {
			q.Set(ctx, "50%25")
			return nil
		}
	})
	page.ExpectText("button", "100%")
	page.Click("button")
	page.ExpectText("button", "50%25")
	page.ExpectURL("/?other=a%3Bb&q=50%2525")
}
