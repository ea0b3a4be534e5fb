package store

import (
	"fmt"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/seam"
)

// moduleDir is where Wirelet's source was when it was compiled.
var moduleDir = path.Dir(ownDir) + "/"

// isWirelets reports whether a frame is in one of Wirelet's packages. Its examples and tests count as apps.
func isWirelets(f runtime.Frame) bool {
	file, inModule := strings.CutPrefix(f.File, moduleDir)
	top, _, _ := strings.Cut(file, "/")
	return inModule && !strings.HasSuffix(file, "_test.go") && slices.Contains([]string{"store", "component", "internal", "livewire"}, top)
}

// runsAPage reports whether a frame of Wirelet's is where a page's own work begins. Whatever
// is above it, such as middleware, did not ask for what happens below.
func runsAPage(f runtime.Frame) bool {
	return strings.HasPrefix(f.File, moduleDir+"livewire/") || strings.HasSuffix(f.Function, "/engine.guard") ||
		strings.HasSuffix(f.Function, "/engine.(*Page).RunTasks")
}

// appFrame returns the innermost caller outside Wirelet's packages, if any, and the function of Wirelet's that it called.
func (p place) appFrame() (app runtime.Frame, called string) {
	for stack, more := runtime.CallersFrames(p), len(p) > 0; more; {
		var f runtime.Frame
		switch f, more = stack.Next(); {
		case isWirelets(f) && runsAPage(f):
			return runtime.Frame{}, ""
		case isWirelets(f):
			called = f.Function
		case !slices.ContainsFunc([]string{"runtime.", "internal/", "sync."}, func(prefix string) bool { return strings.HasPrefix(f.Function, prefix) }):
			return f, called
		}
	}
	return runtime.Frame{}, ""
}

var decoration = regexp.MustCompile(`^.*/|\[\.\.\.\]|[(*)]`)

func (p place) asOrigin() seam.Origin {
	f, called := p.appFrame()
	return seam.Origin{File: f.File, Line: f.Line, Maker: decoration.ReplaceAllString(called, "")}
}

// withOrigin returns the settings of a Value that is being made, with its place in development mode.
func (s *settings) withOrigin() *settings {
	if !seam.Development.Load() {
		return s
	}
	if s == plain.settings {
		s = new(settings)
	}
	s.origin = new(origin())
	return s
}

// privateType matches a Value of one of Wirelet's unexported types, or of nothing. A list is the app's, whatever holds its items.
var privateType = regexp.MustCompile(`^\*store\.Value\[(struct \{\}\]|\*?github\.com/wirelet/wirelet/(store|component|internal)[a-z/]*\.[a-z])`)

func originOf(c cell) seam.Origin {
	x, kind := c.base().traits(), fmt.Sprintf("%T", c)
	if _, inMap := x.keeper.(mapPart); inMap {
		return seam.Origin{}
	}
	if x.origin != nil {
		o := x.origin.asOrigin()
		o.Durable, o.Private = x.durable, strings.HasSuffix(kind, "[struct {}]")
		switch {
		case x.part == bookkeepingPart:
			o.Private, o.Name = true, x.name
		case x.part == errorPart:
			o.Role = "error of "
		case x.signal:
			o.Role = "invalidations of "
		}
		return o
	}
	private := privateType.MatchString(kind) && !strings.Contains(kind, ownPrefix+"listState") && !strings.Contains(kind, ownPrefix+"contents")
	if !private && kind != "*store.Value[uint64]" {
		return seam.Origin{}
	}
	// An async value keeps its answer, and counts its invalidations, in cells of its own.
	var o seam.Origin
	if owner := c.base().asyncReader(); owner != nil {
		o, private = owner.place.asOrigin(), true
		o.Name = owner.extra.name
	}
	o.Private = private
	return o
}

// asyncReader returns the status of an async value that is subscribed to n, or nil.
func (n *node) asyncReader() *derived {
	n.mu.Lock()
	defer n.mu.Unlock()
	for l := n.subs; l != nil; l = l.next {
		if d := l.observer.derived; d != nil && d.loading.Load() != nil {
			return d
		}
	}
	return nil
}

func (access) Origin(c Change) seam.Origin { return originOf(c.edits[0].cell) }

func (access) WrittenAt(c Change) (file string, line int) {
	f, _ := c.place.appFrame()
	return f.File, f.Line
}
