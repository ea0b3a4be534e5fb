package engine

import (
	"bytes"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/wire"
)

// styles records the <link> elements of the first HTML, until a browser attaches.
type styles struct {
	written map[styleTarget]bool // the stylesheets that have an element
	writers []*region            // the regions that hold those elements
}

// A styleTarget is a document or a shadow root, with a stylesheet that it needs.
type styleTarget struct {
	shadow *Instance
	name   string
}

// addStylesheet gets the component's stylesheet to the browser. The first HTML
// has a <link> element, so that the first paint is styled. A live page adopts
// the stylesheet by script instead: then it outlasts the instance that brought
// it, and no patch needs a nonce.
func (in *Instance) addStylesheet(out *bytes.Buffer) {
	p, name := in.page, in.kind.Stylesheet
	if name == "" {
		return
	}
	if p.client.attached {
		tag, adopter := in.adopter()
		argument := wire.AppendText(wire.AppendQuoted([]byte("["), tag), name)
		p.Prepare(wire.StylesDefine, append(wire.AppendText(argument, adopter), ']'))
		return
	}
	s, target := ensure(&p.styles), styleTarget{in.shadowHost(), name}
	if s.written[target] && !slices.Contains(s.writers, in.region) {
		return
	}
	if !s.written[target] {
		if s.written == nil {
			s.written = map[styleTarget]bool{}
		}
		s.written[target], s.writers = true, append(s.writers, in.region)
	}
	out.WriteString(`<link rel="stylesheet" href="` + templ.EscapeString(p.env.AssetURL(name)) + `"`)
	if p.tree.document.Nonce != "" {
		out.WriteString(` nonce="` + templ.EscapeString(p.tree.document.Nonce) + `"`)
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

// adoptStyles renders again the regions that have a <link> element, which replaces each with an adopted stylesheet.
func (p *Page) adoptStyles() {
	if s := p.styles; s != nil {
		for _, r := range s.writers {
			p.redo(r)
		}
		p.styles = nil
	}
}
