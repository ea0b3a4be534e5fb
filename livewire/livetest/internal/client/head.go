package client

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

func (c *Client) setTitle(with call) {
	if c.hello.Link != 0 { // it is the last page's
		return
	}
	title := c.first("title")
	if title == nil {
		c.first("head").AppendChild(textElement("title", with.text(0)))
		return
	}
	title.FirstChild, title.LastChild = nil, nil
	title.AppendChild(&html.Node{Type: html.TextNode, Data: with.text(0)})
}

// keyOf is the same for tags of a head that say the same thing.
func keyOf(tag *html.Node) string {
	return tag.Data + " " + cmp.Or(attribute(tag, "name"), attribute(tag, "property"), attribute(tag, "rel"), attribute(tag, "type"))
}

// setHead replaces the tags that components have given the head, and hides those of the page that say the same.
func (c *Client) setHead(with call) {
	c.t.Helper()
	head := c.first("head")
	wanted, err := html.ParseFragment(strings.NewReader(with.text(0)), head)
	c.must(err)
	for _, own := range c.displaced {
		head.AppendChild(own)
	}
	c.displaced = nil
	for _, old := range childElements(head) {
		if has(old, "data-live-head") {
			head.RemoveChild(old)
		} else if slices.ContainsFunc(wanted, func(tag *html.Node) bool { return keyOf(tag) == keyOf(old) }) {
			head.RemoveChild(old)
			c.displaced = append(c.displaced, old)
		}
	}
	for _, tag := range wanted {
		head.AppendChild(tag)
	}
}
