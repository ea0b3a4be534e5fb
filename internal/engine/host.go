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
)

// HostAttributes adds to the attributes and listeners of the component's own
// element. f runs as a render does.
func (in *Instance) HostAttributes(f func(context.Context) templ.Attributer) {
	in.ensureHooks().attributes = append(in.ensureHooks().attributes, f)
	if in.region.rendered {
		in.page.force(in.region)
	}
}

func (in *Instance) render(r *region) error {
	if in.setup != nil {
		if err := guard(in.setUp); err != nil {
			in.page.unmountChildren(r)
			in.unmount()
			if in.failed = true; r.rendered {
				in.showInstead(templ.NopComponent)
			}
			return setupError{err}
		}
	}
	if in.view == nil {
		return nil
	}
	return in.page.renderInto(r, &in.kind.hostParser, func(context.Context, *renderOutput) templ.Component { return hostElement{in} })
}

// hasHost reports whether the component has an element of its own.
func (in *Instance) hasHost() bool {
	return !in.kind.Hostless && !in.dropsHost && in.region.parseContext.KeepsUnknownTags()
}

// hostElement is the markup around a view.
type hostElement struct{ *Instance }

func (h hostElement) Render(ctx context.Context, _ io.Writer) error {
	cc := renderingContext(ctx)
	out, hosted := &cc.output.markup, h.hasHost()
	// Writing these holes cannot fail: they have no key, and out is a buffer.
	content := func() {
		h.addStylesheets(out)
		_ = cc.writeHole(h.ctx, out, call{}, view{}, nil, view{})
	}
	if h.isSharedRoot() {
		return h.renderShared(ctx, content)
	}
	if !hosted && !h.kind.Hostless {
		h.Warn("a custom element cannot stand directly in a table, a select or an SVG, so it is rendered without its own: " +
			"define it with component.Hostless()")
	}
	switch {
	case !hosted && h.region.parent == nil:
		// A root needs nodes that stay, for its content to stand between.
		out.WriteString(`<template data-live-host="start"></template>`)
		content()
		out.WriteString(`<template data-live-host="end"></template>`)
	case !hosted:
		content()
	case h.shadow:
		cc.output.needsInput = true
		field, err := h.startTag(ctx, out, ` data-live-host="shadow"`)
		if err != nil {
			return err
		}
		out.WriteString(`<template shadowrootmode="open">`)
		content()
		out.WriteString(`</template>`)
		if h.children != nil {
			_ = cc.writeHole(h.ctx, out, call{site: &lightSite}, &lightSite, nil, newSlot(slot{of: h.Instance, light: true}))
		}
		out.WriteString(field + "</" + h.kind.Tag + ">")
	default:
		field, err := h.startTag(ctx, out, ` data-live-host`)
		if err != nil {
			return err
		}
		content()
		out.WriteString(field + "</" + h.kind.Tag + ">")
	}
	return nil
}

// renderShared renders the root of a shared instance. Its viewers have the host, so its attributes go into the outline.
//
//go:noinline
func (in *Instance) renderShared(ctx context.Context, content func()) error {
	var attributes bytes.Buffer
	written, err := in.writeAttributes(ctx, &attributes)
	if err != nil {
		return err
	}
	s := in.page.shared()
	if len(renderingContext(ctx).output.handlers) > 0 {
		return s.refusal("the host element, and so a listener on it,")
	}
	s.draft.attributes, s.draft.field = attributes.String(), hiddenField(written)
	content()
	return nil
}

var lightSite site

// startTag writes the host's start tag. It returns the markup of the field that submits the component's value, if any.
func (in *Instance) startTag(ctx context.Context, out *bytes.Buffer, role string) (field string, err error) {
	out.WriteString("<" + in.kind.Tag + role)
	written, err := in.writeAttributes(ctx, out)
	if field = hiddenField(written); in.viewer() != nil {
		out.WriteString(in.viewer().outline.attributes)
		field = in.viewer().outline.field
	}
	out.WriteByte('>')
	if in.Embedded() { // a published element takes part in its form by itself
		return "", err
	}
	return field, err
}

// writeAttributes writes what HostAttributes has added.
func (in *Instance) writeAttributes(ctx context.Context, out *bytes.Buffer) (written templ.OrderedAttributes, err error) {
	if in.hooks == nil {
		return nil, nil
	}
	for _, attributes := range slices.Backward(in.hooks.attributes) { // for one name, the last call wins
		for _, item := range itemsOf(attributes(ctx)) {
			if indexOf(written, item.Key) >= 0 {
				continue
			}
			written = append(written, item)
			if err := writeAttribute(out, item.Key, item.Value); err != nil {
				return nil, err
			}
		}
	}
	return written, nil
}

func indexOf(attributes templ.OrderedAttributes, name string) int {
	return slices.IndexFunc(attributes, func(item templ.KeyValue[string, any]) bool { return item.Key == name })
}

// ValueAttribute is on a host whose component has a value for its form.
const ValueAttribute = "data-live-value"

// hiddenField is the markup of a field that submits a host's value under its name. It is in no slot, so it displaces no fallback.
func hiddenField(host templ.OrderedAttributes) string {
	if indexOf(host, ValueAttribute) < 0 || indexOf(host, "name") < 0 {
		return ""
	}
	field := bytes.NewBufferString(`<input type="hidden" slot="data-live-field" data-live-field`)
	for _, item := range host {
		// The host has these attributes already, so they can be written.
		switch item.Key {
		case ValueAttribute:
			_ = writeAttribute(field, "value", item.Value)
		case "name", "form", "disabled":
			_ = writeAttribute(field, item.Key, item.Value)
		}
	}
	return field.String() + ">"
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

// hostNode is the id of the nearest element that hosts a component, or zero.
func (in *Instance) hostNode() uint32 {
	for !in.hasHost() {
		if in.region.parent == nil {
			return 0
		}
		in = in.region.parent.enclosing()
	}
	return firstNode(&in.region.Fragment)
}
