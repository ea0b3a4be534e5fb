package livetest

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// patience is how long the kit waits for an answer that it can do without: that to an
// earlier action, or to another page's. A test may be holding that handler up on purpose.
const patience = time.Second

// await deals with what the server sends to any tab until done, or until the deadline.
func (s *site) await(deadline time.Time, done func() bool) bool {
	s.t.Helper()
	for {
		wake := deadline
		for _, p := range s.tabs {
			for i := 0; i < 256 && p.step(); i++ { // bounded, so that a flood cannot outlast the deadline
				signal(s.news)
			}
			if p.pipe == nil && p.isLive() && !p.cut && p.retryAt.Before(wake) {
				wake = p.retryAt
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

// unsettled says what the page is waiting for, if anything.
func (p *tab) unsettled() error {
	switch {
	case !p.isLive() || p.cut:
		return nil
	case len(p.entries) > 0 && (p.welcomed || p.trouble == wire.RetryCheck):
		return errors.New("the page has not settled: a handler is still running")
	case (!p.welcomed || p.merging > 0) && p.trouble != "":
		return fmt.Errorf("the page is not connected: %s", p.trouble)
	case !p.welcomed || p.merging > 0:
		return errors.New("the page is still connecting")
	}
	return nil
}

func (p *tab) expectsAnswer() bool {
	if !p.isLive() || p.cut || p.attempts > 1 {
		return false
	}
	return !p.welcomed || p.merging > 0 || len(p.entries) > 0 && !p.entries[0].slow
}

// answers waits, with patience, until no tab expects anything.
func (s *site) answers() {
	s.t.Helper()
	if s.await(time.Now().Add(patience), func() bool { return !slices.ContainsFunc(s.tabs, (*tab).expectsAnswer) }) {
		return
	}
	for _, p := range s.tabs {
		for _, e := range p.entries {
			e.slow = true
		}
	}
}

// catchUp brings the page up to date with all that has been done so far, here, in other tabs or by the test.
func (p *tab) catchUp() {
	p.t.Helper()
	if p.closed {
		p.t.Fatalf("livetest: the page is closed")
	}
	p.answers()
	if p.welcomed && len(p.entries) == 0 {
		// Nothing listens on this channel, but like any event it is answered with all that has changed.
		p.tellPage("settle", 0)
		p.answers()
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
		return err == nil || hopeless || !p.isLive() || p.cut
	})
	if !over && p.expectsAnswer() { // time ran out during a reconnection, which is not what is wrong
		p.answers()
		err = try()
	}
	if err == nil {
		return
	}
	if selector != "" {
		what = fmt.Sprintf("%s(%q)", what, selector)
	}
	if p.ended {
		err = fmt.Errorf("%w (the page is no longer live: %s)", err, p.trouble)
	}
	if p.notice != nil {
		err = fmt.Errorf("%w (the page was told: %s)", err, textOf(p.notice))
	}
	p.t.Fatalf("livetest: %s at %s: %v\n\n%s", what, p.shownURL(), err, p.excerpt(selector))
}

// A mistake is an error in the test, which no waiting mends.
type mistake struct{ error }

func mistakef(format string, arguments ...any) error {
	return mistake{fmt.Errorf(format, arguments...)}
}

func (p *tab) Settle() {
	p.t.Helper()
	p.poll("Settle", "", p.unsettled)
}
