package guarantees

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

func (w *world) alive(ctx context.Context) (templ.Component, error) {
	component.OnMount(ctx, func(context.Context) { panic("a behaviour fails") })
	component.OnMount(ctx, func(context.Context) { w.note("mount") })
	component.OnUnmount(ctx, func() { w.note("unmount " + context.Cause(ctx).Error()) })
	component.BeforeUpdate(ctx, func(context.Context) { w.note("before") })
	component.AfterUpdate(ctx, func(context.Context) { w.note("after") })
	store.Watch(ctx, w.text.Get, func(context.Context, string, string) { w.note("watch") })
	return w.sums(), nil
}

// untilB shows content while b is zero.
func (w *world) untilB(content templ.Component) templ.Component {
	return showing(templ.ComponentFunc(func(ctx context.Context, out io.Writer) error {
		if w.b.Get(ctx) != 0 {
			return nil
		}
		return content.Render(ctx, out)
	}))
}

func TestCallbacksFollowAComponentsLife(t *testing.T) {
	inWorld(t, func(w *world) {
		w.openPage(w.untilB(running(w.alive)))
		w.expectLog("0", "mount")
		w.expectFailure("mount x-running: panic: a behaviour fails")
		w.a.Set(ctx, 1)
		w.expectLog("before", "1", "after")
		w.text.Set(ctx, "x")
		w.expectLog("watch")
		w.Cut()
		w.Resume()
		w.b.Set(ctx, 1)
		w.expectLog("unmount context canceled")
		w.text.Set(ctx, "y")
		w.expectLog()
	})
}

func TestAPageThatNeverConnectsIsNeverMounted(t *testing.T) {
	inWorld(t, func(w *world) {
		w.live.Mount(templ.Handler(page(running(w.alive)))).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil))
		time.Sleep(time.Minute)
		if got := w.noted(); !slices.Equal(got, []string{"0", "unmount context canceled"}) {
			t.Errorf("got %q", got)
		}
	})
}

func TestBackgroundWorkEndsAtUnmount(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.untilB(running(func(ctx context.Context) (templ.Component, error) {
			component.Go(ctx, func(ctx context.Context) error {
				<-ctx.Done()
				w.note("cancelled")
				return ctx.Err()
			})
			component.Every(ctx, time.Second, func(ctx context.Context) error {
				if w.a.Update(ctx, func(n int) int { return n + 1 }); w.a.Peek() == 2 {
					panic("one tick fails")
				}
				return nil
			})
			return templ.NopComponent, nil
		})))
		time.Sleep(3500 * time.Millisecond)
		w.expectFailure("background x-running: panic: one tick fails")
		w.b.Set(ctx, 1)
		time.Sleep(time.Minute)
		if w.expectLog("cancelled"); w.a.Peek() != 3 || len(w.failures.noted()) > 0 {
			t.Errorf("%d ticks, or the cancellation was reported", w.a.Peek())
		}
	})
}

func TestAProviderStartsOnFirstUseAndEndsAtUnmount(t *testing.T) {
	inWorld(t, func(w *world) {
		var shared component.Context[string]
		provider := shared.Provide(func(ctx context.Context) string {
			w.note("start")
			component.OnUnmount(ctx, func() { w.note("end") })
			return "value"
		})
		reader := showing(templ.ComponentFunc(func(ctx context.Context, _ io.Writer) error {
			if w.a.Get(ctx) > 0 {
				w.note(shared.Get(ctx))
			}
			return nil
		}))
		w.openPage(w.untilB(templ.ComponentFunc(func(ctx context.Context, out io.Writer) error {
			if _, found := shared.Lookup(ctx); found {
				return errors.New("found outside its provider")
			}
			return provider.Render(templ.WithChildren(ctx, templ.Join(reader, reader)), out)
		})))
		w.expectLog()
		w.a.Set(ctx, 1)
		w.expectLog("start", "value", "value")
		w.b.Set(ctx, 1)
		w.expectLog("end")
	})
}

func TestAPageRunsOneThingAtATime(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(running(func(ctx context.Context) (templ.Component, error) {
			store.Watch(ctx, w.text.Get, func(context.Context, string, string) { w.note("watch") })
			return w.fragile(func(context.Context) error {
				time.Sleep(time.Second)
				w.note("handler")
				return nil
			}), nil
		}))
		w.Click("button")
		synctest.Wait()
		w.text.Set(ctx, "x")
		w.expectLog("handler", "watch")
	})
}
