package client

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// handlers do what each command does in a browser. Every one of wire.Commands is here or in ignored.
var handlers = map[wire.Command]func(*Client, call){
	wire.NavVisit:   (*Client).visit,
	wire.NavLoad:    (*Client).navigate,
	wire.NavPush:    (*Client).pushURL,
	wire.NavReplace: (*Client).replaceURL,
	wire.NavTitle:   (*Client).setTitle,
	wire.NavHead:    (*Client).setHead,
	wire.NavFlash:   (*Client).keepFlash,
	wire.NavJoined:  (*Client).noteJoined,
	wire.NavCookie:  (*Client).fetchCookie,

	wire.DOMRun:   (*Client).callMethod,
	wire.DOMEmit:  (*Client).emit,
	wire.DOMWatch: (*Client).reportWindow,

	wire.FormFocus:  (*Client).focusError,
	wire.FormClear:  (*Client).clearFields,
	wire.FormNotify: (*Client).notifyOfSubmit,
	wire.FormSend:   (*Client).sendFiles,
	wire.FormForget: (*Client).forgetFiles,

	wire.PendingHold:    (*Client).holdPending,
	wire.PendingRelease: (*Client).releasePending,

	wire.ZoneWatch:    (*Client).reportZone,
	wire.ZoneRemember: (*Client).rememberZone,
}

// ignored lists the commands that need nothing in livetest, each with the reason.
var ignored = map[wire.Command]string{
	wire.DOMConnect:    "it starts an app's JavaScript module, and livetest runs no JavaScript",
	wire.DOMDisconnect: "it stops an app's JavaScript module, which was never started",
	wire.DOMCall:       "it calls an app's JavaScript module, which was never started",
	wire.DOMAnswer:     "it answers a call from an app's JavaScript module, which makes none here",
	wire.EmbedRefuse:   "it is about a published element, and livetest opens only pages that Wirelet rendered",
	wire.NavReady:      "it fetches modules of the client",
	wire.StylesDefine:  "it adds a stylesheet, and livetest knows no CSS",
}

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

// prepare handles an operation that loads a module before a patch, and may call a function of it.
func (c *Client) prepare(o mirror.Operation) {
	c.t.Helper()
	if module, function := c.Module(o.Text(0)), o.Text(1); function != "" {
		c.run(wire.Command{Module: module, Function: function}, nil, o.Arguments[2])
	}
}

// runCommands runs the commands that follow a patch, in order. It stops if one of them loads another document.
func (c *Client) runCommands(operations []mirror.Operation) {
	c.t.Helper()
	for page, i := c.page, 0; i < len(operations) && c.page == page; i++ {
		if o := operations[i]; o.Op == wire.OpCall {
			c.run(wire.Command{Module: c.Module(o.Text(0)), Function: o.Text(1)}, c.dom.Node(o.Int(2)), o.Arguments[3])
		}
	}
}

// Module returns the module with this name. If there is none, it fails the test.
func (c *Client) Module(name string) wire.Module {
	c.t.Helper()
	i := slices.IndexFunc(wire.Modules, func(m wire.Module) bool { return m.String() == name })
	if i < 0 {
		c.tab.Fail(fmt.Errorf("the server named the unknown module %q: add it to Modules in Wirelet's internal/wire", name))
	}
	return wire.Modules[i]
}

func (c *Client) run(command wire.Command, host *html.Node, argument any) {
	c.t.Helper()
	if handle := handlers[command]; handle != nil {
		arguments, isList := argument.([]any)
		if !isList {
			arguments = []any{argument}
		}
		handle(c, call{cmp.Or(host, c.first("body")), arguments})
	} else if ignored[command] == "" {
		c.tab.Fail(fmt.Errorf("the server sent the unknown command %q: add it to handlers or ignored in livetest/internal/client/commands.go", command))
	}
}
