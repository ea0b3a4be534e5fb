package livetest

import (
	"bytes"
	"cmp"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

func formOf(n *html.Node) *html.Node {
	if !has(n, "form") {
		return closest(n, "form")
	}
	if form := byID(n, attribute(n, "form")); is(form, "form") {
		return form
	}
	return nil
}

func controlsOf(form *html.Node) []*html.Node {
	return filter(scopeOf(form), func(n *html.Node) bool { return is(n, "input", "select", "textarea", "button") && formOf(n) == form })
}

func defaultButton(form *html.Node) *html.Node {
	for _, n := range controlsOf(form) {
		if isKind(n, "submit", "image") {
			return n
		}
	}
	return nil
}

// A field is one value that a form posts. That of a file is its name.
type field struct {
	name, value string
	isFile      bool
	path        string
}

var lineEnds = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n")

func (d *document) fieldsOf(form, submitter *html.Node) (fields []field) {
	for _, n := range controlsOf(form) {
		switch name := attribute(n, "name"); {
		case isKind(n, "image") && n == submitter: // with no layout, the click is at its corner
			if name != "" {
				name += "."
			}
			fields = append(fields, field{name: name + "x", value: "0"}, field{name: name + "y", value: "0"})
		case name == "" || isDisabled(n) || isButton(n) && n != submitter || isCheckable(n) && !d.checked(n):
		case is(n, "select"):
			for _, option := range d.selected(n) {
				if !isDisabled(option) {
					fields = append(fields, field{name: name, value: d.value(option)})
				}
			}
		case isKind(n, "file"):
			if len(d.control(n).files) == 0 {
				fields = append(fields, field{name: name, isFile: true})
			}
			for _, path := range d.control(n).files {
				fields = append(fields, field{name, filepath.Base(path), true, path})
			}
		default:
			fields = append(fields, field{name: name, value: lineEnds.Replace(d.value(n))})
			if dirname := attribute(n, "dirname"); dirname != "" && !isCheckable(n) {
				fields = append(fields, field{name: dirname, value: directionOf(n)})
			}
		}
	}
	return fields
}

// directionOf is the direction of an element's text, as far as markup tells.
func directionOf(n *html.Node) string {
	for ; n != nil; n = n.Parent {
		if dir := strings.ToLower(attribute(n, "dir")); dir == "ltr" || dir == "rtl" {
			return dir
		}
	}
	return "ltr"
}

func (p *tab) Select(selector string, options ...string) {
	p.t.Helper()
	var chosen []*html.Node
	n := p.focusOn("Select", selector, func(n *html.Node) error {
		if !is(n, "select") {
			return mistakef("%s is not a select", tagOf(n))
		}
		if !has(n, "multiple") && len(options) != 1 {
			return mistakef("%s takes exactly one option", tagOf(n))
		}
		chosen = []*html.Node{}
		for _, name := range options {
			option := cmp.Or(
				find(n, func(o *html.Node) bool { return is(o, "option") && p.value(o) == name }),
				find(n, func(o *html.Node) bool { return is(o, "option") && cmp.Or(attribute(o, "label"), textOf(o)) == name }))
			if option == nil {
				return fmt.Errorf("there is no option %q", name)
			}
			if chosen = append(chosen, option); isDisabled(option) {
				return fmt.Errorf("%s is disabled", tagOf(option))
			}
		}
		return nil
	})
	p.control(n).selected = chosen
	p.announce(n)
}

func (p *tab) Submit(selector string) {
	p.t.Helper()
	var form, button *html.Node
	p.poll("Submit", selector, func() error {
		n, err := p.one(selector)
		if err != nil {
			return err
		}
		if form = formOf(n); form == nil {
			return mistakef("%s is in no form", tagOf(n))
		}
		if button = defaultButton(form); button != nil && isDisabled(button) {
			return fmt.Errorf("%s is disabled", tagOf(button))
		}
		return nil
	})
	if button == nil || p.reachable(button) != nil {
		p.submit(form, button)
		return
	}
	p.hover(button)
	p.press(button, 1)
}

// submitImplicitly is Enter in a field.
func (p *tab) submitImplicitly(n *html.Node) {
	p.t.Helper()
	form := formOf(n)
	if form == nil {
		return
	}
	others := slices.ContainsFunc(controlsOf(form), func(other *html.Node) bool { return other != n && is(other, "input") && takesText(other) })
	if button := defaultButton(form); button != nil && !isDisabled(button) {
		p.click(button, 0)
	} else if button == nil && !others {
		p.submit(form, nil)
	}
}

// directsForm reports whether a button says where or how to submit. The browser obeys it, and no live form's handler runs.
func directsForm(button *html.Node) bool {
	return button != nil && (has(button, "formaction") || has(button, "formmethod") || has(button, "formtarget"))
}

func (p *tab) submit(form, submitter *html.Node) {
	p.t.Helper()
	setting := func(name string) string {
		if submitter != nil && has(submitter, "form"+name) {
			return attribute(submitter, "form"+name)
		}
		return attribute(form, name)
	}
	if !has(form, "novalidate") && (submitter == nil || !has(submitter, "formnovalidate")) && !p.validate(form) {
		return
	}
	if p.holdSubmit(form, submitter) || !p.dispatch(&event{kind: "submit", target: form, submitter: submitter}) {
		return
	}
	method := strings.ToLower(setting("method"))
	if method == "dialog" {
		dialog := closest(form, "dialog")
		if attribute(form, "data-guard") == "" || !directsForm(submitter) || p.mayDiscard(cmp.Or(dialog, form)) {
			p.closeDialog(dialog, submitter)
		}
		return
	}
	r, fields := get(p.resolve(setting("action"))), p.fieldsOf(form, submitter)
	switch encoding := strings.ToLower(setting("enctype")); {
	case method != "post":
		r.url.RawQuery = urlEncoded(fields)
	case encoding == "multipart/form-data":
		p.must(r.setMultipart(fields))
	case encoding == "text/plain":
		r.method, r.header = http.MethodPost, http.Header{"Content-Type": {encoding}}
		for _, f := range fields {
			r.body = fmt.Appendf(r.body, "%s=%s\r\n", f.name, f.value)
		}
	default:
		r.method, r.body = http.MethodPost, []byte(urlEncoded(fields))
		r.header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	}
	if !isOwnTab(setting("target")) { // the answer goes to a frame or another tab
		_, _, err := p.fetch(r)
		p.must(err)
		return
	}
	p.awaitAnswers() // let the click's handlers run before the page goes
	p.navigate(r)
}

// isOwnTab reports whether a target attribute leads to the tab that the page is in.
func isOwnTab(target string) bool {
	return slices.Contains([]string{"", "_self", "_parent", "_top"}, strings.ToLower(target))
}

func urlEncoded(fields []field) string {
	pairs := make([]string, len(fields))
	for i, f := range fields {
		pairs[i] = url.QueryEscape(f.name) + "=" + url.QueryEscape(f.value)
	}
	return strings.Join(pairs, "&")
}

func (r *request) setMultipart(fields []field) error {
	var body bytes.Buffer // takes everything, so only reading a file can fail
	w := multipart.NewWriter(&body)
	for _, f := range fields {
		if !f.isFile {
			_ = w.WriteField(f.name, f.value)
			continue
		}
		part, _ := w.CreatePart(textproto.MIMEHeader{
			"Content-Disposition": {multipart.FileContentDisposition(f.name, f.value)},
			"Content-Type":        {cmp.Or(mediaType(f.path), "application/octet-stream")},
		})
		if f.path != "" {
			content, err := os.ReadFile(f.path)
			if err != nil {
				return err
			}
			_, _ = part.Write(content)
		}
	}
	_ = w.Close()
	r.method, r.body, r.header = http.MethodPost, body.Bytes(), http.Header{"Content-Type": {w.FormDataContentType()}}
	return nil
}

// reset has a form's controls show the server's values again.
func (p *tab) reset(form *html.Node) {
	if p.emit(form, "reset") {
		for _, n := range controlsOf(form) {
			delete(p.controls, n)
			p.caretToEnd(n)
		}
		for _, host := range valueHostsOf(form) {
			p.emit(host, "wirelet:reset")
		}
	}
}
