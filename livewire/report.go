package livewire

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/clip"
	"github.com/wirelet/wirelet/internal/engine"
)

// Stats are a server's counters. The first three are of this moment, and the rest only grow.
type Stats struct {
	// Connected, Disconnected and Unclaimed count sessions: with a browser, waiting
	// for theirs to come back, and waiting for it to connect for the first time.
	Connected, Disconnected, Unclaimed int64

	Events, Patches          int64
	BytesReceived, BytesSent int64
	// RenderTime is the time spent rendering and diffing for patches.
	RenderTime time.Duration
	// Failures counts what went to OnError, and Refusals the requests and
	// messages that were turned away for a limit, an origin or their form.
	Failures, Refusals int64
	// SlowHandlers counts the handlers, watchers and renders that held up their page for more than a second or so.
	SlowHandlers int64
	// Evictions counts the waiting pages that were unmounted to make room for others.
	Evictions int64
	// FreshMounts counts the pages that connected and found no session to resume.
	FreshMounts int64
	// LostEvents counts the events that went with a session and were not sent again, as their pages report them.
	LostEvents int64
}

type counters struct {
	events, patches, received, sent, renderTime, failures, refusals atomic.Int64
	slowHandlers, evictions, freshMounts, lostEvents                atomic.Int64
}

// Stats returns the server's counters.
func (s *Server) Stats() Stats {
	c, r := &s.counters, &s.registry
	r.mu.Lock()
	defer r.mu.Unlock()
	return Stats{
		Connected: int64(r.connected), Disconnected: int64(r.disconnected.waiting.Len()), Unclaimed: int64(r.unclaimed.waiting.Len()),
		Events: c.events.Load(), Patches: c.patches.Load(), BytesReceived: c.received.Load(), BytesSent: c.sent.Load(),
		RenderTime: time.Duration(c.renderTime.Load()), Failures: c.failures.Load(), Refusals: c.refusals.Load(),
		SlowHandlers: c.slowHandlers.Load(), Evictions: c.evictions.Load(), FreshMounts: c.freshMounts.Load(), LostEvents: c.lostEvents.Load(),
	}
}

func (s *Server) logger() *slog.Logger {
	if s.config.Logger != nil {
		return s.config.Logger
	}
	return slog.Default()
}

// recentMessages keeps a flood of one message from flooding the log.
type recentMessages struct {
	mu   sync.Mutex
	when map[string]time.Time
}

// seen reports whether a message was logged in the last minute. If not, it notes that it is now.
func (s *recentMessages) seen(message string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if when, found := s.when[message]; found && time.Since(when) < time.Minute {
		return true
	}
	if s.when == nil || len(s.when) >= 1024 {
		s.when = map[string]time.Time{}
	}
	s.when[message] = time.Now()
	return false
}

// refuse counts a refusal, and logs its cause at most once a minute. Whatever a
// client sent goes in the attributes, never in the cause.
func (s *Server) refuse(cause string, attributes ...any) {
	s.counters.refusals.Add(1)
	s.warn("refused: "+cause, attributes...)
}

// How much of a text goes into the log. A client may have had a hand in any.
const maxAttributeBytes, maxErrorBytes, maxStackBytes = 200, 600, 8000

// warn logs a message at most once a minute.
func (s *Server) warn(message string, attributes ...any) {
	if s.recentMessages.seen(message) {
		return
	}
	for i, attribute := range attributes {
		if text := fmt.Sprint(attribute); len(text) > maxAttributeBytes {
			attributes[i] = clip.Text(text, maxAttributeBytes)
		}
	}
	s.logger().Warn("wirelet: "+message, attributes...)
}

// loggable returns err, or its text shortened if it is long. A panic's stack has a bound of its own.
func loggable(err error) any {
	text, stack := err.Error(), ""
	if i := strings.LastIndex(text, "\n\ngoroutine "); i >= 0 {
		text, stack = text[:i], text[i:]
	}
	if len(text) <= maxErrorBytes && len(stack) <= maxStackBytes {
		return err
	}
	return clip.Text(text, maxErrorBytes) + clip.Text(stack, maxStackBytes)
}

func (s *Server) fail(ctx context.Context, failure Failure) {
	s.counters.failures.Add(1)
	log := func(failure Failure) {
		s.logger().ErrorContext(ctx, "wirelet: "+failure.Phase+" failed", "tag", failure.Tag, "error", loggable(failure.Err))
	}
	if s.config.OnError == nil {
		log(failure)
		return
	}
	defer func() {
		if problem := recover(); problem != nil {
			log(failure)
			s.logger().ErrorContext(ctx, "wirelet: Config.OnError panicked", "panic", problem)
		}
	}()
	s.config.OnError(ctx, failure)
}

// An environment is the part of engine.Environment that every page of a server shares.
type environment struct{ server *Server }

func (environment) Wake() {}

func (e environment) Report(ctx context.Context, f engine.Failure) {
	e.server.fail(ctx, Failure{string(f.Phase), f.Tag, f.Err})
}

func (e environment) Warn(message string) {
	if e.server.config.Development {
		e.server.warn(clip.Text(message, maxErrorBytes))
	}
}

func (e environment) Refuse(cause string, attributes ...any) { e.server.refuse(cause, attributes...) }

// Only a session has a browser, and events.
func (environment) Connected() bool               { return false }
func (environment) Handling(*engine.Kind)         {}
func (environment) EventID(uint32, string) string { return "" }

func (e environment) Seal(purpose engine.Purpose, data []byte) string {
	return e.server.sealer.seal(purpose, nil, data)
}

func (e environment) AssetURL(name string) string { return e.server.config.AssetPrefix + name }
