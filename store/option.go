package store

import (
	"context"
	"fmt"
	"reflect"
	"time"

	"github.com/wirelet/wirelet/internal/equal"
	"github.com/wirelet/wirelet/internal/limiter"
)

// An Option adjusts a value or a watcher. Each constructor lists the options it
// takes, and panics at any other, or at one made for another type.
type Option struct {
	name  string
	suits target
	typ   reflect.Type // the type of value it was made for, if any
	apply func(*settings)
}

// A target is a set of things that options are given to.
type target uint

const (
	forValue target = 1 << iota
	forList
	forMap
	forComputed
	forAsync
	forWatch
	forAutorun
	forReaction

	forCompared = forValue | forMap | forComputed | forWatch
)

type settings struct {
	name      string
	equal     any // func(a, b T) bool
	depth     depth
	guard     any // func(T) (T, error)
	strict    bool
	durable   bool // it follows a Durable
	part      part
	origin    *place // where a Value was made, in development mode
	observed  func(context.Context)
	abandoned func() // follows the end of observed's context
	// signal marks a value that only counts invalidations. The async values that it wakes wait their turn in limiter, if it has one.
	signal  bool
	limiter *limiter.Limiter

	immediately, once  bool
	debounce, throttle time.Duration
	onError            func(error)
}

// A part is what a value is to a loader of a page.
type part uint8

const (
	noPart part = iota
	bookkeepingPart
	errorPart
)

type depth uint8

const (
	byDefault depth = iota
	byIdentity
	shallowly
	structurally
)

func configure[T any](constructor string, t target, options []Option) *settings {
	if len(options) == 0 {
		return plain.settings
	}
	s := new(settings)
	for _, o := range options {
		switch {
		case o.apply == nil:
			continue
		case o.suits&t == 0:
			panic(fmt.Errorf("store: %s does not take the option %s (%s)", constructor, o.name, here()))
		case o.typ != nil && o.typ != reflect.TypeFor[T]():
			panic(fmt.Errorf("store: %s of %v was given %s for %v (%s): the types must match",
				constructor, reflect.TypeFor[T](), o.name, o.typ, here()))
		}
		o.apply(s)
	}
	switch s.depth {
	case byIdentity:
		s.equal = equal.Identity[T]()
	case shallowly:
		s.equal = equal.Shallow[T]()
	case structurally:
		s.equal = func(a, b T) bool { return reflect.DeepEqual(a, b) }
	case byDefault:
	}
	return s
}

func equalUnder[T any](s *settings, a, b T) bool {
	if s.equal != nil {
		return s.equal.(func(a, b T) bool)(a, b)
	}
	return equal.Comparable(a, b)
}

// Named gives a name for error messages and traces.
func Named(name string) Option {
	return Option{name: "Named", suits: ^target(0), apply: func(s *settings) { s.name = name }}
}

// Identity is the equality option that compares with ==, and finds two slices or
// maps equal if they are the very same one. With no equality option, a type that
// == cannot compare is never equal.
func Identity() Option { return compare("Identity", byIdentity) }

// Shallow is the equality option that looks one level into a slice, array, map,
// struct or pointer to one of them, and compares what it finds by [Identity].
func Shallow() Option { return compare("Shallow", shallowly) }

// Structural is the equality option that compares with [reflect.DeepEqual].
func Structural() Option { return compare("Structural", structurally) }

func compare(name string, d depth) Option {
	return Option{name: name, suits: forCompared, apply: func(s *settings) { s.depth = d }}
}

// Equal is the equality option that compares with f, such as [time.Time.Equal].
func Equal[T any](f func(a, b T) bool) Option {
	if f == nil {
		panic("store: Equal needs a function")
	}
	return Option{"Equal", forCompared, reflect.TypeFor[T](), func(s *settings) { s.equal, s.depth = f, byDefault }}
}

// Guard passes each write through f, which returns the value to store, or an
// error to reject the write. A rejected write changes nothing and fails the
// action it is in; [TrySet] returns the error. The initial value is not checked.
// Several guards run in the order given.
func Guard[T any](f func(T) (T, error)) Option {
	if f == nil {
		panic("store: Guard needs a function")
	}
	return Option{"Guard", forValue | forMap, reflect.TypeFor[T](), func(s *settings) {
		earlier := &settings{guard: s.guard}
		s.guard = func(value T) (T, error) {
			value, err := guarded(earlier, value)
			if err != nil {
				return value, err
			}
			return f(value)
		}
	}}
}

// Strict makes a write panic unless it is inside an [Action] that has a name, or the setter of a [Lens].
func Strict() Option {
	return Option{name: "Strict", suits: forValue | forList | forMap, apply: func(s *settings) { s.strict = true }}
}
