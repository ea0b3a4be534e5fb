package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/wirelet/wirelet/internal/limiter"
	"github.com/wirelet/wirelet/internal/seam"
)

func init() { seam.NewLoader, seam.CheckLoadOptions = newPageLoader, checkLoadOptions }

// A pageLoader is the seam.Loader behind component.Load.
//
// It differs from an Async in two ways. It belongs to one component, so it loads
// whether or not it is observed. And an invalidation cancels nothing: the load
// that is running gives its answer, and one more follows.
type pageLoader struct {
	seam.LoaderConfig
	loading       *Derived[bool]
	answer        Value[*answer[struct{}]]
	failure       Value[*error] // apart from answer, so that a good answer does not wake its readers
	invalidations Value[uint64]

	mu      sync.Mutex
	current *load // it waits, runs, or gave the answer; nil once stopped
	// answered gave the last answer, and cancelled is the last to be replaced since.
	// They keep their inputs observed until the next answer.
	answered, cancelled *load

	runs    uint64
	name    string       // the last that was invalidated
	job     *limiter.Job // of current
	again   bool         // current was invalidated while it ran
	changed bool         // an observable has changed since the last answer
	urgent  bool         // the next run skips the limiter
}

func checkLoadOptions(options any) (name string, err error) {
	var s settings
	for _, o := range options.([]Option) {
		if o.apply == nil {
			continue
		}
		if o.suits&forCompared != forCompared {
			return "", fmt.Errorf("it does not take store.%s: give it only store.Named or an equality option", o.name)
		}
		o.apply(&s)
	}
	return s.name, nil
}

func newPageLoader(config seam.LoaderConfig) seam.Loader {
	p := &pageLoader{LoaderConfig: config}
	p.loading = derive(func(ctx context.Context) bool { return p.answer.Get(ctx).outdated(ctx) }, &settings{name: p.Name})
	made := &p.loading.core.place
	p.answer.node.extra.Store(&extra{settings: &settings{name: p.Name, origin: made, part: bookkeepingPart}})
	p.failure.node.extra.Store(&extra{settings: &settings{name: p.Name, origin: made, part: errorPart}})
	p.invalidations.node.extra.Store(&extra{settings: &settings{name: p.Name, origin: made, part: bookkeepingPart, signal: true}})
	return p
}

func (p *pageLoader) Loading(ctx context.Context) bool { return p.loading.Get(ctx) }

func (p *pageLoader) Err(ctx context.Context) error {
	if err := p.failure.Get(ctx); err != nil {
		return *err
	}
	return nil
}

func (p *pageLoader) Invalidate(ctx context.Context) { raise(ctx, &p.invalidations) }

func (p *pageLoader) Runs(ctx context.Context) bool {
	l := loadOf(ctx)
	return l != nil && l.status == &p.loading.core
}

func (p *pageLoader) Start() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.begin()
}

func (p *pageLoader) Stop() {
	p.mu.Lock()
	loads := []*load{p.current, p.answered, p.cancelled}
	p.job.Withdraw()
	p.current, p.answered, p.cancelled, p.job = nil, nil, nil, nil
	p.mu.Unlock()
	stopAll(loads)
}

// begin makes a new load the current one, and starts it or queues it. The caller holds mu.
func (p *pageLoader) begin() {
	l := newLoad(p.Context, &p.loading.core, p.outdated)
	l.inherit(p.current)
	p.runs++
	number := p.runs
	p.current, p.job, p.again = l, nil, false
	run := func() bool { return p.run(l, number) }
	switch {
	case p.urgent || p.answered == nil && p.UserWaits:
		p.urgent = false
		go run()
	case p.answered == nil:
		p.job = p.Limiter.Add(limiter.Queue{Urgent: true}, run)
	default:
		p.job = p.Limiter.Add(limiter.Queue{Loader: p.Name, Name: p.name}, run)
	}
}

// outdated deals with a load whose inputs have moved on.
func (p *pageLoader) outdated(l *load, how seam.Staleness) {
	var dropped *load
	name, _ := l.invalidatedName()
	p.mu.Lock()
	p.name = cmp.Or(name, p.name)
	p.changed = p.changed || how == seam.Changed
	switch {
	case l != p.current:
	case l == p.answered:
		p.begin()
	case how == seam.Invalidated:
		p.again = true
	default:
		l.cancel()
		dropped, p.cancelled = p.cancelled, l
		p.begin()
	}
	p.mu.Unlock()
	dropped.stop()
}

