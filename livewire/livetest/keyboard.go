package livetest

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// A chord is a key with the modifiers that are held down.
type chord struct {
	key       string
	modifiers []string
}

var (
	modifierNames = []string{"Control", "Alt", "Meta", "Shift"}
	namedKey      = regexp.MustCompile(`^(Enter|Tab|Escape|Backspace|Delete|Insert|Home|End|Page(Up|Down)|` +
		`Arrow(Up|Down|Left|Right)|F\d\d?|Control|Alt|Meta|Shift|CapsLock|ContextMenu)$`)
)

func splitChord(text string) (c chord) {
	for {
		modifier, rest, _ := strings.Cut(text, "+")
		if rest == "" || !slices.Contains(modifierNames, modifier) {
			c.key = text
			return c
		}
		c.modifiers, text = append(c.modifiers, modifier), rest
	}
}

func (c chord) holds(modifier string) bool { return slices.Contains(c.modifiers, modifier) }
func (c chord) isCharacter() bool          { return utf8.RuneCountInString(c.key) == 1 }
func (c chord) isShortcut() bool           { return c.holds("Control") || c.holds("Alt") || c.holds("Meta") }

var punctuation = map[string]string{
	"Backquote": "`~", "Minus": "-_", "Equal": "=+", "BracketLeft": "[{", "BracketRight": "]}", "Backslash": `\|`,
	"Semicolon": ";:", "Quote": `'"`, "Comma": ",<", "Period": ".>", "Slash": "/?",
}

// code is the key's place on a US keyboard.
func (c chord) code() string {
	switch upper := strings.ToUpper(c.key); {
	case c.key == " ":
		return "Space"
	case !c.isCharacter():
		return c.key
	case upper >= "A" && upper <= "Z":
		return "Key" + upper
	case upper >= "0" && upper <= "9":
		return "Digit" + upper
	}
	if i := strings.Index(")!@#$%^&*(", c.key); i >= 0 {
		return "Digit" + strconv.Itoa(i)
	}
	for code, keys := range punctuation {
		if strings.Contains(keys, c.key) {
			return code
		}
	}
	return ""
}

// matches reports whether the chord is a shortcut as the keys option spells it. Mod stands for Control.
func (c chord) matches(shortcut string) bool {
	want := splitChord(strings.Replace(shortcut, "Mod+", "Control+", 1))
	key := strings.ToLower(want.key)
	symbol := want.isCharacter() && (key < "a" || key > "z") && !want.holds("Shift")
	return key == strings.Replace(strings.ToLower(c.key), " ", "space", 1) && !slices.ContainsFunc(modifierNames, func(name string) bool {
		return c.holds(name) != want.holds(name) && (!symbol || name != "Shift") && name != c.key
	})
}

func (p *tab) Type(selector, text string) {
	p.t.Helper()
	p.focusOn("Type", selector, nil)
	for _, r := range text {
		switch r {
		case '\n', '\r':
			p.strike(chord{key: "Enter"})
		case '\t':
			p.strike(chord{key: "Tab"})
		default:
			p.strike(chord{key: string(r)})
		}
	}
}

func (p *tab) Press(selector, key string) {
	p.t.Helper()
	c := splitChord(key)
	switch {
	case c.key == "Space":
		c.key = " "
	case c.isCharacter() && c.holds("Shift"):
		c.key = strings.ToUpper(c.key)
	case !c.isCharacter() && !namedKey.MatchString(c.key):
		p.t.Fatalf(`livetest: Press: unknown key %q: write it like "Enter", "ArrowLeft" or "Control+s"`, key)
	}
	if selector == "" {
		p.catchUp()
	} else {
		p.focusOn("Press", selector, nil)
	}
	p.strike(c)
}

