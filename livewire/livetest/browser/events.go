package browser

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
)

// events is what the tab has reported. chromedp's goroutine writes it, and the test reads it.
type events struct {
	mu          sync.Mutex
	frame       cdp.FrameID
	requested   time.Time // when the page asked for a navigation that has not started yet
	loading     bool
	navigations int
	console     []string
	errors      []string
	allowed     []string
	faulty      bool // connections are meant to fail
	dialog      func(message string) bool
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

func (p *Page) hear(event any) {
	e := &p.events
	e.mu.Lock()
	defer e.mu.Unlock()
	switch event := event.(type) {
	case *page.EventFrameRequestedNavigation:
		if event.FrameID == e.frame && event.Disposition == page.ClientNavigationDispositionCurrentTab {
			e.requested = time.Now()
		}
	case *page.EventFrameStartedLoading:
		if event.FrameID == e.frame {
			e.loading, e.requested = true, time.Time{}
		}
	case *page.EventFrameStoppedLoading:
		if event.FrameID == e.frame {
			e.loading = false
		}
	case *page.EventFrameNavigated:
		if event.Frame.ID == e.frame {
			e.navigations++
		}
	case *page.EventNavigatedWithinDocument:
		if event.FrameID == e.frame {
			e.navigations++
		}
	case *page.EventJavascriptDialogOpening:
		answer := e.dialog
		go func() {
			accept := answer == nil || answer(event.Message)
			// This fails only when the tab has closed, and the dialog with it.
			_, _ = try(p, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: accept, PromptText: event.DefaultPrompt})
		}()
	case *runtime.EventConsoleAPICalled:
		words := make([]string, len(event.Args))
		for i, arg := range event.Args {
			words[i] = describe(arg)
		}
		e.record(string(event.Type), strings.Join(words, " "))
	case *runtime.EventExceptionThrown:
		e.record("error", describeException(event.ExceptionDetails))
	case *log.EventEntryAdded:
		if entry := event.Entry; !e.isNoise(entry) {
			e.record(string(entry.Level), fmt.Sprintf("%s (%s)", entry.Text, entry.URL))
		}
	}
}

// isNoise picks out the icon that browsers ask for unbidden, and the faults that the test caused.
func (e *events) isNoise(entry *log.Entry) bool {
	broken := strings.HasPrefix(entry.Text, "WebSocket connection to") ||
		strings.Contains(entry.Text, "net::ERR_") && !strings.Contains(entry.Text, "NAME_NOT_RESOLVED")
	return e.faulty && broken || strings.HasSuffix(entry.URL, "/favicon.ico")
}

func (e *events) record(level, text string) {
	e.console = append(e.console, level+": "+text)
	if level == "error" || level == "assert" {
		e.errors = append(e.errors, "console error: "+text)
	}
}

func (e *events) unexpected() []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(e.errors), func(message string) bool {
		return slices.ContainsFunc(e.allowed, func(text string) bool { return strings.Contains(message, text) })
	})
}

func (e *events) setFrame(id cdp.FrameID) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.frame = id
}

func (e *events) expectFaults(faulty bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.faulty = faulty
}

// navigation returns how many navigations have committed, and whether one is under way.
// Chrome says nothing when a requested one is called off before it starts, so a request lapses.
func (e *events) navigation() (committed int, running bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.navigations, e.loading || time.Since(e.requested) < 2*time.Second
}

func describe(value *runtime.RemoteObject) string {
	var text string
	switch {
	case value.Description != "":
		return value.Description
	case len(value.Value) == 0:
		return string(value.Type)
	case value.Type == runtime.RemoteObjectTypeString && json.Unmarshal(value.Value, &text) == nil:
		return text
	}
	return string(value.Value)
}

func describeException(details *runtime.ExceptionDetails) string {
	if details.Exception == nil {
		return details.Text
	}
	return details.Text + " " + describe(details.Exception)
}
