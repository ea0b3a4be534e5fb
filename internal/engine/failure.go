package engine

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"

	"github.com/wirelet/wirelet/internal/wire"
)

// A Phase is what a component was doing.
type Phase string

// The phases.
const (
	PhaseSetup      Phase = "setup"
	PhaseRender     Phase = "render"
	PhaseEvent      Phase = "event"
	PhaseMount      Phase = "mount"
	PhaseUpdate     Phase = "update"
	PhaseUnmount    Phase = "unmount"
	PhaseWatch      Phase = "watch"
	PhaseBackground Phase = "background"
)

// A Failure is an error with its place.
type Failure struct {
	Phase Phase
	Tag   string
	Err   error
}

// A ResponseError decides a page's response: a status, or a redirect.
type ResponseError struct {
	Status   int
	Location string
}

func (r *ResponseError) Error() string {
	if r.Location != "" {
		return fmt.Sprintf("redirect to %q", r.Location)
	}
	return fmt.Sprintf("%d %s", r.Status, http.StatusText(r.Status))
}

// CheckTarget refuses an address that a browser would run, or read otherwise than Go does.
func CheckTarget(address string) error {
	target, err := url.Parse(address)
	if err != nil {
		return err
	}
	if address != strings.TrimSpace(address) || target.Scheme != "" && target.Scheme != "http" && target.Scheme != "https" {
		return fmt.Errorf("cannot go to %q: only http, https and relative addresses are allowed", address)
	}
	return nil
}

// An InvalidError is about what the user entered, and its text is for the user.
type InvalidError struct{ Err error }

func (i InvalidError) Error() string { return i.Err.Error() }
func (i InvalidError) Unwrap() error { return i.Err }

type setupError struct{ error }

// A panicError is a recovered panic.
type panicError struct {
	value any
	stack []byte
}

func (p *panicError) Error() string { return fmt.Sprintf("panic: %v\n\n%s", p.value, p.stack) }

func (p *panicError) Unwrap() error {
	err, _ := p.value.(error)
	return err
}

// guard runs the app's code, and turns a panic into an error.
func guard(f func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &panicError{value, debug.Stack()}
		}
	}()
	return f()
}

// Guard runs the app's code, and reports its error or panic. It may be called from any goroutine.
func (in *Instance) Guard(phase Phase, f func() error) {
	if err := guard(f); err != nil && !in.redirected(err) {
		in.Report(phase, err)
	}
}

// Report hands an error to the page's environment. It may be called from any goroutine.
func (in *Instance) Report(phase Phase, err error) { in.reportAs(in.Tag(), phase, err) }

func (in *Instance) reportAs(tag string, phase Phase, err error) {
	// Work that stops because its component has gone has not failed.
	if ended := in.ctx.Err(); ended == nil || !errors.Is(err, ended) {
		in.page.report(in.ctx, Failure{phase, tag, err})
	}
}

// report passes on a failure. What a client sent amiss is only a refusal, so that it cannot flood the app's errors.
func (p *Page) report(ctx context.Context, f Failure) {
	if errors.Is(f.Err, wire.ErrMalformed) {
		p.env.Refuse("an event does not carry what its handler takes", "tag", f.Tag, "error", f.Err)
	} else {
		p.env.Report(ctx, f)
	}
}

// redirected redirects the browser if err asks for that, and reports whether it did.
func (in *Instance) redirected(err error) bool {
	response, is := errors.AsType[*ResponseError](err)
	if !is || response.Location == "" {
		return false
	}
	return in.PageCommand(wire.NavLoad, response.Location) == nil
}

func (p *Page) failRegion(r *region, err error) {
	in, phase := r.instance, PhaseRender
	if setup, is := err.(setupError); is { //nolint:errorlint // only this region's own
		phase, err = PhaseSetup, setup.error
	}
	m := p.rendering.mounting
	if _, decides := errors.AsType[*ResponseError](err); decides && m != nil {
		m.failure = err
		return
	}
	if in.redirected(err) || errors.Is(err, errAnswered) {
		return
	}
	_, reported := errors.AsType[reportedError](err)
	if l := in.Link(); !reported && p.ctx.Err() == nil && (l == nil || l.state.Load() != linkDropped) {
		p.env.Report(in.ctx, Failure{phase, in.Tag(), err})
	}
	switch {
	case p.catch(r, err):
	case m == nil:
		in.showErrorPage(err)
	case m.failure == nil:
		m.failure = fmt.Errorf("%s: %w", in.Tag(), err)
	}
}

func (p *Page) warn(r *region, message string) {
	if r.site != nil && r.site.pc != 0 {
		message += " in the block at " + r.site.String()
	}
	r.instance.Warn(message)
}
