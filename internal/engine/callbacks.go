package engine

import (
	"context"
	"slices"
)

// callbacks is the lifecycle callbacks that are due after a round of renders.
type callbacks struct {
	mounts  []mountCallback // they wait until a browser has attached
	updated []*Instance     // the components whose after-update callbacks are due
}

type mountCallback struct {
	instance *Instance
	run      func(context.Context)
}

// OnMount has f run once the component is in a browser.
func (in *Instance) OnMount(f func(context.Context)) {
	if l := in.Link(); l != nil {
		l.AtCommit(func() { in.OnMount(f) })
		return
	}
	due := ensure(&in.page.callbacks)
	due.mounts = append(due.mounts, mountCallback{in, f})
}

// AfterSetup has f run as the last step of the setup that is running. At any other time it does nothing.
func (in *Instance) AfterSetup(f func()) {
	if in.SettingUp() {
		in.ensureHooks().afterSetup = append(in.ensureHooks().afterSetup, f)
	}
}

// OnUnmount has f run when the component goes.
func (in *Instance) OnUnmount(f func()) {
	in.ensureHooks().unmount = append(in.ensureHooks().unmount, f)
}

// BeforeUpdate has f run before any part of the component renders again.
func (in *Instance) BeforeUpdate(f func(context.Context)) {
	in.ensureHooks().before = append(in.ensureHooks().before, f)
}

// AfterUpdate has f run after it and its children have.
func (in *Instance) AfterUpdate(f func(context.Context)) {
	in.ensureHooks().after = append(in.ensureHooks().after, f)
}

// updating runs the before-update callbacks, once in a round.
func (in *Instance) updating() {
	h := in.hooks
	if h == nil || h.updating || len(h.before)+len(h.after) == 0 {
		return
	}
	h.updating = true
	due := ensure(&in.page.callbacks)
	due.updated = append(due.updated, in)
	for _, f := range h.before {
		in.runCallback(PhaseUpdate, f)
	}
}

func (in *Instance) runCallback(phase Phase, f func(context.Context)) {
	in.page.rendering.moreWork = true
	if in.page.settings.Development {
		defer in.Time(func() string { return "its " + string(phase) + " callback" })()
	}
	in.Guard(phase, func() error { f(in.ctx); return nil })
}

// runCallbacks runs the mount and after-update callbacks that are due after a round of renders.
func (p *Page) runCallbacks() {
	due := p.callbacks
	if due == nil {
		return
	}
	updated := due.updated
	due.updated = nil
	for _, in := range slices.Backward(updated) {
		in.hooks.updating = false
		for _, f := range in.hooks.after {
			if in.ctx.Err() == nil {
				in.runCallback(PhaseUpdate, f)
			}
		}
	}
	if !p.client.attached {
		due.mounts = slices.DeleteFunc(due.mounts, func(m mountCallback) bool { return m.instance.ctx.Err() != nil })
		return
	}
	if p.mountingLink() != nil { // they are the shown page's
		return
	}
	mounts := due.mounts
	due.mounts = nil
	for _, m := range mounts {
		if m.instance.ctx.Err() == nil {
			m.instance.runCallback(PhaseMount, m.run)
		}
	}
}
