package scenarios

import (
	"fmt"

	"github.com/chromedp/cdproto/input"
)

// An inputMethod composes text at the end of the field that has the focus.
type inputMethod interface {
	compose(sofar string)
	// pressEnter is the key that chooses a candidate, and is not meant for the page.
	pressEnter()
	commit(text string)
}

func newInputMethod(s *stage) inputMethod {
	if s.engine == "chromium" {
		return realInputMethod{s}
	}
	s.skipStep("a real input method", "WebDriver drives no input method, so a script sends the events of one")
	s.run(`window.composed = { field: document.activeElement, before: document.activeElement.value };
		composed.send = (Kind, type, more) => composed.field.dispatchEvent(new Kind(type, { bubbles: true, ...more }));
		composed.send(CompositionEvent, "compositionstart")`)
	return playedInputMethod{s}
}

type realInputMethod struct{ *stage }

func (m realInputMethod) compose(sofar string) {
	command(m.stage, input.ImeSetComposition, input.ImeSetCompositionParams{Text: sofar, SelectionStart: 1, SelectionEnd: 1})
}

func (m realInputMethod) pressEnter() {
	command(m.stage, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "rawKeyDown", Key: "Enter", WindowsVirtualKeyCode: 229})
}

func (m realInputMethod) commit(text string) {
	command(m.stage, input.InsertText, input.InsertTextParams{Text: text})
}

type playedInputMethod struct{ *stage }

func (m playedInputMethod) compose(sofar string) {
	m.run(fmt.Sprintf(`composed.send(CompositionEvent, "compositionupdate", { data: %[1]q });
		composed.field.value = composed.before + %[1]q;
		composed.send(InputEvent, "input", { isComposing: true, inputType: "insertCompositionText", data: %[1]q })`, sofar))
}

func (m playedInputMethod) pressEnter() {
	if m.engine == "webkit" { // Safari tells this key only by its number
		m.run(`composed.send(KeyboardEvent, "keydown", { key: "Enter", keyCode: 229 })`)
		return
	}
	m.run(`composed.send(KeyboardEvent, "keydown", { key: "Enter", isComposing: true })`)
}

func (m playedInputMethod) commit(text string) {
	m.compose(text)
	m.run(fmt.Sprintf(`composed.send(CompositionEvent, "compositionend", { data: %q })`, text))
	if m.engine == "firefox" { // it alone sends an input event after the end
		m.run(`composed.send(InputEvent, "input")`)
	}
}
