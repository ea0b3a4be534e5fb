package dom

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// What needs a browser is tested in e2e/components.

// inSetup runs f as a component's setup, on a page that never connects, and returns its error or panic.
func inSetup(t testing.TB, f func(context.Context) error) (err error) {
	t.Helper()
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.DiscardHandler))
	element := component.Define("x-test", func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
		return templ.NopComponent, f(ctx)
	})
	return element(component.None{}).Render(context.Background(), io.Discard)
}

func TestMistakesAreNamed(t *testing.T) {
	spread := func(templ.Attributer) error { return nil }
	for want, mistake := range map[string]func(context.Context) error{
		"dom.Focus needs a selector":             func(ctx context.Context) error { return Focus(ctx, "") },
		"emit cannot be sent":                    func(ctx context.Context) error { return Emit(ctx, "e", make(chan int)) },
		"needs the ctx of a component's setup":   func(context.Context) error { return Emit(context.Background(), "e", 1) },
		"dom.Properties was given a []int":       func(ctx context.Context) error { return spread(Properties(ctx, []int{1})) },
		"dom.Properties: json: unsupported type": func(ctx context.Context) error { return spread(Properties(ctx, make(chan int))) },
		`dom.ToggleClass was given "p" and "a b"`: func(ctx context.Context) error {
			return spread(ToggleClass(ctx, "p", "a b"))
		},
		`dom.ToggleAttribute was given ""`: func(ctx context.Context) error { return spread(ToggleAttribute(ctx, "", "hidden")) },
		`cannot load "data:text/javascript,"`: func(ctx context.Context) error {
			return Import(ctx, "data:text/javascript,").Call("f", nil)
		},
		"the argument of f cannot be sent": func(ctx context.Context) error { return Import(ctx, "/m.js").Call("f", make(chan int)) },
		"1024 calls are already waiting": func(ctx context.Context) (err error) {
			m := Import(ctx, "/m.js")
			for range maxWaiting + 1 {
				err = m.Call("f", nil)
			}
			return err
		},
	} {
		if err := inSetup(t, mistake); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAMalformedWindowReportChangesNothing(t *testing.T) {
	w := &window{size: store.New(Size{1, 2}), visible: store.New(true)}
	for _, report := range []string{"[-1,5,1]", "[5,1e9,1]", `{"width":5}`, `[5,"5",1]`, ""} {
		if err := w.hear([]byte(report)); err == nil || w.size.Peek() != (Size{1, 2}) || !w.visible.Peek() {
			t.Errorf("%s gave %v, %v and %v", report, err, w.size.Peek(), w.visible.Peek())
		}
	}
}

// Whatever a client sends, nothing panics, and a question is answered once at most.
func FuzzModuleMessages(f *testing.F) {
	for _, seed := range []string{
		`["id",1,2]`, `["id",-1,"thrown"]`, `["id",-1,{}]`, `["id",1,null,"f"]`, `["id",1,2,null]`, `["id"]`,
		`["id",-9223372036854775808]`, `["other",1,2,"f",5]`, `[null,null,null]`, `null`, `{}`, ``,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		answers := 0
		err := inSetup(t, func(ctx context.Context) error {
			m := &Module{instance: engine.Of(ctx), id: "id"}
			Expose(m, "f", func(_ context.Context, n int) (int, error) { return n, nil })
			err := Ask(m, "g", nil, func(context.Context, int, error) error { answers++; return nil })
			for range 2 {
				modules{"id": m}.hear(message)
			}
			return err
		})
		if err != nil || answers > 1 {
			t.Errorf("%d answers, and %v", answers, err)
		}
	})
}
