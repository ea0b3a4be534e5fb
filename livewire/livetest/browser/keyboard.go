package browser

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chromedp/chromedp/kb"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

var modifierBits = map[string]int64{"Alt": driver.Alt, "Control": driver.Control, "Meta": driver.Meta, "Shift": driver.Shift}

// Type types text key by key: at the caret if the field has focus, else at the end of its text.
func (p *Page) Type(selector, text string) {
	p.t.Helper()
	p.focus("Type", selector)
	for _, r := range text {
		p.strike(keyFor(r), 0)
	}
}

// Press focuses an element, unless selector is empty, and presses a key: "Enter", "a", "Control+s".
func (p *Page) Press(selector, key string) {
	p.t.Helper()
	k, modifiers, err := parseChord(key)
	if err != nil {
		p.t.Fatalf("browser: Press: %v", err)
	}
	if selector != "" {
		p.focus("Press", selector)
	}
	p.strike(k, modifiers)
}

func (p *Page) focus(what, selector string) {
	p.t.Helper()
	var needsEnd bool
	if p.act(what, &needsEnd, "focus", selector); needsEnd {
		p.Press("", "End")
	}
}

func (p *Page) strike(key kb.Key, modifiers int64) {
	p.t.Helper()
	p.mustBeOpen()
	if key.Shift {
		modifiers |= driver.Shift
	}
	stroke := driver.Key{Name: key.Key, Code: key.Code, Number: key.Windows, Modifiers: modifiers}
	if key.Print && modifiers&^driver.Shift == 0 {
		stroke.Text, stroke.Unmodified = key.Text, key.Unmodified
	}
	p.must("press "+key.Key, p.tab.Strike(stroke))
}

// keyFor returns the key that types r. kb's table also files named keys under letters of other
// scripts (Control is "ą"), so it is good for ASCII alone.
func keyFor(r rune) kb.Key {
	if r == '\n' {
		r = '\r'
	}
	if key, ok := kb.Keys[r]; ok && r < utf8.RuneSelf {
		return *key
	}
	return kb.Key{Key: string(r), Text: string(r), Unmodified: string(r), Print: true}
}

func parseChord(chord string) (key kb.Key, modifiers int64, err error) {
	name := chord
	for {
		modifier, rest, _ := strings.Cut(name, "+")
		if rest == "" || modifierBits[modifier] == 0 {
			break
		}
		modifiers |= modifierBits[modifier]
		name = rest
	}
	if name == "Space" {
		name = " "
	}
	if letters := []rune(name); len(letters) == 1 {
		if modifiers&driver.Shift != 0 {
			letters[0] = unicode.ToUpper(letters[0])
		}
		return keyFor(letters[0]), modifiers, nil
	}
	for _, key := range kb.Keys {
		if key.Key == name {
			return *key, modifiers, nil
		}
	}
	return kb.Key{}, 0, fmt.Errorf(`unknown key %q: write it like "Enter", "ArrowLeft" or "Control+s"`, chord)
}
