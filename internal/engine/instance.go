package engine

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/store"
)

// An Instance is a mounted component. It is the body of the region that holds
// its host element, whose children are its view and, with a shadow root, its slot.
type Instance struct {
	page     *Page
	kind     *Kind
	author   *Instance // whose template placed it
	host     *region
	ctx      *frame
	frame    frame
	lifetime lifetime

	setup    func() (templ.Component, error) // nil once it has run
	view     templ.Component
	props    any
	children *store.Value[*templ.Component]
	hooks    *hooks

	// staleBefore is the first patch whose events are meant for the current props.
	staleBefore uint32
	depth       int32
	settingUp   atomic.Bool
	dropsHost   bool
	shadow      bool
}

type hooks struct {
	unmount       []func()
	before, after []func(context.Context)
	attributes    []func(context.Context) templ.Attributer
	slots         map[string]context.Context // where each slot element of its shadow root stands
	updating      bool
}

type mount struct {
	instance *Instance
	run      func(context.Context)
}

func newInstance(r *region, kind *Kind) *Instance {
	in := &Instance{page: r.page, kind: kind, author: r.instance, host: r, shadow: kind.Shadow}
	if r.parent != nil {
		in.depth = r.parent.enclosing().depth + 1
	}
	in.lifetime.values, in.lifetime.page = r.ctx, r.page.ctx
	in.frame = frame{Context: &in.lifetime, instance: in}
	in.ctx = &in.frame
	r.instance, r.ctx = in, in.ctx
	return in
}

// enclosing is the nearest component around a region, whoever's template that is.
func (r *region) enclosing() *Instance {
	for ; ; r = r.parent {
		if in, isHost := r.body.(*Instance); isHost {
			return in
		}
	}
}

// Of returns the component that ctx belongs to, or nil.
func Of(ctx context.Context) *Instance {
	if f := frameOf(ctx); f != nil {
		return f.instance
	}
	return nil
}

// Must is like Of for a function, named by what, that needs a component and
// must not be called by a render. It panics with the way to mend the call.
func Must(ctx context.Context, what string) *Instance {
	f := frameOf(ctx)
	if f == nil || f.sheet != nil {
		place, _ := appPlace()
		panic(fmt.Sprintf("%s (%s) needs the ctx of a component's setup or handler: a render runs many times, "+
			"and code outside a component has no page", what, place))
	}
	return f.instance
}

// Page is the page that the component is on.
func (in *Instance) Page() *Page { return in.page }

// Context is the component's own context. It ends at unmount.
func (in *Instance) Context() context.Context { return in.ctx }

// Tag is the component's tag or, for one of the framework's, its author's.
func (in *Instance) Tag() string {
	for in.kind.Internal && in.author != nil {
		in = in.author
	}
	return in.kind.Tag
}

func (in *Instance) hooked() *hooks {
	if in.hooks == nil {
		in.hooks = new(hooks)
	}
	return in.hooks
}

// OnMount has f run once the component is in a browser.
func (in *Instance) OnMount(f func(context.Context)) {
	r := in.page.extras()
	r.mounts = append(r.mounts, mount{in, f})
}

// OnUnmount has f run when the component goes.
func (in *Instance) OnUnmount(f func()) { in.hooked().unmount = append(in.hooked().unmount, f) }

// BeforeUpdate has f run before any part of the component renders again.
func (in *Instance) BeforeUpdate(f func(context.Context)) {
	in.hooked().before = append(in.hooked().before, f)
}

// AfterUpdate has f run after it and its children have.
func (in *Instance) AfterUpdate(f func(context.Context)) {
	in.hooked().after = append(in.hooked().after, f)
}

// Schedule queues a task to run in turn with the page's other work, from any goroutine.
func (in *Instance) Schedule(task func()) {
	if in.ctx.Err() == nil {
		enqueue(in.page, &in.page.tasks, task)
	}
}

// Fail reports a watcher's error.
func (in *Instance) Fail(err error) { in.Report(PhaseWatch, err) }

