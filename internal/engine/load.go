package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

// PhaseLoad is a loader's run.
const PhaseLoad Phase = "load"

// loads is the loaders of a page, and the events that wait for them.
type loads struct {
	mu  sync.Mutex // guards all, which other goroutines change
	all []*Load

	pending pendingEvents
}

// A Load is a loader that belongs to a component.
type Load struct {
	seam.Loader
	instance *Instance

	mu    sync.Mutex
	first chan error // nil once setup has stopped waiting

	shown uint64 // the last run whose answer the page's next patch has; it belongs to the page's turn
}

// A loadContext has the values of the context that Load was given, and ends at unmount.
type loadContext struct {
	context.Context
	values context.Context
}

type loadKey struct{}

func (c loadContext) Value(key any) any {
	if _, is := key.(loadKey); is {
		return true
	}
	return c.values.Value(key)
}

// CheckLoad returns a loader's name, or says why it cannot be started with that context and those options. by is the function that the app has called.
func CheckLoad(ctx context.Context, by, place string, options []store.Option) (name string, err error) {
	cc := componentContextOf(ctx)
	if cc == nil || cc.output != nil || !cc.instance.settingUp.Load() || ctx.Value(loadKey{}) != nil {
		return "", fmt.Errorf("%s (%s) is called outside a component's setup: call it once, in setup, "+
			"and to load again have the loader read an observable, or call Reload", by, place)
	}
	if name, err = seam.CheckLoadOptions(options); err != nil {
		return "", fmt.Errorf("%s (%s): %w", by, place, err)
	}
	return cmp.Or(name, "Load at "+place), nil
}

// StartLoad starts a loader that CheckLoad has passed, and waits for its first answer or for ctx to end.
func StartLoad(ctx context.Context, name string, load func(context.Context) (keep func(context.Context), err error)) (*Load, error) {
	in, first := Of(ctx), make(chan error, 1)
	l := &Load{instance: in, first: first}
	l.Loader = seam.NewLoader(seam.LoaderConfig{
		Context: loadContext{in.ctx, ctx}, Name: name, Load: load, Answered: l.answered,
		// One Invalidate can have thousands of pages mount a component, such as a new row.
		Limiter: &in.page.settings.reloads, UserWaits: in.page.rendering.mounting != nil || in.page.client.answering,
	})
	l.Start()
	in.page.addLoad(l)
	select {
	case err := <-first:
		return l, err
	case <-ctx.Done():
	case <-in.ctx.Done():
	}
	if l.takeFirst() == nil { // the answer has come after all
		return l, <-first
	}
	return l, cmp.Or(ctx.Err(), in.ctx.Err())
}

// CallerPlace is the file and line of the nearest caller that is not the framework's own code.
func CallerPlace() string {
	place, _ := appPlace()
	return place
}

func (l *Load) takeFirst() chan error {
	l.mu.Lock()
	defer l.mu.Unlock()
	first := l.first
	l.first = nil
	return first
}

// answered runs on the loader's goroutine, once its answer is in the store.
func (l *Load) answered(run uint64, err error) {
	in := l.instance
	_, decides := errors.AsType[*ResponseError](err)
	switch first := l.takeFirst(); {
	case first != nil:
		defer func() { first <- err }()
	case decides:
		in.failLate(err)
	case err != nil:
		in.FailLoad(err)
	}
	in.Schedule(func() {
		l.shown = max(l.shown, run)
		in.page.reviewPending()
	})
}

// FailLoad reports a loader's error.
func (in *Instance) FailLoad(err error) { in.Report(PhaseLoad, err) }

// addLoad keeps a Load until its component unmounts. A setup may call it from
// several goroutines, to have its first loads run side by side.
func (p *Page) addLoad(l *Load) {
	loads := p.ensureLoads()
	loads.mu.Lock()
	loads.all = append(loads.all, l)
	loads.mu.Unlock()
	context.AfterFunc(l.instance.ctx, func() {
		l.Stop()
		loads.mu.Lock()
		defer loads.mu.Unlock()
		loads.all = slices.DeleteFunc(loads.all, func(other *Load) bool { return other == l })
	})
}

func (p *Page) ensureLoads() *loads {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return ensure(&ensure(&p.extensions).loads)
}

// loads returns nil for a page that has never had a Load.
func (p *Page) loads() *loads {
	if p.extensions == nil {
		return nil
	}
	return p.extensions.loads
}
