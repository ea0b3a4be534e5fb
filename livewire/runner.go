package livewire

import "sync"

// A runner works on the sessions that something other than their own client has
// woken, so that an idle session needs no goroutine for that.
//
// While sessions wait, one spare goroutine is always ready to run. So one that
// blocks in a render or a write holds up no other, yet a broadcast to thousands
// is done by about as many goroutines as there are cores, on warm stacks.
type runner struct {
	mu      sync.Mutex
	waiting []*session
	next    int
	spare   bool
}

func (r *runner) add(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waiting = append(r.waiting, s)
	r.keepSpare()
}

func (r *runner) keepSpare() {
	if !r.spare && r.next < len(r.waiting) {
		r.spare = true
		go r.work()
	}
}

func (r *runner) work() {
	for s := r.take(true); s != nil; s = r.take(false) {
		s.work()
	}
}

func (r *runner) take(wasSpare bool) *session {
	r.mu.Lock()
	defer r.mu.Unlock()
	if wasSpare {
		r.spare = false
	}
	if r.next == len(r.waiting) {
		return nil
	}
	s := r.waiting[r.next]
	r.waiting[r.next] = nil
	if r.next++; r.next*2 >= len(r.waiting) {
		left := copy(r.waiting, r.waiting[r.next:])
		clear(r.waiting[left:])
		r.waiting, r.next = r.waiting[:left], 0
	}
	r.keepSpare()
	return s
}
