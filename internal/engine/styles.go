package engine

import (
	"bytes"
	"maps"
	"slices"
	"strings"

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
	linked := &p.styles
	if l := in.Link(); l != nil {
		linked = &l.styles
	} else if p.client.attached {
		in.defineStylesheet()
		return
	}
	s, target := ensure(linked), styleTarget{in.shadowHost(), name}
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

func (in *Instance) defineStylesheet() {
	tag, adopter := in.adopter()
	argument := wire.AppendText(wire.AppendQuoted([]byte("["), tag), in.kind.Stylesheet)
	in.page.Prepare(wire.StylesDefine, append(wire.AppendText(argument, adopter), ']'))
}

// restyle follows a link, at which the client has dropped the stylesheets of the components that went. linked may be nil.
func (p *Page) restyle(linked *styles) {
	if linked != nil {
		s := ensure(&p.styles)
		s.writers = append(s.writers, linked.writers...)
	}
	if !p.client.attached {
		return
	}
	p.adoptStyles()
	if o := p.outgoing; o != nil {
		maps.DeleteFunc(o.prepared, func(key string, _ bool) bool { return strings.HasPrefix(key, wire.StylesDefine.String()) })
	}
	for _, root := range p.tree.roots {
		root.walkWhile(func(r *region) bool {
			if in, is := r.body.(*Instance); is && in.kind.Stylesheet != "" {
				in.defineStylesheet()
			}
			return true
		})
	}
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
