package client

import (
	"cmp"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// The reasons for a notice that come from the client, not from the server.
const (
	tooLarge wire.Reason = "too-large"
	lost     wire.Reason = "lost"
)

var standardTexts = map[wire.Reason]string{wire.Failed: "Something went wrong.", tooLarge: "That is too large to send."}

// Notice returns the element that tells the user of the last failure, or nil.
func (c *Client) Notice() *html.Node { return c.notice }

// notify tells the user that something did not go through. In a browser the notice goes after a while. Here it stays.
func (c *Client) notify(reason wire.Reason, message string) {
	message, _, _ = strings.Cut(message, "\n")
	detach(c.notice)
	c.notice = textElement("div", cmp.Or(message, standardTexts[reason], "That did not go through. Please try again."))
	mirror.SetAttribute(c.notice, "role", "status")
	mirror.SetAttribute(c.notice, "data-live-notice", "error")
	c.first("body").AppendChild(c.notice)
}

func (c *Client) showStatus(status string) { mirror.SetAttribute(c.first("html"), "data-live", status) }

func textElement(tag, text string) *html.Node {
	n := &html.Node{Type: html.ElementNode, Data: tag}
	n.AppendChild(&html.Node{Type: html.TextNode, Data: text})
	return n
}
