package webform

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/wirelet/wirelet/internal/fragment"
)

// kind is an input's type, or another control's tag.
func (e *Element) kind() string {
	if e.tag == "input" {
		return strings.ToLower(e.get("type"))
	}
	return e.tag
}

func (e *Element) isCheckable() bool { return e.kind() == "checkbox" || e.kind() == "radio" }

func (e *Element) isButton() bool {
	return slices.Contains([]string{"button", "submit", "reset", "image"}, e.kind())
}

// isPassword is also true of one that is shown as text for the moment.
func (e *Element) isPassword() bool {
	return e.kind() == "password" || strings.Contains(strings.ToLower(e.get("autocomplete")), "password")
}

// value is what a control or an option posts as it was rendered.
func (e *Element) value() string {
	value, has := e.attribute("value")
	switch {
	case e.tag == "textarea":
		return strings.TrimPrefix(e.content, "\n")
	case !has && e.tag == "option":
		return fragment.OptionValue(e.content)
	case !has && e.isCheckable():
		return "on"
	}
	return value
}

// Secrets lists the names of the fields whose text is not to be shown again.
func (f *Form) Secrets() (names []string) {
	for _, c := range f.controls {
		if name := c.get("name"); name != "" && (c.isPassword() || c.kind() == "hidden") && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// uploads returns the inputs of package upload, each by a name that no other has.
func (f *Form) uploads() map[string]*Element {
	inputs := map[string]*Element{}
	for _, c := range f.controls {
		if c.kind() == "file" && strings.Contains(c.get("data-on"), "wirelet%3Afiles") {
			name := cmp.Or(c.get("name"), FileField)
			if inputs[name] != nil {
				name = FileField + strconv.Itoa(len(inputs))
			}
			inputs[name] = c
		}
	}
	return inputs
}

// Uploads returns the nodes of those inputs.
func (f *Form) Uploads() map[string]uint32 {
	nodes := map[string]uint32{}
	for name, input := range f.uploads() {
		if !input.disabled {
			nodes[name] = input.Node
		}
	}
	return nodes
}

// An entry is what a control held when its form was posted.
type entry struct {
	control *Element
	texts   []string
	checked bool
}

// entries shares a post's fields out among the controls that a user can change.
func (f *Form) entries(fields [][2]string) (entries []entry) {
	left := map[string][]string{}
	for _, field := range fields {
		left[field[0]] = append(left[field[0]], strings.ReplaceAll(field[1], "\r\n", "\n"))
	}
	for _, c := range f.controls {
		name, e := c.get("name"), entry{control: c, texts: []string{}}
		take := func(value string) bool {
			i := slices.Index(left[name], value)
			if i >= 0 {
				left[name], e.texts = slices.Delete(left[name], i, i+1), append(e.texts, value)
			}
			return i >= 0
		}
		switch {
		case name == "" || c.disabled || c.isButton() || c.kind() == "file":
			continue
		case c.isCheckable():
			e.checked = take(c.value())
		case c.tag == "select":
			for _, option := range c.options {
				if c.has("multiple") || len(e.texts) == 0 {
					take(option.value())
				}
			}
		case len(left[name]) == 0:
			continue
		default:
			take(left[name][0])
		}
		entries = append(entries, e)
	}
	return entries
}

// differs reports whether the user has changed the control.
func (e entry) differs() bool {
	switch c := e.control; {
	case c.isCheckable():
		return e.checked != c.has("checked")
	case c.tag == "select":
		// A browser shows the first option if none is selected, and posts no disabled one.
		changed := func(option *Element) bool {
			return !option.disabled && option.has("selected") != slices.Contains(e.texts, option.value())
		}
		return slices.ContainsFunc(c.options, changed) && (c.has("multiple") || len(e.texts) > 0)
	default:
		return e.texts[0] != c.value()
	}
}

// An Edit is the event that the client would have sent for a bound control.
type Edit struct {
	Node    uint32
	Payload []byte
}

// Edits lists them for a post.
func (f *Form) Edits(fields [][2]string) (edits []Edit) {
	for _, e := range f.entries(fields) {
		c := e.control
		if !strings.Contains(c.get("data-on"), ";send=bind") || !e.differs() || c.kind() == "radio" && !e.checked {
			continue
		}
		payload, _ := json.Marshal(e.texts) // strings always encode
		if c.isCheckable() {
			payload = strconv.AppendBool(nil, e.checked)
		}
		edits = append(edits, Edit{c.Node, payload})
	}
	return edits
}
