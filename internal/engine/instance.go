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
	page       *Page
	kind       *Kind
	author     *Instance // whose template placed it
	region     *region
	ctx        *componentContext
	ctxStorage componentContext // what ctx points to, which saves an allocation
	lifetime   lifetime

	setup    func() (templ.Component, error) // nil once it has run
	view     templ.Component
	props    any
	children *store.Value[*templ.Component]
	hooks    *hooks
	link     *linkRoot // set if a link brought it

	// staleBefore is the first patch whose events are meant for the current props.
	staleBefore uint32
	depth       int32
	settingUp   atomic.Bool
	dropsHost   bool
	shadow      bool
	failed      bool // its setup has
}

type hooks struct {
	afterSetup    []func()
	unmount       []func()
	before, after []func(context.Context)
	attributes    []func(context.Context) templ.Attributer
	slots         map[string]context.Context // where each slot element of its shadow root stands
	tenant        *tenant                    // set if it is persistent
	updating      bool
}

func newInstance(r *region, kind *Kind) *Instance {
	in := &Instance{page: r.page, kind: kind, author: r.instance, region: r, shadow: kind.Shadow}
	if r.parent != nil {
		in.depth = r.parent.enclosing().depth + 1
	}
	in.begin(r.ctx)
	r.instance, r.ctx = in, in.ctx
	return in
}

// begin gives a new instance its context.
func (in *Instance) begin(values context.Context) {
	in.lifetime.values, in.lifetime.page = values, in.page.ctx
	in.ctxStorage = componentContext{Context: &in.lifetime, instance: in}
	in.ctx = &in.ctxStorage
	if link := in.page.mountingLink(); link != nil {
		link.adopt(in)
	}
}

// enclosing is the nearest component around a region, even if another's template placed the region.
func (r *region) enclosing() *Instance {
	for ; ; r = r.parent {
		if in, isInstance := r.body.(*Instance); isInstance {
			return in
		}
	}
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

func (in *Instance) ensureHooks() *hooks {
	if in.hooks == nil {
		in.hooks = new(hooks)
	}
	return in.hooks
}

// Schedule queues a task to run in turn with the page's other work, from any goroutine.
func (in *Instance) Schedule(task func()) {
	if in.ctx.Err() == nil {
		enqueue(in.page, &in.page.inbox.tasks, task)
	}
}

// Fail reports a watcher's error.
func (in *Instance) Fail(err error) { in.Report(PhaseWatch, err) }

// UntrackedRead warns of a read in setup, which will not be repeated when the value changes.
func (in *Instance) UntrackedRead() {
	if !in.settingUp.Load() || !in.page.settings.Development {
		return
	}
	if place, direct := appPlace(); direct {
		in.Warn("an observable is read in setup (" + place + "), which runs once, so a change to it shows nowhere: " +
			"read it in the view or in store.Computed, or say store.Untracked(ctx) if the first value is all you want")
	}
}

// Warn logs a warning for the developer, in development mode.
func (in *Instance) Warn(message string) {
	if in.page.settings.Development {
		in.page.env.Warn(in.Tag() + ": " + message)
	}
}

func (in *Instance) setUp() error {
	setup := in.setup
	in.setup, in.page.rendering.moreWork = nil, true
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
	if err != nil {
		return err
	}
	if in.view = view; in.hooks != nil {
		for _, f := range in.hooks.afterSetup {
			f()
		}
		in.hooks.afterSetup = nil
	}
	return nil
}

// placement says how the component is told apart from others that its author places.
func (in *Instance) placement() (keyed, looped bool) {
	for r := in.region; r != nil && (r == in.region || r.instance == in.author); r = r.parent {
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
		in.Warn("it is rendered in a loop with no key (" + in.region.site.String() + "), so its state stays at its position " +
			"when the list changes: use component.For, or wrap it in component.Key")
	}
}

// givenOtherProps drops the events made before the next patch, if the new props
// may mean that the component now shows a different item. A keyed child always
// shows the same item. So does a child outside a loop, if only its callbacks
// changed, if it is persistent, or if typing inside it caused the change.
func (in *Instance) givenOtherProps(dataChanged bool) {
	keyed, looped := in.placement()
	if keyed || !looped && (!dataChanged || in.kind.Persist || in.page.typingIn(in)) {
		return
	}
	in.page.markOutdated(in)
}

func (in *Instance) setChildren(children templ.Component) {
	if in.children == nil {
		if children == nil {
			return
		}
		in.children = new(store.Value[*templ.Component])
	}
	in.children.Set(in.ctx, &children)
	in.page.rendering.moreWork = true
}

func (in *Instance) unmount() {
	in.lifetime.end()
	if in.hooks == nil {
		return
	}
	callbacks := in.hooks.unmount
	in.hooks.unmount = nil
	for _, f := range slices.Backward(callbacks) {
		in.runCallback(PhaseUnmount, func(context.Context) { f() })
	}
}
