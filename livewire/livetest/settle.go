package livetest

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// patience is how long a verb waits for the answer to an earlier action, or to another page's,
// before it goes on without. The test may be blocking that handler on purpose.
const patience = time.Second

// await handles what the server sends to any tab, until done returns true or the deadline passes.
func (s *site) await(deadline time.Time, done func() bool) bool {
	s.t.Helper()
	for {
		wake := deadline
		for _, p := range s.tabs {
			for i := 0; i < 256 && p.step(); i++ { // bounded, so that a flood cannot outlast the deadline
				p.submitHeld()
				select { // there may be more, so do not sleep below
				case s.news <- struct{}{}:
				default:
				}
			}
			if at, waiting := p.client.NextRetry(); waiting && at.Before(wake) {
				wake = at
			}
		}
		if done() {
			return true
		}
		if !time.Now().Before(deadline) {
			return false
		}
		timer := time.NewTimer(time.Until(wake))
		select {
		case <-s.news:
		case <-timer.C:
		}
		timer.Stop()
	}
}

// step has the client deal with one thing, and reports whether there was any.
func (p *tab) step() bool {
	p.t.Helper()
	p.lift()
	defer p.showEffects()
	return p.client.Step()
}

// awaitAnswers waits until no tab expects a message, or patience runs out. It does not wait for the same event twice.
func (s *site) awaitAnswers() {
	s.t.Helper()
	expectsAnswer := func(p *tab) bool { return p.client.ExpectsAnswer() }
	if s.await(time.Now().Add(patience), func() bool { return !slices.ContainsFunc(s.tabs, expectsAnswer) }) {
		return
	}
	for _, p := range s.tabs {
		p.client.MarkSlow()
	}
}

// catchUp brings the page up to date with all that has been done so far, here, in other tabs or by the test.
func (p *tab) catchUp() {
	p.t.Helper()
	if p.closed {
		p.t.Fatalf("livetest: the page is closed")
	}
	p.awaitAnswers()
	if p.client.RequestChanges() {
		p.awaitAnswers()
	}
}

// poll tries something until it works, and fails the test with the relevant HTML if it never does.
func (p *tab) poll(what, selector string, try func() error) {
	p.t.Helper()
	deadline := time.Now().Add(p.timeout)
	p.catchUp()
	var err error
	over := p.await(deadline, func() bool {
		err = try()
		_, hopeless := errors.AsType[mistake](err)
		// With no session, nothing can change the page.
		return err == nil || hopeless || !p.client.CanHear()
	})
	if !over && p.client.ExpectsAnswer() { // time ran out during a reconnection, which would hide the real failure
		p.awaitAnswers()
		err = try()
	}
	if err == nil {
		return
	}
	if selector != "" {
		what = fmt.Sprintf("%s(%q)", what, selector)
	}
	if reason, ended := p.client.Ended(); ended {
		err = fmt.Errorf("%w (the page is no longer live: %s)", err, reason)
	}
	if notice := p.client.Notice(); notice != nil {
		err = fmt.Errorf("%w (the page was told: %s)", err, textOf(notice))
	}
	p.t.Fatalf("livetest: %s at %s: %v\n\n%s", what, p.shownURL(), err, p.excerpt(selector))
}

// must fails the test at once if err is not nil, and shows the page's HTML.
func (p *tab) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatalf("livetest: %v\n\n%s", err, p.excerpt(""))
	}
}

// A mistake is an error in the test itself, so poll does not wait for it to go away.
type mistake struct{ error }

func mistakef(format string, arguments ...any) error {
	return mistake{fmt.Errorf(format, arguments...)}
}

func (p *tab) Settle() {
	p.t.Helper()
	p.poll("Settle", "", p.client.Unsettled)
}
