package engine

import "github.com/wirelet/wirelet/store"

// rendering is the state of a page's renders.
type rendering struct {
	levels   [][]*region   // this round's dirty regions, by depth
	moreWork bool          // the app's code has run, and may have made more work
	output   *renderOutput // of the render in progress, or nil
	mounting *mounting     // nil except during a root's first render

	spareRelations *relations            // left by a region that read nothing, for the next to use
	enlist         func(*store.Reaction) // has a new reaction call wakeEnvironment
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
		p.inbox.mu.Lock()
		tasks := p.inbox.tasks
		p.inbox.tasks = nil
		p.inbox.mu.Unlock()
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
		p.followViewers()
		p.rendering.moreWork = false
		p.collect(0)
		for depth := 0; depth < len(p.rendering.levels); depth++ {
			for _, r := range p.rendering.levels[depth] {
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
				if p.rendering.moreWork {
					p.collect(depth + 1)
				}
			}
			p.rendering.levels[depth] = reused(p.rendering.levels[depth])
		}
		p.forgetRedone()
		p.runCallbacks()
		if !p.rendering.moreWork {
			return
		}
	}
}

// collect takes the dirty regions at or below a depth into this round.
func (p *Page) collect(depth int) {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	left, mounting := 0, p.mountingLink()
	for _, r := range p.inbox.dirty {
		link := r.instance.linkRoot()
		if link != nil && link != mounting { // it waits for the commit
			if !r.dead {
				link.dirty = append(link.dirty, r)
			}
			continue
		}
		if link != mounting || r.depth < depth { // the shown page waits while a link's root mounts
			p.inbox.dirty[left] = r
			left++
			continue
		}
		for len(p.rendering.levels) <= r.depth {
			p.rendering.levels = append(p.rendering.levels, nil)
		}
		p.rendering.levels[r.depth] = append(p.rendering.levels[r.depth], r)
	}
	if clear(p.inbox.dirty[left:]); left == 0 {
		p.inbox.dirty = reused(p.inbox.dirty)
	} else {
		p.inbox.dirty = p.inbox.dirty[:left]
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
