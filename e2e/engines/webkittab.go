package engines

import (
	_ "embed"
	"errors"
	"fmt"
	"image"
	"net/http"
	"strings"
	"time"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

var (
	//go:embed console.js
	consoleScript string
	//go:embed evaluate.js
	evaluateScript string
)

const executePath = "/execute/sync"

// A webkitTab is a window of the session.
type webkitTab struct {
	scripted
	user        *webkitUser
	handle      string
	setup       driver.Setup
	evaluations int
	pointer     image.Point
}

func (u *webkitUser) NewTab(setup driver.Setup) (driver.Tab, error) {
	// The session's first window stays blank, since closing the last one would end the session.
	var created struct{ Handle string }
	if err := u.call(patience, http.MethodPost, "/window/new", object{"type": "window"}, &created); err != nil {
		return nil, err
	}
	t := &webkitTab{user: u, handle: created.Handle, setup: setup}
	t.evaluate = t.Evaluate
	return t, t.comeForward()
}

// comeForward makes the tab the one that commands go to, and gives it the focus.
func (t *webkitTab) comeForward() error {
	u := t.user
	if u.front != nil {
		if err := u.front.post("/window/rect", object{"x": 0, "y": 0}); err != nil {
			return err
		}
	}
	if err := u.call(t.setup.Timeout, http.MethodPost, "/window", object{"handle": t.handle}, nil); err != nil {
		return err
	}
	u.front = t
	u.proxy.serve(append([]string{consoleScript, navigationScript}, t.setup.Scripts...), t.setup.Log)
	return until(t.arrange)
}

// arrange moves the window, and changes its size by what its viewport lacks. It succeeds once all is right.
func (t *webkitTab) arrange() error {
	var now struct {
		Width, Height, OuterWidth, OuterHeight int64
		Focused                                bool
	}
	const measure = "return { width: innerWidth, height: innerHeight, outerWidth, outerHeight, focused: document.hasFocus() }"
	if err := t.execute(measure, &now); err != nil {
		return err
	}
	if now.Width == t.setup.Width && now.Height == t.setup.Height && now.Focused {
		return nil
	}
	err := t.post("/window/rect", object{
		"x": windowLeft, "y": windowTop,
		"width": t.setup.Width + now.OuterWidth - now.Width, "height": t.setup.Height + now.OuterHeight - now.Height,
	})
	return errors.Join(err, fmt.Errorf("the window stays at %+v", now))
}

// call brings the tab to the front, and sends a command. It answers any dialog that is in the way.
func (t *webkitTab) call(method, path string, params object, result any) error {
	u := t.user
	if u.front != t {
		if err := t.comeForward(); err != nil {
			return err
		}
	}
	for {
		stop := func() {}
		if path == executePath {
			stop = t.answerMissedDialog()
		}
		err := u.call(t.setup.Timeout, method, path, params, result)
		stop()
		if refusal, _ := errors.AsType[webdriverError](err); refusal.Code != "unexpected alert open" {
			return err
		}
		if err := t.answerDialog(); err != nil {
			return err
		}
	}
}

// answerMissedDialog frees a script that has hung. The driver first looks for a dialog, and then sends
// the script, which a later dialog cuts short. It does not notice one that opens between those steps.
func (t *webkitTab) answerMissedDialog() (stop func()) {
	answered := make(chan struct{})
	timer := time.AfterFunc(5*time.Second, func() {
		defer close(answered)
		_ = t.answerDialog() // with no dialog, the script is only slow
	})
	return func() {
		if !timer.Stop() {
			<-answered
		}
	}
}

func (t *webkitTab) answerDialog() error {
	var message string
	if err := t.user.call(t.setup.Timeout, http.MethodGet, "/alert/text", nil, &message); err != nil {
		return err
	}
	path := "/alert/dismiss"
	if t.setup.Dialog(message) {
		path = "/alert/accept"
	}
	return t.user.call(t.setup.Timeout, http.MethodPost, path, object{}, nil)
}

func (t *webkitTab) post(path string, params object) error {
	return t.call(http.MethodPost, path, params, nil)
}

// execute runs the body of a function.
func (t *webkitTab) execute(body string, result any) error {
	return t.call(http.MethodPost, executePath, object{"script": body, "args": []any{}}, result)
}

func (t *webkitTab) Evaluate(script string, wanted bool) ([]byte, error) {
	body, err := asFunctionBody(script)
	if err != nil {
		return nil, driver.Thrown("SyntaxError: " + err.Error())
	}
	t.evaluations++
	evaluate := "(() => {" + strings.Replace(evaluateScript, "export default", "return", 1) + "})()"
	var answer *struct {
		Value   string
		Thrown  *string
		Entries []driver.Entry
	}
	// A dialog cuts the command short, and then the next one collects the outcome.
	for ; answer == nil; body = "" {
		if err := t.execute(fmt.Sprintf("return %s(%d, %t, () => {%s\n})", evaluate, t.evaluations, wanted, body), &answer); err != nil {
			return nil, err
		}
	}
	for _, entry := range answer.Entries {
		t.setup.Log(entry)
	}
	if answer.Thrown != nil {
		return nil, driver.Thrown(*answer.Thrown)
	}
	return []byte(answer.Value), nil
}

// perform sends one action at a time: if one opened a dialog, the command would wait for ever at the next.
func (t *webkitTab) perform(device string, actions ...object) error {
	for _, action := range actions {
		if err := t.post("/actions", inputParams(device, action)); err != nil {
			return err
		}
	}
	return nil
}

func (t *webkitTab) MovePointer(x, y float64) error {
	t.pointer = image.Pt(int(x), int(y))
	return t.perform("pointer", moveTo(x, y))
}

func (t *webkitTab) Click(times int) error {
	// On the same pixel, it would count on from the click before.
	if t.pointer == t.user.clicked {
		if err := t.MovePointer(float64(t.pointer.X+1), float64(t.pointer.Y)); err != nil {
			return err
		}
	}
	t.user.clicked = t.pointer
	return t.perform("pointer", clicks(times)...)
}

func (t *webkitTab) SetButton(down bool) error { return t.perform("pointer", button(down)) }

func (t *webkitTab) Strike(key driver.Key) error {
	actions, err := stroke(key)
	if err != nil {
		return err
	}
	return t.perform("key", actions...)
}

func (t *webkitTab) SetFiles(expression string, paths []string) error {
	var field struct {
		ID string `json:"element-6066-11e4-a52e-4f735466cecf"` // the standard's name for it
	}
	if err := t.execute("return "+expression, &field); err != nil {
		return err
	}
	return t.post("/element/"+field.ID+"/value", object{"text": strings.Join(paths, "\n")})
}

func (t *webkitTab) Visit(url string) error {
	if err := t.MovePointer(corner(t.setup)); err != nil {
		return err
	}
	return t.post("/url", object{"url": url})
}

func (t *webkitTab) Reload() error { return t.post("/refresh", object{}) }

func (t *webkitTab) Travel(step int) error {
	if step < 0 {
		return t.post("/back", object{})
	}
	return t.post("/forward", object{})
}

func (t *webkitTab) Screenshot() (png []byte, err error) {
	err = t.call(http.MethodGet, "/screenshot", nil, &png)
	return png, err
}

func (t *webkitTab) Close() {
	_ = t.call(http.MethodDelete, "/window", nil, nil) // if it is stuck, it goes with its user
	t.user.front = nil
}
