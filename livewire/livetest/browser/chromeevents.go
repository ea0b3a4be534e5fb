package browser

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// hear runs on chromedp's goroutine.
func (t *chromeTab) hear(event any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch event := event.(type) {
	case *page.EventFrameRequestedNavigation:
		if event.FrameID == t.frame && event.Disposition == page.ClientNavigationDispositionCurrentTab {
			t.requested = time.Now()
		}
	case *page.EventFrameStartedLoading:
		if event.FrameID == t.frame {
			t.loading, t.requested = true, time.Time{}
		}
	case *page.EventFrameStoppedLoading:
		if event.FrameID == t.frame {
			t.loading = false
		}
	case *page.EventFrameNavigated:
		if event.Frame.ID == t.frame {
			t.navigations++
		}
	case *page.EventNavigatedWithinDocument:
		if event.FrameID == t.frame {
			t.navigations++
		}
	case *page.EventJavascriptDialogOpening:
		go func() {
			accept := t.setup.Dialog(event.Message)
			// This fails only when the tab has closed, and the dialog with it.
			_, _ = call(t, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: accept, PromptText: event.DefaultPrompt})
		}()
	case *runtime.EventConsoleAPICalled:
		words := make([]string, len(event.Args))
		for i, arg := range event.Args {
			words[i] = describe(arg)
		}
		t.setup.Log(driver.Entry{Level: string(event.Type), Text: strings.Join(words, " ")})
	case *runtime.EventExceptionThrown:
		t.setup.Log(driver.Entry{Level: "error", Text: describeException(event.ExceptionDetails)})
	case *log.EventEntryAdded:
		// Browsers ask for the icon unbidden.
		if entry := event.Entry; !strings.HasSuffix(entry.URL, "/favicon.ico") {
			t.setup.Log(driver.Entry{Level: string(entry.Level), Text: fmt.Sprintf("%s (%s)", entry.Text, entry.URL), Broken: isBroken(entry.Text)})
		}
	}
}

func isBroken(text string) bool {
	return strings.HasPrefix(text, "WebSocket connection to") ||
		strings.Contains(text, "net::ERR_") && !strings.Contains(text, "NAME_NOT_RESOLVED")
}

// Navigation lets a requested navigation lapse, since Chrome says nothing when one is called off before it starts.
func (t *chromeTab) Navigation() (committed int, running bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.navigations, t.loading || time.Since(t.requested) < 2*time.Second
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
