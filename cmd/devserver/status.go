package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"sync"
)

// A view is what open pages are told. Each compares it with the last one, so none can miss an update.
type view struct {
	// Page, Text and Style change when pages should reload, render again, or fetch their stylesheets.
	Page     string   `json:"page"`
	Text     int      `json:"text"`
	Style    int      `json:"style"`
	Building bool     `json:"building"`
	Failure  *failure `json:"failure"`
}

// A state is one moment of the dev server.
type state struct {
	view
	app   *app          // the one that takes requests, if any
	stale chan struct{} // closed when there is a newer state
}

// status is where the loop publishes its state, for requests and pages to wait on.
type status struct {
	styles styles

	mu  sync.Mutex
	now state
}

func newStatus() *status {
	return &status{now: state{view: view{Building: true}, stale: make(chan struct{})}}
}

func (s *status) current() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.now
}

func (s *status) change(f func(*state)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f(&s.now)
	close(s.now.stale)
	s.now.stale = make(chan struct{})
}

// settled waits until there is an app to take a request, or a failure to answer it with.
func (s *status) settled(ctx context.Context) (state, error) {
	for {
		now := s.current()
		if !now.Building && (now.app != nil || now.Failure != nil) {
			return now, nil
		}
		select {
		case <-now.stale:
		case <-ctx.Done():
			return now, ctx.Err()
		}
	}
}

func (s *status) failing() bool { return s.current().Failure != nil }

func (s *status) building() { s.change(func(now *state) { now.Building = true }) }

func (s *status) stopped() { s.change(func(now *state) { now.app = nil }) }

func (s *status) failed(f *failure) {
	s.change(func(now *state) { now.Building, now.Failure = false, f })
}

// started sends requests to a new app. Unless it is current, the failure of a later edit still stands.
func (s *status) started(a *app, current bool) {
	s.change(func(now *state) {
		now.app, now.Building, now.Page = a, false, rand.Text()
		if current {
			now.Failure = nil
		}
	})
}

// updated announces edits that the running app shows without a restart.
func (s *status) updated(text, style, page bool) {
	s.change(func(now *state) {
		now.Failure = nil
		if text {
			now.Text++
		}
		if style {
			now.Style++
		}
		if page {
			now.Page = rand.Text()
		}
	})
}

// timing is a Server-Timing header that tells a page which view it was made from. That is the one
// header of its own document that a script can read, and it keeps the injected tag the same on every page.
func (v view) timing() string {
	return fmt.Sprintf(`devserver;desc="%s.%d.%d"`, v.Page, v.Text, v.Style)
}
