package engines

import (
	"encoding/json"
	"errors"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// A firefoxTab is a top-level browsing context.
type firefoxTab struct {
	scripted
	user  *firefoxUser
	id    string
	setup driver.Setup
	// answered is closed once the last dialog has been.
	answered atomic.Pointer[chan struct{}]
}

func (u *firefoxUser) NewTab(setup driver.Setup) (driver.Tab, error) {
	var created struct{ Context string }
	if err := u.process.call(patience, "browsingContext.create", object{"type": "tab", "userContext": u.id}, &created); err != nil {
		return nil, err
	}
	t := &firefoxTab{user: u, id: created.Context, setup: setup}
	t.evaluate = t.Evaluate
	u.tabs.Store(t.id, t)
	u.front = t
	for _, script := range append([]string{navigationScript}, setup.Scripts...) {
		params := object{"functionDeclaration": "() => {\n" + script + "\n}", "contexts": []string{t.id}}
		if err := t.call("script.addPreloadScript", params, nil); err != nil {
			return nil, err
		}
	}
	return t, t.send("browsingContext.setViewport", object{"viewport": object{"width": setup.Width, "height": setup.Height}})
}

// call brings the tab to the front, and sends a command.
func (t *firefoxTab) call(method string, params object, result any) error {
	if t.user.front != t {
		t.user.front = t
		if err := t.send("browsingContext.activate", object{}); err != nil {
			return err
		}
	}
	t.awaitDialog()
	defer t.awaitDialog()
	return t.user.process.call(t.setup.Timeout, method, params, result)
}

// awaitDialog holds the test up while a dialog is open. Firefox would go on running its commands.
func (t *firefoxTab) awaitDialog() {
	if answered := t.answered.Load(); answered != nil {
		<-*answered
	}
}

// send is call for a command that names its context, and whose result does not matter.
func (t *firefoxTab) send(method string, params object) error {
	params["context"] = t.id
	return t.call(method, params, nil)
}

func (t *firefoxTab) run(script string, wanted bool) (bidiValue, error) {
	params := object{"expression": script, "target": object{"context": t.id}, "awaitPromise": true}
	if !wanted {
		params["serializationOptions"] = object{"maxObjectDepth": 0}
	}
	var answer struct {
		Result           bidiValue
		ExceptionDetails *struct{ Text string }
	}
	err := t.call("script.evaluate", params, &answer)
	if err == nil && answer.ExceptionDetails != nil {
		err = driver.Thrown(answer.ExceptionDetails.Text)
	}
	return answer.Result, err
}

func (t *firefoxTab) Evaluate(script string, wanted bool) ([]byte, error) {
	result, err := t.run(script, wanted)
	if err != nil || !wanted {
		return nil, err
	}
	value, err := result.plain(map[string]any{})
	if err != nil {
		return nil, err
	}
	return json.Marshal(value)
}

func (t *firefoxTab) perform(device string, actions ...object) error {
	return t.send("input.performActions", inputParams(device, actions...))
}

func (t *firefoxTab) MovePointer(x, y float64) error { return t.perform("pointer", moveTo(x, y)) }

func (t *firefoxTab) Click(times int) error { return t.perform("pointer", clicks(times)...) }

func (t *firefoxTab) SetButton(down bool) error { return t.perform("pointer", button(down)) }

func (t *firefoxTab) Strike(key driver.Key) error {
	actions, err := stroke(key)
	if err == nil {
		err = t.perform("key", actions...)
	}
	if err != nil || key.Name != "Tab" {
		return err
	}
	// After the page's last control comes the toolbar, and a page without the focus hears no focus events.
	if focused, _ := t.Evaluate("document.hasFocus()", true); string(focused) != "false" {
		return nil
	}
	return t.regainFocus()
}

// regainFocus goes to another tab and back, which gives the focus to the page.
func (t *firefoxTab) regainFocus() error {
	var other struct{ Context string }
	if err := t.call("browsingContext.create", object{"type": "tab"}, &other); err != nil {
		return err
	}
	return errors.Join(t.send("browsingContext.activate", object{}), t.call("browsingContext.close", object{"context": other.Context}, nil))
}

func (t *firefoxTab) SetFiles(expression string, paths []string) error {
	field, err := t.run(expression, false)
	if err != nil {
		return err
	}
	return t.send("input.setFiles", object{"element": object{"sharedId": field.SharedID}, "files": paths})
}

func (t *firefoxTab) Visit(url string) error {
	if err := t.MovePointer(corner(t.setup)); err != nil {
		return err
	}
	return t.send("browsingContext.navigate", object{"url": url, "wait": "none"})
}

func (t *firefoxTab) Reload() error { return t.send("browsingContext.reload", object{"wait": "none"}) }

func (t *firefoxTab) Travel(step int) error {
	return t.send("browsingContext.traverseHistory", object{"delta": step})
}

func (t *firefoxTab) Screenshot() ([]byte, error) {
	var shot struct{ Data []byte }
	err := t.call("browsingContext.captureScreenshot", object{"context": t.id}, &shot)
	return shot.Data, err
}

func (t *firefoxTab) Close() {
	_ = t.send("browsingContext.close", object{}) // if it is stuck, it goes with its user
}
