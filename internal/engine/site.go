package engine

import (
	"context"
	"fmt"
	"io"
	"path"
	"runtime"
	"strings"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
)

// A site is a place in a template that places a child.
type site struct {
	pc     uintptr
	parser fragment.Parser
}

var sites sync.Map // by program counter

func (s *site) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{s.pc}).Next()
	return placeOf(frame)
}

func placeOf(frame runtime.Frame) string {
	return fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line)
}

// A call is a site together with the chain of templ calls that led to it.
type call struct {
	site  *site
	chain uint64
}

// enter is the stack frame at which a chain of templ calls starts.
//
//go:noinline
func enter(ctx context.Context, c templ.Component, w io.Writer) error { return c.Render(ctx, w) }

type entryProbe struct{ pc uintptr }

func (p *entryProbe) Render(context.Context, io.Writer) error {
	var pcs [1]uintptr
	runtime.Callers(2, pcs[:])
	p.pc = pcs[0]
	return nil
}

// entry is the return address that marks enter on a stack.
var entry = func() uintptr {
	var probe entryProbe
	_ = enter(context.Background(), &probe, nil)
	return probe.pc
}()

// caller identifies the call of the Render method that calls it.
func caller() call {
	// Unwinding costs by the stack frame, and most chains are short.
	var short [6]uintptr
	for pcs := short[:]; ; pcs = make([]uintptr, 4*len(pcs)) {
		n := runtime.Callers(3, pcs)
		var chain uint64
		found := false
		for _, pc := range pcs[:n] {
			if found = pc == entry; found {
				break
			}
			chain = (chain<<5|chain>>59)*0x9e3779b97f4a7c15 + uint64(pc)
		}
		if found || n < len(pcs) {
			s, known := sites.Load(pcs[0])
			if !known {
				s, _ = sites.LoadOrStore(pcs[0], &site{pc: pcs[0]})
			}
			return call{s.(*site), chain}
		}
	}
}

// appPlace is the nearest caller that is not the framework's own code.
func appPlace() (place string, direct bool) {
	const module = "github.com/wirelet/wirelet/"
	var pcs [32]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])])
	direct = true
	for {
		frame, more := frames.Next()
		name, _ := strings.CutPrefix(frame.Function, module)
		inStore := strings.HasPrefix(name, "store.") || strings.HasPrefix(name, "internal/") || strings.HasPrefix(name, "component.(*Loaded[")
		own := name != frame.Function && !strings.HasSuffix(frame.File, "_test.go") &&
			(inStore || strings.HasPrefix(name, "component"))
		if !own || !more {
			return placeOf(frame), direct
		}
		direct = direct && inStore
	}
}
