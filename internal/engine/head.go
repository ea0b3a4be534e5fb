package engine

import (
	"slices"

	"github.com/wirelet/wirelet/internal/head"
	"github.com/wirelet/wirelet/internal/wire"
)

// headTags is what a page's components give its document's head.
type headTags struct {
	entries   []*headEntry // oldest first
	displaced []head.Tag   // the template's own, which the first HTML left out
	sent      string
	changed   bool
	unknown   bool // the client may have anything
}

type headEntry struct {
	instance *Instance
	tags     []head.Tag
}

// Head returns a function, to be called in the page's turn, that sets one group of the component's tags.
func (in *Instance) Head() (set func([]head.Tag)) {
	p := in.page
	p.inbox.mu.Lock()
	h := ensure(&ensure(&p.extensions).head)
	p.inbox.mu.Unlock()
	own := &headEntry{instance: in}
	h.entries = append(h.entries, own)
	in.OnUnmount(func() {
		h.entries, h.changed = slices.DeleteFunc(h.entries, func(e *headEntry) bool { return e == own }), true
	})
	return func(tags []head.Tag) { own.tags, h.changed = tags, true }
}

func (p *Page) headTags() *headTags {
	if p.extensions == nil {
		return nil
	}
	return p.extensions.head
}

// tags returns those of some components. Of two with one key, the later component's count.
func (h *headTags) tags(of func(*Instance) bool) (tags []head.Tag) {
	for _, e := range h.entries {
		if of(e.instance) {
			tags = append(slices.DeleteFunc(tags, func(t head.Tag) bool { return head.Has(e.tags, t.Key) }), e.tags...)
		}
	}
	return tags
}

func isShown(in *Instance) bool { return in.Link() == nil }

// InsertHead puts the components' tags into the page's first HTML.
func (p *Page) InsertHead(html []byte) []byte {
	h := p.headTags()
	if h == nil {
		return html
	}
	tags := h.tags(isShown)
	html, h.displaced = head.Insert(html, tags)
	h.sent = head.Join(tags)
	return html
}

// InsertHead is like [Page.InsertHead].
func (l *Link) InsertHead(html []byte) []byte {
	h := l.page.headTags()
	if h == nil {
		return html
	}
	html, l.displaced = head.Insert(html, h.tags(func(in *Instance) bool { return in.Link() == l || l.keeps(in) }))
	return html
}

// renewHead follows a link. Tags for the last page may have reached the client after it.
func (p *Page) renewHead(l *Link) {
	if h := p.headTags(); h != nil {
		h.displaced, h.changed, h.unknown = l.displaced, true, true
	}
}

func (p *Page) hasUnsentHead() bool {
	h := p.headTags()
	return h != nil && h.changed
}

// sendHead tells the client all the tags, if they are not the ones that it has.
//
//go:noinline
func (p *Page) sendHead() {
	if !p.hasUnsentHead() {
		return
	}
	h := p.headTags()
	tags := h.tags(isShown)
	markup := head.Join(tags) + head.Join(slices.DeleteFunc(slices.Clone(h.displaced), func(t head.Tag) bool { return head.Has(tags, t.Key) }))
	if h.changed = false; (markup != h.sent || h.unknown) && p.Command(wire.NavHead, markup) == nil {
		h.sent, h.unknown = markup, false
	}
}
