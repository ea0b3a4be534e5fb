package client

import (
	"cmp"
	"fmt"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A call is one use of a command.
type call struct {
	host      *html.Node // the component's element, or the body
	arguments []any      // an argument that is not a list is a list of one
}

func (c call) text(i int) string { return fmt.Sprint(c.arguments[i]) }

func (c call) texts() []string {
	texts := make([]string, len(c.arguments))
	for i := range texts {
		texts[i] = c.text(i)
	}
	return texts
}

// runCommands runs a patch's commands in order. It stops if one of them loads another document.
func (c *Client) runCommands(operations []mirror.Operation) {
	c.t.Helper()
	for page, i := c.page, 0; i < len(operations) && c.page == page; i++ {
		if o := operations[i]; o.Op == wire.OpCall {
			arguments, isList := o.Arguments[3].([]any)
			if !isList {
				arguments = []any{o.Arguments[3]}
			}
			c.run(o.Text(0)+"."+o.Text(1), call{cmp.Or(c.dom.Node(o.Int(2)), c.first("body")), arguments})
		}
	}
}

// run does what a command does in a browser. Those that need a real one do nothing.
func (c *Client) run(command string, with call) {
	c.t.Helper()
	switch command {
	case "nav.visit", "nav.load":
		c.tab.Navigate(with.text(0))
	case "nav.push":
		c.setLocation(with.text(0), false)
	case "nav.replace":
		c.setLocation(with.text(0), true)
	case "nav.title":
		c.setTitle(with.text(0))
	case "nav.cookie":
		c.fetchCookie(with.text(0))
	case "dom.run":
		c.tab.CallMethod(with.host, with.text(0), with.text(1))
	case "dom.emit":
		c.tab.Emit(with.host, with.text(0), with.arguments[1])
	case "dom.watch":
		c.sendOnChannel("window", []int{1024, 768, 0}) // the size that package browser opens with
	case "form.focus":
		c.tab.FocusError(with.text(0))
	case "form.clear":
		c.tab.ClearFields(with.text(0), with.texts()[1:])
	case "form.tell":
		c.notify(wire.Reason(with.text(0)), with.text(1))
	case "form.send":
		for _, id := range with.texts() {
			c.sendFile(id)
		}
	case "form.forget":
		c.forgetFiles(with.texts())
	}
}
