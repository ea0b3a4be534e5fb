package webform

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// The names that Wirelet gives to fields of its own.
const (
	MarkField = "wirelet-form"
	FileField = "wirelet-file"
)

// UndoAttribute is on what the client takes back. If it is empty the element goes. Otherwise it has
// an equals sign and the text that was rendered, which becomes the control's default again.
const UndoAttribute = "data-live-post"

// An edit is how an element differs from the markup, beside its attributes.
type edit struct {
	first    string // markup to go ahead of its children
	replaces bool   // that takes their place
}

func (d *Document) edit(e *Element) *edit {
	if d.edits[e] == nil {
		d.edits[e] = new(edit)
	}
	return d.edits[e]
}

func (d *Document) set(e *Element, name, value string, present bool) {
	if old, has := e.attribute(name); has == present && (!has || old == value) {
		return
	}
	d.edit(e)
	if e.attributes = slices.DeleteFunc(e.attributes, func(a html.Attribute) bool { return a.Key == name }); present {
		e.attributes = append(e.attributes, html.Attribute{Key: name, Val: value})
	}
}

// Bytes returns the markup with what has been done to its forms.
func (d *Document) Bytes() []byte {
	if len(d.edits) == 0 {
		return d.markup
	}
	out, at := bytes.NewBuffer(make([]byte, 0, len(d.markup)+256*len(d.edits))), 0
	for _, e := range slices.SortedFunc(maps.Keys(d.edits), func(a, b *Element) int { return cmp.Compare(a.start, b.start) }) {
		if e.start < at {
			continue
		}
		out.Write(d.markup[at:e.start])
		out.WriteString("<" + e.tag)
		for _, a := range e.attributes {
			out.WriteString(" " + a.Key + `="` + html.EscapeString(a.Val) + `"`)
		}
		out.WriteString(">" + d.edits[e].first)
		if at = e.end; d.edits[e].replaces {
			at = e.contentEnd
		}
	}
	out.Write(d.markup[at:])
	return out.Bytes()
}

// GuardPasswords returns markup in which no live form would put a password in a URL.
func GuardPasswords(markup []byte) []byte {
	// Every page with a control comes here, and few have a password, so most are spared the scan.
	if !bytes.Contains(markup, []byte("<form")) || !bytes.Contains(bytes.ToLower(markup), []byte("password")) {
		return markup
	}
	d := Scan(markup)
	d.GuardPasswords()
	return d.Bytes()
}

// GuardPasswords does the same to a document.
func (d *Document) GuardPasswords() {
	for _, f := range d.Forms {
		if slices.ContainsFunc(f.controls, (*Element).isPassword) && !f.hasMethod("post") && !f.hasMethod("dialog") {
			d.set(f.Element, "method", "post", true)
		}
	}
}

func (f *Form) hasMethod(method string) bool { return strings.EqualFold(f.get("method"), method) }

// Mark has the form post to its page, with the mark as its first field.
func (f *Form) Mark(mark string) {
	d := f.document
	d.set(f.Element, "method", "post", true)
	if uploads := f.uploads(); len(uploads) > 0 {
		d.set(f.Element, "enctype", "multipart/form-data", true)
		for name, input := range uploads {
			d.set(input, "name", name, true)
		}
	} else if strings.EqualFold(f.get("enctype"), "text/plain") {
		d.set(f.Element, "enctype", "", false)
	}
	d.edit(f.Element).first = `<input type="hidden" hidden name="` + MarkField + `" value="` + html.EscapeString(mark) + `" ` + UndoAttribute + `>` +
		d.edit(f.Element).first
}

// Say shows a message at the top of the form.
func (f *Form) Say(message string) {
	f.document.edit(f.Element).first += `<p role="alert" ` + UndoAttribute + `>` + html.EscapeString(message) + `</p>`
}

// Refill has the form's controls show what was posted, but for passwords.
func (f *Form) Refill(fields [][2]string) {
	d := f.document
	for _, e := range f.entries(fields) {
		switch c := e.control; {
		case c.isCheckable():
			d.set(c, "checked", "", e.checked)
		case c.tag == "select":
			for _, option := range c.options {
				d.set(option, "selected", "", slices.Contains(e.texts, option.value()))
			}
		case c.isPassword():
			if !e.differs() { // its binding has rendered it
				d.set(c, "value", "", false)
			}
		case !e.differs() || c.kind() == "hidden":
		case c.closest("form") != f.Element: // the client would not find it
		case c.tag == "textarea":
			d.set(c, UndoAttribute, "="+c.value(), true)
			*d.edit(c) = edit{"\n" + html.EscapeString(e.texts[0]), true}
		default:
			d.set(c, UndoAttribute, "="+c.value(), true)
			d.set(c, "value", e.texts[0], true)
		}
	}
}
