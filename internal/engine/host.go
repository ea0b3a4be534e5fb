package engine

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

// HostAttributes adds to the attributes and listeners of the component's own
// element. f runs as a render does.
func (in *Instance) HostAttributes(f func(context.Context) templ.Attributer) {
	in.hooked().attributes = append(in.hooked().attributes, f)
	if in.host.drawn {
		in.page.force(in.host)
	}
}

func (in *Instance) render(r *region) error {
	if in.setup != nil {
		if err := guard(in.setUp); err != nil {
			in.unmount()
			return setupError{err}
		}
	}
	if in.view == nil {
		return nil
	}
	return in.page.draw(r, &in.kind.hostParser, func(context.Context, *sheet) templ.Component { return hostElement{in} })
}

// hasHost reports whether the component has an element of its own.
func (in *Instance) hasHost() bool {
	return !in.kind.Hostless && !in.dropsHost && in.host.where.KeepsUnknownTags()
}

// hostElement is the markup around a view.
type hostElement struct{ *Instance }

func (h hostElement) Render(ctx context.Context, _ io.Writer) error {
	f := drawing(ctx)
	out, hosted := &f.sheet.markup, h.hasHost()
	// The holes' errors are the buffer's, which has none.
	content := func() {
		h.linkStyle(out)
		_ = f.ask(h.ctx, out, call{}, view{}, nil, view{})
	}
	if !hosted && !h.kind.Hostless {
		h.Warn("a custom element cannot stand directly in a table, a select or an SVG, so it is rendered without its own: " +
			"define it with component.Hostless()")
	}
	switch {
	case !hosted && h.host.parent == nil:
		// A root needs nodes that stay, for its content to stand between.
		out.WriteString(`<template data-live-host="start"></template>`)
		content()
		out.WriteString(`<template data-live-host="end"></template>`)
	case !hosted:
		content()
	case h.shadow:
		f.sheet.needsInput = true
		if err := h.startTag(ctx, out, ` data-live-host="shadow"`); err != nil {
			return err
		}
		out.WriteString(`<template shadowrootmode="open">`)
		content()
		out.WriteString(`</template>`)
		if h.children != nil {
			_ = f.ask(h.ctx, out, call{site: &lightSite}, &lightSite, nil, &slot{of: h.Instance, light: true})
		}
		out.WriteString("</" + h.kind.Tag + ">")
	default:
		if err := h.startTag(ctx, out, ` data-live-host`); err != nil {
			return err
		}
		content()
		out.WriteString("</" + h.kind.Tag + ">")
	}
	return nil
}

var lightSite site

func (in *Instance) startTag(ctx context.Context, out *bytes.Buffer, role string) error {
	out.WriteString("<" + in.kind.Tag + role)
	if in.hooks != nil {
		var written []string
		for _, attributes := range slices.Backward(in.hooks.attributes) { // the last word wins
			for _, item := range itemsOf(attributes(ctx)) {
				if slices.Contains(written, item.Key) {
					continue
				}
				written = append(written, item.Key)
				if err := writeAttribute(out, item.Key, item.Value); err != nil {
					return err
				}
			}
		}
	}
	return out.WriteByte('>')
}

func itemsOf(a templ.Attributer) []templ.KeyValue[string, any] {
	if a == nil {
		return nil
	}
	return a.Items()
}

func writeAttribute(out *bytes.Buffer, name string, value any) error {
	if name == "" || strings.ContainsAny(name, " \t\n\f\r\"'<>/=&\x00") {
		return fmt.Errorf("%q cannot be the name of an attribute", name)
	}
	if handler, is := strings.CutPrefix(strings.ToLower(name), "on"); is && handler != "" && !strings.Contains(name, "-") {
		return fmt.Errorf("the host attribute %q could run as script: listen with package on, or put a hyphen in its name", name)
	}
	v := reflect.Indirect(reflect.ValueOf(value))
	switch {
	case !v.IsValid():
	case v.Kind() == reflect.Bool:
		if v.Bool() {
			out.WriteString(" " + name)
		}
	case v.Kind() == reflect.String || v.CanInt() || v.CanUint() || v.CanFloat():
		out.WriteString(" " + name + `="` + templ.EscapeString(fmt.Sprint(v.Interface())) + `"`)
	default:
		return fmt.Errorf("the host attribute %q is a %T: give it a string, a number or a bool", name, value)
	}
	return nil
}

// view is the body of the region that shows a component's view.
type view struct{}

func (v view) start(r *region) body { v.resume(r); return v }

func (view) resume(r *region) bool {
	if in := r.instance; in.children != nil {
		r.ctx = templ.WithChildren(in.ctx, &Slot{of: in})
	} else {
		r.ctx = in.ctx
	}
	return false
}

func (view) render(r *region) error {
	in := r.instance
	return r.page.draw(r, &in.kind.viewParser, func(context.Context, *sheet) templ.Component { return in.view })
}

// A styleScope is a document or a shadow root, with a stylesheet that it needs.
type styleScope struct {
	shadow *Instance
	name   string
}

// linkStyle sees to the component's stylesheet. The first HTML links it, so
// that the first paint has it; a live page adopts it by script, so that no
// element has to stay for the sake of others, and no patch needs a nonce.
func (in *Instance) linkStyle(out *bytes.Buffer) {
	p, name := in.page, in.kind.Stylesheet
	if name == "" {
		return
	}
	if p.attached {
		tag, adopter := in.adopter()
		argument := wire.AppendText(wire.AppendQuoted([]byte("["), tag), name)
		p.Prepare(wire.StylesDefine, append(wire.AppendText(argument, adopter), ']'))
		return
	}
	r, scope := p.extras(), styleScope{in.shadowHost(), name}
	if r.linked[scope] && !slices.Contains(r.linking, in.host) {
		return
	}
	if !r.linked[scope] {
		if r.linked == nil {
			r.linked = map[styleScope]bool{}
		}
		r.linked[scope], r.linking = true, append(r.linking, in.host)
	}
	out.WriteString(`<link rel="stylesheet" href="` + templ.EscapeString(p.host.AssetURL(name)) + `"`)
	if p.nonce != "" {
		out.WriteString(` nonce="` + templ.EscapeString(p.nonce) + `"`)
	}
	out.WriteByte('>')
}

// adopter says how the client finds where a stylesheet belongs.
func (in *Instance) adopter() (tag, adopter string) {
	if in.hasHost() {
		return in.kind.Tag, "host"
	}
	if around := in.shadowHost(); around != nil {
		return around.kind.Tag, "host"
	}
	return in.kind.Tag, "document"
}

// shadowHost is the component whose shadow root holds this one's view, or nil.
func (in *Instance) shadowHost() *Instance {
	for ; in != nil; in = in.author {
		if in.shadow && in.hasHost() {
			return in
		}
	}
	return nil
}

func (p *Page) unlinkStyles() {
	if r := p.rare; r != nil {
		for _, host := range r.linking {
			p.force(host)
		}
		r.linked, r.linking = nil, nil
	}
}

// hostNode is the id of the nearest element that hosts a component, or zero.
func (in *Instance) hostNode() uint32 {
	for !in.hasHost() {
		if in.host.parent == nil {
			return 0
		}
		in = in.host.parent.enclosing()
	}
	return firstNode(&in.host.Fragment)
}

func firstNode(f *fragment.Fragment) uint32 {
	for first := range f.Nodes() {
		return first
	}
	return 0
}
