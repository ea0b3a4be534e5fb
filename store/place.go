package store

import (
	"fmt"
	"path"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/wirelet/wirelet/internal/seam"
)

// A place is the top of a call stack, which is cheap to note and slow to print.
type place []uintptr

const ownPrefix = "github.com/wirelet/wirelet/store."

// ownDir tells this package's frames from others. Their names cannot: a closure
// is named after the function it was inlined into.
var ownDir = func() string {
	_, file, _, _ := runtime.Caller(0)
	return path.Dir(file)
}()

func here() place { return callers(24) }

// origin is here for a constructor, whose caller is near and which keeps it.
// In development mode it reaches past any of Wirelet's functions that called that.
func origin() place {
	if seam.Development.Load() {
		return callers(12)
	}
	return callers(4)
}

func callers(depth int) place {
	p := make(place, depth)
	return p[:runtime.Callers(4, p)]
}

// frame returns the innermost caller outside this package and the runtime.
func (p place) frame() runtime.Frame {
	stack := runtime.CallersFrames(p)
	for {
		f, more := stack.Next()
		own := path.Dir(f.File) == ownDir && !strings.HasSuffix(f.File, "_test.go")
		if !own && !strings.HasPrefix(f.Function, "runtime.") && !strings.HasPrefix(f.Function, "internal/") {
			return f
		}
		if !more {
			return runtime.Frame{}
		}
	}
}

func (p place) String() string {
	f, _ := p.appFrame()
	if f.File == "" {
		f = p.frame()
	}
	if f.File == "" {
		return "unknown place"
	}
	return fmt.Sprintf("%s:%d", path.Base(f.File), f.Line)
}

// A panicError carries a panic away from the stack it happened on.
type panicError struct {
	in    string
	place string
	value any
	stack []byte
}

// caught wraps a recovered value. It must be called by the deferred function.
func caught(value any, in string) *panicError {
	if p, ok := value.(*panicError); ok {
		return p
	}
	return &panicError{in, here().String(), value, debug.Stack()}
}

func (p *panicError) Error() string {
	return fmt.Sprintf("store: panic in %s: %v (%s)", p.in, p.value, p.place)
}

func (p *panicError) Unwrap() error {
	err, _ := p.value.(error)
	return err
}

// Stack returns the stack on which the panic began.
func (p *panicError) Stack() []byte { return p.stack }