// UntrackedRead warns of a read in setup, which looks live and is not.
func (in *Instance) UntrackedRead() {
	if !in.settingUp.Load() || !in.page.settings.Development {
		return
	}
	if place, direct := appPlace(); direct {
		in.Warn("an observable is read in setup (" + place + "), which runs once, so a change to it shows nowhere: " +
			"read it in the view or in store.Computed, or say store.Untracked(ctx) if the first value is all you want")
	}
}

// Warn teaches the developer, in development mode.
func (in *Instance) Warn(message string) {
	if in.page.settings.Development {
		in.page.host.Warn(in.Tag() + ": " + message)
	}
}

func (in *Instance) setUp() error {
	setup := in.setup
	in.setup, in.page.again = nil, true
	if limit := in.page.settings.MaxDepth; int(in.depth) >= limit {
		return fmt.Errorf("components are nested more than %d deep: end the recursion, or raise Limits.Depth", limit)
	}
	if clash := in.kind.Clash.Load(); clash != nil {
		in.Warn(*clash)
	}
	in.warnOfLoop()
	in.settingUp.Store(true)
	defer in.settingUp.Store(false)
	view, err := setup()
	if err == nil {
		in.view = view
	}
	return err
}

// placement says how the component is told from others that its author places.
func (in *Instance) placement() (keyed, looped bool) {
	for r := in.host; r != nil && (r == in.host || r.instance == in.author); r = r.parent {
		if r.keyed || r.looped {
			return r.keyed, r.looped
		}
		if _, isView := r.body.(view); isView {
			break
		}
	}
	return false, false
}

func (in *Instance) warnOfLoop() {
	if !in.page.settings.Development || in.kind.Internal {
		return
	}
	if _, looped := in.placement(); looped {
		in.Warn("it is rendered in a loop with no key (" + in.host.site.String() + "), so its state stays with its turn " +
			"when the list changes: use component.For, or wrap it in component.Key")
	}
}

// givenOtherProps notes that events made before the next patch may be meant for
// another row. A keyed child is the same row whatever its props. A single one
// is too when only its callbacks changed, or when typing in it changed them.
func (in *Instance) givenOtherProps(dataChanged bool) {
	keyed, looped := in.placement()
	if keyed || !looped && (!dataChanged || in.page.typingIn(in)) {
		return
	}
	in.page.outdate(in)
}

func (in *Instance) setChildren(children templ.Component) {
	if in.children == nil {
		if children == nil {
			return
		}
		in.children = new(store.Value[*templ.Component])
	}
	in.children.Set(in.ctx, &children)
	in.page.again = true
}

// updating runs the before-update callbacks, once in a round.
func (in *Instance) updating() {
	h := in.hooks
	if h == nil || h.updating || len(h.before)+len(h.after) == 0 {
		return
	}
	h.updating = true
	r := in.page.extras()
	r.updated = append(r.updated, in)
	for _, f := range h.before {
		in.call(PhaseUpdate, f)
	}
}

func (in *Instance) call(phase Phase, f func(context.Context)) {
	in.page.again = true
	in.Guard(phase, func() error { f(in.ctx); return nil })
}

// runCallbacks runs the mount and after-update callbacks that a round has earned.
func (p *Page) runCallbacks() {
	r := p.rare
	if r == nil {
		return
	}
	updated := r.updated
	r.updated = nil
	for _, in := range slices.Backward(updated) {
		in.hooks.updating = false
		for _, f := range in.hooks.after {
			if in.ctx.Err() == nil {
				in.call(PhaseUpdate, f)
			}
		}
	}
	if !p.attached {
		r.mounts = slices.DeleteFunc(r.mounts, func(m mount) bool { return m.instance.ctx.Err() != nil })
		return
	}
	mounts := r.mounts
	r.mounts = nil
	for _, m := range mounts {
		if m.instance.ctx.Err() == nil {
			m.instance.call(PhaseMount, m.run)
		}
	}
}

func (in *Instance) unmount() {
	in.lifetime.end()
	if in.hooks == nil {
		return
	}
	callbacks := in.hooks.unmount
	in.hooks.unmount = nil
	for _, f := range slices.Backward(callbacks) {
		in.call(PhaseUnmount, func(context.Context) { f() })
	}
}
