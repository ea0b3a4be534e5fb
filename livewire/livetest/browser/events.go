package browser

import (
	"slices"
	"strings"
	"sync"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// events is what the tab has reported. The driver's goroutines write it, and the test reads it.
type events struct {
	mu      sync.Mutex
	console []string
	errors  []string
	allowed []string
	faulty  bool // connections are meant to fail
	dialog  func(message string) bool
}

// AllowErrors lets console errors and exceptions pass that contain any of these texts, whether they
// came before the call or come after it.
func (p *Page) AllowErrors(texts ...string) {
	p.events.mu.Lock()
	defer p.events.mu.Unlock()
	p.events.allowed = append(p.events.allowed, texts...)
}

// Console returns what the tab has logged so far, each line after its level: "warning: low on cake".
func (p *Page) Console() []string {
	p.t.Helper()
	p.Eval("0", nil)
	p.events.mu.Lock()
	defer p.events.mu.Unlock()
	return slices.Clone(p.events.console)
}

// OnDialog has answer accept or dismiss each alert, confirm, prompt and "leave this page?" dialog.
// It runs on a goroutine of its own, and must not use the page. Without it, dialogs are accepted.
func (p *Page) OnDialog(answer func(message string) (accept bool)) {
	p.events.mu.Lock()
	defer p.events.mu.Unlock()
	p.events.dialog = answer
}

func (e *events) answer(message string) bool {
	e.mu.Lock()
	answer := e.dialog
	e.mu.Unlock()
	return answer == nil || answer(message)
}

func (e *events) record(entry driver.Entry) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if (e.faulty || driver.NoSockets) && entry.Broken {
		return
	}
	e.console = append(e.console, entry.Level+": "+entry.Text)
	if entry.Level == "error" || entry.Level == "assert" {
		e.errors = append(e.errors, "console error: "+entry.Text)
	}
}

func (e *events) unexpected() []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(e.errors), func(message string) bool {
		return slices.ContainsFunc(e.allowed, func(text string) bool { return strings.Contains(message, text) })
	})
}

func (e *events) expectFaults(faulty bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.faulty = faulty
}
