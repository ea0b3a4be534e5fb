package guarantees

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

func TestAFailedHandlerIsAcknowledgedAndKeepsItsWrites(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.dial(showing(w.fragile(func(ctx context.Context) error {
			w.b.Update(ctx, func(n int) int { return n + 2 })
			_, err := even(w.b.Peek() - 1)
			return err
		})))
		for i, cause := range []string{"secret cause", "panic: secret cause"} {
			c.click(i, "button")
			w.expectFailure("event x-running: " + cause)
			want := fmt.Sprintf(`[%[1]d,%[1]d,1,3,"%[2]d",13,%[1]d,"failed",""]`, i+1, 2*i+2)
			if got := c.messages(); len(got) != 1 || got[0] != want {
				t.Errorf("got %q, want %s", got, want)
			}
		}
	})
}

func TestAFailedRenderKeepsTheLastDOM(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.fragile(increment(&w.b)))
		for _, odd := range []int{1, 3} {
			w.a.Set(ctx, odd)
			w.expectFailure("render x-running", "secret cause")
			w.ExpectText("p", "0")
		}
		w.Click("button")
		w.a.Set(ctx, 4)
		w.ExpectTexts("button, p", "1", "4")
	})
}

func TestABoundaryShowsItsFallbackUntilARetrySucceeds(t *testing.T) {
	inWorld(t, func(w *world) {
		w.a.Set(ctx, 1)
		w.open(w.guarded())
		w.expectFailure("secret cause")
		w.ExpectTexts("h1, button", "outside", "retry")
		w.Click(".retry")
		w.expectLog("setup inside", "render inside", "unmount inside")
		w.expectFailure("secret cause")
		w.a.Set(ctx, 2)
		w.Click(".retry")
		w.ExpectTexts("h1, .child, p", "outside", "inside:0", "2")
		w.a.Set(ctx, 3)
		w.ExpectTexts("h1, button", "outside", "retry")
	})
}

func TestMistakesAreNamed(t *testing.T) {
	var nested setup
	nested = func(context.Context) (templ.Component, error) { return running(nested), nil }
	var missing component.Context[*stage]
	for want, mistake := range map[string]setup{
		"views_templ.go:":            func(context.Context) (templ.Component, error) { return new(stage).writing(), nil },
		"nested more than 256 deep":  nested,
		"setup returned no view":     func(context.Context) (templ.Component, error) { return nil, nil },
		"Context[*guarantees.stage]": func(ctx context.Context) (templ.Component, error) { return missing.Get(ctx).list(), nil },
		"must stand directly":        func(context.Context) (templ.Component, error) { return component.Fill("a"), nil },
	} {
		t.Run(want, func(t *testing.T) {
			inWorld(t, func(w *world) {
				response := httptest.NewRecorder()
				w.live.Mount(templ.Handler(page(running(mistake)))).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
				if w.expectFailure(want); response.Code != 500 || strings.Contains(response.Body.String(), "<html") {
					t.Errorf("got %d %s", response.Code, response.Body)
				}
			})
		})
	}
}

func TestDevelopmentModeTeaches(t *testing.T) {
	for _, development := range []bool{true, false} {
		t.Run(fmt.Sprint(development), func(t *testing.T) {
			inWorld(t, func(w *world) {
				w.configure(development)
				nothing := func(context.Context, store.Readable[component.None]) (templ.Component, error) {
					return templ.NopComponent, nil
				}
				component.Define("x-twice", nothing)
				twice := component.Define("x-twice", nothing)
				w.numbers.Append(ctx, 1, 2)
				w.open(templ.Join(w.unkeyedLoop(), misplaced(), twice(component.None{}),
					running(func(ctx context.Context) (templ.Component, error) {
						w.a.Get(ctx)
						return templ.NopComponent, nil
					})))
				w.ExpectTexts("tbody > tr > td", "no tbody", "hosted")
				for _, lesson := range []string{
					"x-child: it is rendered in a loop with no key (views_templ.go:", "read in setup (failure_test.go:",
					"<tr> cannot stand in <table> here (at x-running > table)", "define it with component.Hostless()", "x-twice: this tag is defined twice",
				} {
					if strings.Contains(w.warnings.String(), lesson) != development {
						t.Errorf("looked for %q in:\n%s", lesson, &w.warnings)
					}
				}
			})
		})
	}
}

func TestDefineRefusesATagThatIsNoCustomElement(t *testing.T) {
	for _, tag := range []string{"counter", "X-Counter", "1-a", "font-face", "x-a><script", ""} {
		func() {
			defer func() {
				if problem := fmt.Sprint(recover()); !strings.Contains(problem, "has a hyphen") {
					t.Errorf("%q: %s", tag, problem)
				}
			}()
			component.Define(tag, func(context.Context, store.Readable[int]) (templ.Component, error) { return nil, nil })
		}()
	}
}
