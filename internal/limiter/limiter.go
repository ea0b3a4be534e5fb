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

// A Limiter runs jobs in the order that they came, each on a goroutine of its own.
// The zero Limiter is ready, and safe from any goroutine. An idle one has no goroutine or timer.
//
// A job that is overdue gives up its place, and adds another. So while jobs hang,
// the limiter doubles in width at each step, and a job behind thousands of them waits
// for a few steps only. It narrows again once nobody waits, or once an overdue
// job succeeds, which shows that the database is slow and needs no more work.
type Limiter struct {
	mu      sync.Mutex
	waiting list.List // of *Job
	running int       // those that are not overdue
	added   int       // places beyond Width
	usual   time.Duration
}

// A Job is a function that has been given to a Limiter.
type Job struct {
	limiter *Limiter
	run     func() (succeeded bool)
	place   *list.Element // nil unless it waits
	counted bool          // in running
	began   time.Time
	alarm   *time.Timer
}

// Add runs f when there is room.
func (l *Limiter) Add(f func() (succeeded bool)) *Job {
	l.mu.Lock()
	defer l.mu.Unlock()
	j := &Job{limiter: l, run: f}
	j.place = l.waiting.PushBack(j)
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
	j.limiter.waiting.Remove(j.place)
	j.place = nil
	return true
}

// admit starts the jobs that there is room for. The caller holds mu.
func (l *Limiter) admit() {
	for l.waiting.Len() > 0 && l.running < Width+l.added {
		j := l.waiting.Remove(l.waiting.Front()).(*Job)
		j.place, j.counted = nil, true
		l.running++
		j.began, j.alarm = time.Now(), time.AfterFunc(l.patience(), j.review)
		go j.runCounted()
	}
	if l.waiting.Len() == 0 {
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
