package engine

// Hold stops the page from waking its environment, which is about to work on it anyway.
// It reports whether anything is waiting to be settled.
func (p *Page) Hold() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.held = true
	return len(p.dirty)+len(p.tasks) > 0
}

// Release ends a Hold, and says what is waiting. The environment must see to that
// work itself: it is not woken again for a queue until it has emptied it.
func (p *Page) Release() (tasks, changes bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.held = false
	return len(p.tasks) > 0, len(p.dirty)+len(p.commands) > 0 || p.rare.waiting()
}

func (r *rare) waiting() bool {
	return r != nil && (len(r.mounts)+len(r.prepare)+len(r.trailing)+len(r.repairs)+len(r.edits) > 0 || r.keptState.changed)
}

// enqueue adds to one of the page's queues, from any goroutine.
func enqueue[T any](p *Page, queue *[]T, item T) {
	enqueueWithoutWake(p, queue, item)
	p.wakeEnvironment()
}

// enqueueWithoutWake is enqueue for a caller that calls wakeEnvironment later.
func enqueueWithoutWake[T any](p *Page, queue *[]T, item T) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if *queue = append(*queue, item); len(*queue) == 1 && !p.held {
		p.wakePending.Store(true)
	}
}

func (p *Page) wakeEnvironment() {
	if p.wakePending.Swap(false) {
		p.env.Wake()
	}
}

// Bounds on one patch. What is left goes into the next, so that a value written
// without pause cannot keep the page from ever answering.
const (
	maxTaskRounds   = 256
	maxRenderRounds = 16
	maxCatchUps     = 4
)

// RunTasks runs the watchers and other work that is waiting, and renders nothing.
func (p *Page) RunTasks() {
	for range maxTaskRounds {
		p.mu.Lock()
		tasks := p.tasks
		p.tasks = nil
		p.mu.Unlock()
		if len(tasks) == 0 {
			return
		}
		for _, task := range tasks {
			task()
		}
	}
}

// Settle renders what has changed, parents first, until the app's own callbacks have no more to add.
func (p *Page) Settle() {
	catchUps := 0
	for range maxRenderRounds {
		p.RunTasks()
		p.moreWork = false
		p.collect(0)
		for depth := 0; depth < len(p.levels); depth++ {
			for _, r := range p.levels[depth] {
				// A write during this round may have made an ancestor stale.
				for ; catchUps < maxCatchUps && !r.dead; catchUps++ {
					ancestor := r.staleAncestor()
					if ancestor == nil {
						break
					}
					p.render(ancestor)
				}
				if r.stale() {
					p.render(r)
				}
				if p.moreWork {
					p.collect(depth + 1)
				}
			}
			p.levels[depth] = reused(p.levels[depth])
		}
		p.runCallbacks()
		if !p.moreWork {
			return
		}
	}
}

// collect takes the dirty regions at or below a depth into this round.
func (p *Page) collect(depth int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	left := 0
	for _, r := range p.dirty {
		if r.depth < depth {
			p.dirty[left] = r
			left++
			continue
		}
		for len(p.levels) <= r.depth {
			p.levels = append(p.levels, nil)
		}
		p.levels[r.depth] = append(p.levels[r.depth], r)
	}
	if clear(p.dirty[left:]); left == 0 {
		p.dirty = reused(p.dirty)
	} else {
		p.dirty = p.dirty[:left]
	}
}

// reused empties a slice, and keeps its storage only if an idle page can afford it.
func reused[T any](s []T) []T {
	if cap(s) > 4 {
		return nil
	}
	clear(s)
	return s[:0]
}
