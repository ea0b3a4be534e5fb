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

// A sheet is a component's stylesheet, with how the client finds where it belongs.
type sheet struct {
	name, tag string
	adopter   string // "host" for the root that the tag's element has or is in, or else "document"
	linked    bool   // a shared instance has a <link> element for it, in a shadow root of its own
}

// sheets lists the component's stylesheet and, if it stands for a shared instance, those inside that.
func (in *Instance) sheets() (all []sheet) {
	if in.kind.Stylesheet != "" && !in.isSharedRoot() {
		tag, adopter := in.adopter()
		all = append(all, sheet{name: in.kind.Stylesheet, tag: tag, adopter: adopter})
	}
	if v := in.viewer(); v != nil {
		for _, s := range v.outline.sheets {
			if around := in.shadowHost(); around != nil && s.adopter == "document" {
				s.tag, s.adopter = around.kind.Tag, "host"
			}
			all = append(all, s)
		}
	}
	return all
}

func (in *Instance) addStylesheets(out *bytes.Buffer) {
	for _, s := range in.sheets() {
		if shared := in.page.shared(); shared != nil {
			in.shareStylesheet(shared, out, s)
		} else {
			in.addStylesheet(out, s)
		}
	}
}

// shareStylesheet leaves a stylesheet to the viewers. They cannot put a <link> element into a shadow root that is shared.
func (in *Instance) shareStylesheet(shared *shared, out *bytes.Buffer, s sheet) {
	if !s.linked && in.shadowHost() != nil {
		s.linked = true
		in.page.writeLink(out, s.name)
	}
	if !slices.Contains(shared.draft.sheets, s) {
		shared.draft.sheets = append(slices.Clip(shared.draft.sheets), s)
	}
}

// addStylesheet gets a stylesheet of the component to the browser. The first HTML
// has a <link> element, so that the first paint is styled. A live page adopts
// the stylesheet by script instead: then it outlasts the instance that brought
// it, and no patch needs a nonce.
func (in *Instance) addStylesheet(out *bytes.Buffer, own sheet) {
	p := in.page
	linked := &p.styles
	if l := in.Link(); l != nil {
		linked = &l.styles
	} else if p.client.attached {
		p.defineStylesheet(own)
		return
	}
	s, target := ensure(linked), styleTarget{in.shadowHost(), own.name}
	if own.linked {
		s.writers = append(s.writers, in.region)
		return
	}
	if s.written[target] && !slices.Contains(s.writers, in.region) {
		return
	}
	if !s.written[target] {
		if s.written == nil {
			s.written = map[styleTarget]bool{}
		}
		s.written[target], s.writers = true, append(s.writers, in.region)
	}
	p.writeLink(out, own.name)
}

func (p *Page) writeLink(out *bytes.Buffer, name string) {
	out.WriteString(`<link rel="stylesheet" href="` + templ.EscapeString(p.env.AssetURL(name)) + `"`)
	if p.tree.document.Nonce != "" {
		out.WriteString(` nonce="` + templ.EscapeString(p.tree.document.Nonce) + `"`)
	}
	out.WriteByte('>')
}

func (p *Page) defineStylesheet(s sheet) {
	argument := wire.AppendText(wire.AppendQuoted([]byte("["), s.tag), s.name)
	p.Prepare(wire.StylesDefine, append(wire.AppendText(argument, s.adopter), ']'))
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
			if in, is := r.body.(*Instance); is {
				for _, s := range in.sheets() {
					p.defineStylesheet(s)
				}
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
