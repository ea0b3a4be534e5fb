package store

import (
	"context"
	"runtime"
	"sync"
	"weak"
)

// A registry lets all who ask for one key share one object, for as long as any
// of them needs it.
//
// Counting observers would not be enough: a render has read before it
// subscribes, and an unobserved computed value remembers what it read. Both
// point to the object, so the garbage collector does the counting.
type registry[K comparable, V any] struct {
	mu      sync.RWMutex
	objects map[K]weak.Pointer[V]
	// An observed object is pinned, as it may be all that keeps a watcher alive.
	pins map[*V]int
}

func (r *registry[K, V]) find(key K) *V {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.objects[key].Value()
}

// obtain finds the object for key, or files the one that create returns.
func (r *registry[K, V]) obtain(key K, create func() *V) *V {
	if v := r.find(key); v != nil {
		return v
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if v := r.objects[key].Value(); v != nil {
		return v
	}
	if r.objects == nil {
		r.objects, r.pins = map[K]weak.Pointer[V]{}, map[*V]int{}
	}
	v := create()
	r.objects[key] = weak.Make(v)
	home := weak.Make(r) // a cleanup that held r would hold v through its pin
	runtime.AddCleanup(v, func(key K) {
		if r := home.Value(); r != nil {
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.objects[key].Value() == nil {
				delete(r.objects, key)
			}
		}
	}, key)
	return v
}

func (r *registry[K, V]) all() []*V {
	r.mu.RLock()
	defer r.mu.RUnlock()
	all := make([]*V, 0, len(r.objects))
	for _, p := range r.objects {
		if v := p.Value(); v != nil {
			all = append(all, v)
		}
	}
	return all
}

// keeps is the option for the value through which v is read. Whoever remembers
// that value then holds v, and so does the registry while it is observed.
func (r *registry[K, V]) keeps(v *V) Option {
	count := func(change int) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.pins[v] += change; r.pins[v] == 0 {
			delete(r.pins, v)
		}
	}
	return WhileObserved(func(ctx context.Context) {
		count(1)
		context.AfterFunc(ctx, func() { count(-1) })
	})
}