func (p *pageLoader) run(l *load, number uint64) (succeeded bool) {
	var keep func(context.Context)
	p.mu.Lock()
	answered := p.answered
	p.mu.Unlock()
	earlier := asOfNow(answered)
	l.run(&p.invalidations, func() (err error) {
		keep, err = p.Load(l)
		return err
	}, func(err error) {
		if err != nil && l.Err() == nil {
			l.follow(earlier) // it may have failed before it read them, and nothing would then run it again
		}
		succeeded = p.conclude(l, number, keep, err) && err == nil
	})
	return succeeded
}

// asOfNow returns the inputs of some loads, any of which may be nil, as if they had just been read.
func asOfNow(loads ...*load) (reads []read) {
	for _, l := range slices.Compact(loads) {
		reads = append(reads, l.readSoFar()...)
	}
	now := view{at: openMoment()}
	defer now.at.release()
	for i, r := range reads {
		reads[i].seen, _ = now.versionOf(r, nil)
	}
	return reads
}

// conclude publishes a load's answer, unless that is no longer wanted. Like
// Async.conclude, it holds no lock while it writes.
func (p *pageLoader) conclude(l *load, number uint64, keep func(context.Context), err error) (wanted bool) {
	l.check() // a change may have come just before the answer
	result := newAnswer(l, Status[struct{}]{})
	var by context.Context = refresh
	p.mu.Lock()
	if p.changed {
		by = context.Background()
	}
	p.mu.Unlock()
	// If a later load answers first, the action runs again, and l is not current.
	problem := guardAction(onBehalf{by, p.Context}, p.Name, func(ctx context.Context) {
		p.answer.Get(ctx)
		p.mu.Lock()
		wanted = p.current == l && p.Context.Err() == nil
		p.mu.Unlock()
		if !wanted {
			return
		}
		if p.answer.Set(ctx, result); err != nil {
			p.failure.Set(ctx, &err)
			return
		}
		p.failure.Set(ctx, nil)
		keep(ctx)
	})
	if problem != nil && err == nil {
		return p.conclude(l, number, nil, problem)
	}
	if !wanted {
		return false
	}
	p.mu.Lock()
	var earlier []*load
	if p.current == l {
		earlier = []*load{p.answered, p.cancelled}
		if p.answered, p.cancelled, p.changed = l, nil, false; p.again || result.behind {
			p.begin()
		}
	}
	p.mu.Unlock()
	stopAll(earlier)
	p.Answered(number, err)
	return true
}

// onBehalf is a context with the values of an owner, so that a Trace listener can tell whose write it is.
type onBehalf struct {
	context.Context
	owner context.Context
}

func (c onBehalf) Value(key any) any {
	if _, isScope := key.(seam.ScopeKey); isScope {
		return c.Context.Value(key)
	}
	return c.owner.Value(key)
}

// guardAction runs an action in which the app's own equality function may panic.
func guardAction(ctx context.Context, name string, f func(context.Context)) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = caught(p, name)
		}
	}()
	return Action(ctx, name, func(ctx context.Context) error { f(ctx); return nil })
}

func (p *pageLoader) Hurry() (run uint64) {
	p.mu.Lock()
	l := p.current
	p.mu.Unlock()
	if l == nil {
		return 0
	}
	l.check()
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.job.Hurry(); p.again {
		p.urgent = true
		return p.runs + 1
	}
	return p.runs
}

func (p *pageLoader) Probe() func() seam.Staleness {
	p.mu.Lock()
	loads := []*load{p.cancelled, p.answered, p.current}
	p.mu.Unlock()
	reads := asOfNow(loads...)
	return func() (how seam.Staleness) {
		now := view{at: openMoment()}
		defer now.at.release()
		for _, r := range reads {
			if version, _ := now.versionOf(r, nil); version == r.seen {
				continue
			}
			if !r.node.traits().signal {
				return seam.Changed
			}
			how = seam.Invalidated
		}
		return how
	}
}