func (p *tab) Fill(selector, text string) {
	p.t.Helper()
	n := p.focusOn("Fill", selector, func(n *html.Node) error {
		if !takesText(n) {
			return fmt.Errorf("%s takes no text", tagOf(n))
		}
		return nil
	})
	c := p.control(n)
	if isKind(n, "date", "time", "datetime-local", "month", "week", "color", "range") {
		c.text = &text
		p.announce(n)
		return
	}
	p.caretToEnd(n)
	c.start = 0
	p.insert(n, text)
}

func (p *tab) strike(c chord) {
	p.t.Helper()
	if r, _ := utf8.DecodeRuneInString(c.key); c.isCharacter() && r < utf8.RuneSelf &&
		(unicode.IsUpper(r) || strings.ContainsRune(`~!@#$%^&*()_+{}|:"<>?`, r)) {
		c.modifiers = append(c.modifiers, "Shift")
	}
	d, n := p.document, p.active()
	proceed := !p.carry(n, c.key) && !p.steer(n, c) && p.dispatch(&event{kind: "keydown", target: n, chord: c})
	if proceed && !c.isShortcut() && (c.isCharacter() || c.key == "Enter") {
		proceed = p.dispatch(&event{kind: "keypress", target: n, chord: c})
	}
	if proceed {
		p.obey(n, c)
	}
	if p.document == d {
		p.dispatch(&event{kind: "keyup", target: p.active(), chord: c})
	}
}

// obey does what a key is for.
func (p *tab) obey(n *html.Node, c chord) {
	p.t.Helper()
	switch {
	case c.isShortcut():
		if c.key == "a" && c.holds("Control") {
			p.caretToEnd(n)
			p.control(n).start = 0
		}
	case c.key == "Tab":
		p.tabOn(c.holds("Shift"))
	case c.key == "Escape":
		if dialog := p.modal(); dialog != nil && !strings.EqualFold(attribute(dialog, "closedby"), "none") {
			p.cancelDialog(dialog, nil)
		}
	case c.key == "Enter" && (isButton(n) || is(n, "a", "summary")), c.key == " " && (isButton(n) || isCheckable(n) || is(n, "summary")):
		p.click(n, 0)
	case c.key == "Enter" && is(n, "input"):
		p.commit(n)
		p.submitImplicitly(n)
	case takesText(n):
		p.edit(n, c)
	}
}

func (p *tab) edit(n *html.Node, key chord) {
	c, length := p.control(n), len([]rune(p.text(n)))
	c.start, c.end = min(c.start, length), min(c.end, length)
	left, right := c.start, c.end
	if left == right {
		left, right = max(left-1, 0), min(right+1, length)
	}
	if caret, moves := map[string]int{"ArrowLeft": left, "ArrowRight": right, "Home": 0, "End": length}[key.key]; moves {
		c.start, c.end = caret, caret
	}
	switch {
	case key.key == "Backspace":
		c.start = left
		p.insert(n, "")
	case key.key == "Delete":
		c.end = right
		p.insert(n, "")
	case key.key == "Enter":
		p.insert(n, "\n")
	case key.isCharacter():
		p.insert(n, key.key)
	}
}

// insert replaces a field's selection, as far as the field takes the text.
func (p *tab) insert(n *html.Node, text string) {
	c, old := p.control(n), []rune(p.text(n))
	text = strings.ReplaceAll(text, "\r\n", "\n")
	if is(n, "input") {
		text = strings.ReplaceAll(strings.TrimRight(text, "\n"), "\n", " ")
	}
	added := []rune(text)
	if isKind(n, "number") {
		added = slices.DeleteFunc(added, func(r rune) bool { return !strings.ContainsRune("0123456789+-.eE", r) })
	} else if most, err := strconv.Atoi(attribute(n, "maxlength")); err == nil && most >= 0 {
		added = added[:min(len(added), max(most-len(old)+c.end-c.start, 0))]
	}
	if len(added) == 0 && c.start == c.end {
		return
	}
	c.text = new(string(slices.Replace(old, c.start, c.end, added...)))
	c.start += len(added)
	c.end, c.changed = c.start, true
	p.emit(n, "input")
}
