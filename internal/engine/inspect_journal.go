package engine

import (
	"path"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

// A journal hears every write of the process while any page is being inspected.
// It remembers what woke each reaction, and which values more than one page has to do with.
type journal struct {
	clock atomic.Uint64

	mu     sync.Mutex
	pages  int
	stop   func()
	causes recent[*store.Reaction, *change]
	usages recent[any, *usage] // by source
}

var writes journal

// An action is a store.Event.
type action struct {
	clock   uint64
	by      *inspector // nil if no inspected page's context was passed
	name    string
	err     error
	loaded  bool // a loader wrote it
	changes []*change
}

type change struct {
	store.Change
	action *action
	usage  *usage
}

// A usage is what has been seen of one value.
type usage struct {
	first  *inspector
	shared atomic.Bool
	// handedDown says that it holds a component's props or templ children.
	handedDown bool
	origin     seam.Origin
	// file and line are those of the first write by the app's own code.
	file string
	line int
}

// recent is a map that forgets what has not been used for long.
type recent[K comparable, V any] struct{ young, old map[K]V }

func (m *recent[K, V]) get(key K) V {
	if value, found := m.young[key]; found {
		return value
	}
	return m.old[key]
}

func (m *recent[K, V]) put(key K, value V) {
	if m.young == nil || len(m.young) >= 1<<14 {
		m.young, m.old = map[K]V{}, m.young
	}
	m.young[key] = value
}

func (j *journal) join() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.pages++; j.pages == 1 {
		j.stop = store.Trace(j.hear)
	}
}

func (j *journal) leave() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.pages--; j.pages == 0 {
		j.stop()
		j.causes, j.usages = recent[*store.Reaction, *change]{}, recent[any, *usage]{}
	}
}

func (j *journal) hear(e store.Event) {
	a := &action{clock: j.clock.Add(1), name: e.Action, err: e.Err}
	if in := Of(e.Context); in != nil {
		a.by, a.loaded = in.page.inspector, e.Context.Value(loadKey{}) != nil
	}
	durable := a.by != nil && isDurableWrite()
	origins := make([]seam.Origin, len(e.Changes))
	for at, traced := range e.Changes {
		origins[at] = storeAccess.Origin(traced)
	}
	j.mu.Lock()
	for at, traced := range e.Changes {
		c := &change{Change: traced, action: a, usage: j.usages.get(traced.Source)}
		if c.usage == nil {
			c.usage = &usage{first: a.by, handedDown: c.isHandedDown(), origin: origins[at]}
		}
		if a.by == nil || a.by != c.usage.first || durable || c.usage.origin.Durable {
			c.usage.shared.Store(true)
		}
		if c.usage.file == "" && c.byApp() && a.name != travelAction {
			c.usage.file, c.usage.line = c.File, c.Line
		}
		j.usages.put(c.Source, c.usage)
		for _, reaction := range c.Woke {
			j.causes.put(reaction, c)
		}
		if c.Woke = nil; !c.isHandedDown() {
			a.changes = append(a.changes, c)
		}
	}
	j.mu.Unlock()
	if a.by != nil && (len(a.changes) > 0 || a.name != "" || a.err != nil) {
		a.by.wrote(a)
	}
}

// takeCause returns the change that last woke a reaction of a page, if it is known.
func (j *journal) takeCause(reaction *store.Reaction, of *inspector) *change {
	j.mu.Lock()
	defer j.mu.Unlock()
	c := j.causes.get(reaction)
	delete(j.causes.young, reaction)
	delete(j.causes.old, reaction)
	if c != nil && c.action.by != of {
		c.usage.shared.Store(true)
	}
	return c
}

// firstWrite returns where the app first wrote a value, if that is known.
func (j *journal) firstWrite(source any) (file string, line int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if u := j.usages.get(source); u != nil {
		return u.file, u.line
	}
	return "", 0
}

func (j *journal) isHandedDown(source any) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	u := j.usages.get(source)
	return u != nil && u.handedDown
}

// moduleDir is where the framework's source was when it was compiled.
var moduleDir = func() string {
	_, file, _, _ := runtime.Caller(0)
	return path.Dir(path.Dir(path.Dir(file))) + "/"
}()

// within reports whether the change was written by the framework's code below a path.
func (c *change) within(prefix string) bool {
	return strings.HasPrefix(c.File, moduleDir+prefix) && !strings.HasSuffix(c.File, "_test.go")
}

func (c *change) byApp() bool {
	return c.File != "" && !c.within("component/") && !c.within("internal/") && !c.within("livewire/")
}

// isHandedDown reports whether the change is a parent giving its child props or templ children.
func (c *change) isHandedDown() bool {
	return c.within("internal/engine/definition.go") || c.within("internal/engine/instance.go")
}

func (c *change) asReason() reason {
	if _, children := c.New.(*templ.Component); children && c.isHandedDown() {
		return reason{text: "the template that fills it rendered"}
	}
	if c.isHandedDown() {
		return reason{"its props changed", c}
	}
	if c.action.name == travelAction {
		return reason{"the inspector stepped through the timeline", c}
	}
	return reason{"a value that it reads changed", c}
}

// isDurableWrite reports whether the write being traced only mirrors what a database holds.
func isDurableWrite() bool {
	var pcs [32]uintptr
	for frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])]); ; {
		frame, more := frames.Next()
		if strings.HasPrefix(frame.File, moduleDir+"store/durable") {
			return true
		}
		if !more || !strings.HasPrefix(frame.File, moduleDir+"store/") && !strings.HasPrefix(frame.File, moduleDir+"internal/engine/inspect") {
			return false
		}
	}
}
