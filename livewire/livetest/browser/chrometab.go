package browser

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// A chromeTab is a [driver.Tab] over the DevTools protocol.
type chromeTab struct {
	ctx     context.Context
	cancel  context.CancelFunc
	setup   driver.Setup
	x, y    float64 // of the pointer
	pressed bool

	mu          sync.Mutex
	frame       cdp.FrameID
	requested   time.Time // when the page asked for a navigation that has not started yet
	loading     bool
	navigations int
}

// call sends one command to the tab.
func call[P, R any](t *chromeTab, command cdp.Command[P, R], params P) (R, error) {
	ctx, cancel := context.WithTimeout(t.ctx, t.setup.Timeout)
	defer cancel()
	return chromedp.Call(ctx, command, params)
}

// send is call for a command whose result does not matter.
func send[P, R any](t *chromeTab, command cdp.Command[P, R], params P) error {
	if _, err := call(t, command, params); err != nil {
		return fmt.Errorf("%s: %w", command.Method, err)
	}
	return nil
}

func (t *chromeTab) prepare() error {
	if err := chromedp.Do(t.ctx); err != nil {
		return err
	}
	t.mu.Lock()
	t.frame = cdp.FrameID(chromedp.FromContext(t.ctx).Target.TargetID)
	t.mu.Unlock()
	err := errors.Join(
		// Every tab acts as the one in front, so that focus and blur work in all of them at once.
		send(t, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}),
		send(t, emulation.SetDeviceMetricsOverride,
			emulation.SetDeviceMetricsOverrideParams{Width: t.setup.Width, Height: t.setup.Height, DeviceScaleFactor: 1}),
		t.SetColorScheme("light"))
	if t.setup.NoScript {
		err = errors.Join(err, send(t, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}))
	}
	if t.setup.TimeZone != "" {
		err = errors.Join(err, send(t, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: t.setup.TimeZone}))
	}
	for _, script := range t.setup.Scripts {
		err = errors.Join(err, send(t, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script}))
	}
	return err
}

func (t *chromeTab) Close() { t.cancel() }

func (t *chromeTab) run(script string, byValue bool) (*runtime.RemoteObject, error) {
	answer, err := call(t, runtime.Evaluate, runtime.EvaluateParams{
		Expression: script, AwaitPromise: new(true), ReturnByValue: &byValue,
		// Chrome would otherwise lift the page's ban on eval for whatever the script calls.
		AllowUnsafeEvalBlockedByCSP: new(false),
	})
	if err != nil {
		return nil, err
	}
	if answer.ExceptionDetails != nil {
		return nil, driver.Thrown(describeException(answer.ExceptionDetails))
	}
	return answer.Result, nil
}

func (t *chromeTab) Evaluate(script string, wanted bool) ([]byte, error) {
	answer, err := t.run(script, wanted)
	if err != nil {
		return nil, err
	}
	if len(answer.Value) == 0 {
		return []byte("null"), nil
	}
	return answer.Value, nil
}

func (t *chromeTab) MovePointer(x, y float64) error {
	t.x, t.y = x, y
	return send(t, input.DispatchMouseEvent, t.mouseEvent("mouseMoved"))
}

func (t *chromeTab) SetButton(down bool) error {
	t.pressed = true
	event := t.mouseEvent("mousePressed")
	if t.pressed, event.ClickCount = down, 1; !down {
		event.Type, event.Buttons = "mouseReleased", 0
	}
	return send(t, input.DispatchMouseEvent, event)
}

func (t *chromeTab) mouseEvent(kind input.DispatchMouseEventType) input.DispatchMouseEventParams {
	event := input.DispatchMouseEventParams{Type: kind, X: t.x, Y: t.y}
	if t.pressed {
		event.Button, event.Buttons = input.MouseButtonLeft, 1
	}
	return event
}

func (t *chromeTab) Click(times int) error {
	event := input.DispatchMouseEventParams{X: t.x, Y: t.y, Button: input.MouseButtonLeft}
	for event.ClickCount = 1; event.ClickCount <= int64(times); event.ClickCount++ {
		event.Type, event.Buttons = "mousePressed", 1
		if err := send(t, input.DispatchMouseEvent, event); err != nil {
			return err
		}
		event.Type, event.Buttons = "mouseReleased", 0
		if err := send(t, input.DispatchMouseEvent, event); err != nil {
			return err
		}
	}
	return nil
}

func (t *chromeTab) Strike(key driver.Key) error {
	event := input.DispatchKeyEventParams{
		Type: "rawKeyDown", Key: key.Name, Code: key.Code, WindowsVirtualKeyCode: key.Number, Modifiers: key.Modifiers,
	}
	// With the text on the keydown, and not in an event of its own, preventDefault stops the character.
	if key.Text != "" {
		event.Type, event.Text, event.UnmodifiedText = "keyDown", key.Text, key.Unmodified
	}
	if err := send(t, input.DispatchKeyEvent, event); err != nil {
		return err
	}
	event.Type, event.Text, event.UnmodifiedText = "keyUp", "", ""
	return send(t, input.DispatchKeyEvent, event)
}

func (t *chromeTab) InsertText(text string) error {
	return send(t, input.InsertText, input.InsertTextParams{Text: text})
}

func (t *chromeTab) SetFiles(expression string, paths []string) error {
	field, err := t.run(expression, false)
	if err != nil {
		return err
	}
	return send(t, dom.SetFileInputFiles, dom.SetFileInputFilesParams{Files: paths, ObjectID: field.ObjectID})
}

func (t *chromeTab) Visit(url string) error {
	result, err := call(t, page.Navigate, page.NavigateParams{URL: url})
	// An error status with no body is still the server's answer.
	if err == nil && result.ErrorText != "" && result.ErrorText != "net::ERR_HTTP_RESPONSE_CODE_FAILURE" {
		return errors.New(result.ErrorText)
	}
	return err
}

func (t *chromeTab) Reload() error { return send(t, page.Reload, page.ReloadParams{}) }

func (t *chromeTab) Travel(step int) error {
	history, err := call(t, page.GetNavigationHistory, cdp.Empty{})
	// The command fails while one document gives way to the next.
	for deadline := time.Now().Add(t.setup.Timeout); err != nil && time.Now().Before(deadline); {
		time.Sleep(5 * time.Millisecond)
		history, err = call(t, page.GetNavigationHistory, cdp.Empty{})
	}
	if err != nil {
		return err
	}
	to := int(history.CurrentIndex) + step
	if to < 0 || to >= len(history.Entries) || history.Entries[to].URL == "about:blank" {
		return errors.New("the history ends here")
	}
	return send(t, page.NavigateToHistoryEntry, page.NavigateToHistoryEntryParams{EntryID: history.Entries[to].ID})
}

func (t *chromeTab) SetColorScheme(scheme string) error {
	return send(t, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
}

func (t *chromeTab) Screenshot() ([]byte, error) {
	shot, err := call(t, page.CaptureScreenshot, page.CaptureScreenshotParams{})
	return shot.Data, err
}
