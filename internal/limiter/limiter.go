// Package limiter bounds how many background loads run at a time, so that one
// change that thousands of pages depend on does not stampede the app's database.
package limiter

import (
	"container/list"
	"sync"
	"time"
)

// Width is how many jobs run at a time while none is overdue.
const Width = 16

// A job is overdue once it has taken three times as long as is usual, within these bounds.
const minPatience, maxPatience = 750 * time.Millisecond, 5 * time.Second

// A Limiter runs jobs, each on a goroutine of its own. The jobs of one queue start in
// the order that they came, and the queues take turns, so a long one delays a short one little.
// The zero Limiter is ready, and safe from any goroutine. An idle one has no goroutine or timer.
//
// A job that is overdue gives up its place, and adds another. So while jobs hang,
// the limiter doubles in width at each step, and a job behind thousands of them waits
// for a few steps only. It narrows again once nobody waits, or once an overdue
// job succeeds, which shows that the database is slow and needs no more work.
type Limiter struct {
	mu      sync.Mutex
	queues  map[Queue]*queue // those in which a job waits
	turns   list.List        // of *queue, the next first
	running int              // jobs that are not overdue
	added   int              // places beyond Width
	usual   time.Duration
}

// A Queue names the jobs that wait in one line.
type Queue struct {
	// Loader is the code that runs, and Name is the name whose invalidation it follows.
	Loader, Name string
	// Urgent jobs hold up a page while they wait, so they start before all others.
	Urgent bool
}

type queue struct {
	Queue
	jobs list.List     // of *Job
	turn *list.Element // in turns
}

// A Job is a function that has been given to a Limiter.
type Job struct {
	limiter *Limiter
	run     func() (succeeded bool)
	queue   *queue
	place   *list.Element // in queue; nil unless it waits
	counted bool          // in running
	began   time.Time
	alarm   *time.Timer
}

// Add runs f when there is room.
func (l *Limiter) Add(to Queue, f func() (succeeded bool)) *Job {
	l.mu.Lock()
	defer l.mu.Unlock()
	q := l.queues[to]
	if q == nil {
		if l.queues == nil {
			l.queues = map[Queue]*queue{}
		}
		q = &queue{Queue: to}
		l.queues[to] = q
		if q.turn = l.turns.PushBack(q); to.Urgent {
			l.turns.MoveToFront(q.turn)
		}
	}
	j := &Job{limiter: l, run: f, queue: q}
	j.place = q.jobs.PushBack(j)
	l.admit()
	return j
}

// Hurry starts the job now if it still waits, and it then takes no place. j may be nil.
func (j *Job) Hurry() {
	if j.Withdraw() {
		go j.run()
	}
}

// Withdraw reports whether the job still waited. If so, it never runs. j may be nil.
func (j *Job) Withdraw() bool {
	if j == nil {
		return false
	}
	j.limiter.mu.Lock()
	defer j.limiter.mu.Unlock()
	if j.place == nil {
		return false
	}
	j.limiter.dequeue(j)
	return true
}

// dequeue takes a job out of its queue. The caller holds mu.
func (l *Limiter) dequeue(j *Job) {
	q := j.queue
	if q.jobs.Remove(j.place); q.jobs.Len() == 0 {
		l.turns.Remove(q.turn)
		delete(l.queues, q.Queue)
	}
	j.queue, j.place = nil, nil
}

// admit starts the jobs that there is room for. The caller holds mu.
func (l *Limiter) admit() {
	for l.turns.Len() > 0 && l.running < Width+l.added {
		q := l.turns.Front().Value.(*queue)
		if !q.Urgent {
			l.turns.MoveToBack(q.turn)
		}
		j := q.jobs.Front().Value.(*Job)
		l.dequeue(j)
		j.counted = true
		l.running++
		j.began, j.alarm = time.Now(), time.AfterFunc(l.patience(), j.review)
		go j.runCounted()
	}
	if l.turns.Len() == 0 {
		l.added = 0
	}
}

func (l *Limiter) patience() time.Duration { return min(max(3*l.usual, minPatience), maxPatience) }

// review deals with a job that may be overdue. Since it began, others may have shown that its time is usual.
func (j *Job) review() {
	l := j.limiter
	l.mu.Lock()
	defer l.mu.Unlock()
	if left := l.patience() - time.Since(j.began); left > 0 && j.counted {
		j.alarm.Reset(left)
	} else if l.leave(j) {
		l.added++
		l.admit()
	}
}

func (j *Job) runCounted() {
	l, succeeded := j.limiter, false
	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		j.alarm.Stop()
		if inTime := l.leave(j); succeeded {
			l.usual += (min(time.Since(j.began), maxPatience) - l.usual) / 4
			if !inTime {
				l.added = 0
			}
		}
		l.admit()
	}()
	succeeded = j.run()
}

// leave gives up a job's place, and reports whether it still had one. The caller holds mu.
func (l *Limiter) leave(j *Job) bool {
	had := j.counted
	if j.counted = false; had {
		l.running--
	}
	return had
}
