package client

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// Wirelet speaks docs/reference/protocol.md. It leaves applying patches to Check, outside any timing.
type Wirelet struct {
	socket
	dom              *mirror.DOM
	buttons          map[string]int
	virtual          int // the node that takes a virtual list's reports
	events           int
	patch, confirmed int
	out              []byte
	received         []byte // patches, a line each
}

// ConnectWirelet loads a page and connects it.
func ConnectWirelet(address, target string) *Wirelet {
	return connectWirelet(address, target, func() socket { return dial(address, target, false, wire.Protocol) })
}

// ConnectCompressed is ConnectWirelet with the compression that a browser offers.
func ConnectCompressed(address, target string) *Wirelet {
	return connectWirelet(address, target, func() socket { return dial(address, target, true, wire.Protocol) })
}

// ConnectPolling is ConnectWirelet over the HTTP transport.
func ConnectPolling(address, target string) *Wirelet {
	return connectWirelet(address, target, func() socket { return socket{channel: openChannel(address, target)} })
}

func connectWirelet(address, target string, open func() socket) *Wirelet {
	c := &Wirelet{dom: must(mirror.Load(string(Get(address, target)))), buttons: map[string]int{}}
	for n := range c.dom.Document.Descendants() {
		if id, _ := mirror.Attribute(n, "id"); n.Data == "button" {
			c.buttons[id] = c.dom.ID(n)
		} else if _, is := mirror.Attribute(n, wire.ListAttribute); is {
			c.virtual = c.dom.ID(n)
		}
	}
	c.socket = open()
	c.send([]byte(c.dom.Page))
	var welcome wire.Notice
	if check(json.Unmarshal(c.receive(), &welcome)); welcome.Session == "" || welcome.Fresh || len(c.dom.Broken) > 0 {
		panic(fmt.Sprintf("the served page was not adopted: %+v", welcome))
	}
	if c.virtual != 0 {
		c.Await() // its kept state
	}
	return c
}

// Forget lets go of the DOM, for a page that only has to stay connected.
func (c *Wirelet) Forget() { c.dom = nil }

// Cut drops the connection, as a network would.
func (c *Wirelet) Cut() { c.conn.Close() }

// list writes numbers as a JSON array. A client shares its cores with the server, so it does as little as the floor's.
func (c *Wirelet) list(numbers ...int) []byte {
	c.out = c.out[:0]
	for _, n := range numbers {
		c.out = wire.AppendInt(c.out, n)
	}
	c.out[0] = '['
	c.out = append(c.out, ']')
	return c.out
}

// Do clicks a button.
func (c *Wirelet) Do(operation string) {
	c.events++
	c.confirmed = c.patch
	c.send(c.list(int(wire.Event), c.patch, c.events, c.buttons[operation], 0))
	c.Await()
}

// DoNothing clicks a button whose operation may change nothing, and returns once that is acknowledged.
func (c *Wirelet) DoNothing(operation string) {
	c.events++
	c.send(c.list(int(wire.Event), c.patch, c.events, c.buttons[operation], 0))
	var answer []any
	if check(json.Unmarshal(c.receive(), &answer)); answer[1] != float64(c.events) || len(answer) > 2 && answer[2] == float64(wire.OpFail) {
		panic(fmt.Sprintf("%s was answered with %v", operation, answer))
	}
}

// ScreenRows is how many rows of a virtual list fit on the screen: 768 pixels of the table.
const ScreenRows = 35

// Report tells a virtual list which row is the first on the screen, and returns once that is acknowledged.
func (c *Wirelet) Report(index int) {
	c.events++
	c.confirmed = c.patch
	c.send(fmt.Appendf(nil, "[%d,%d,%d,%d,0,[%d,%d,0,-1]]", wire.Event, c.patch, c.events, c.virtual, index, ScreenRows))
	c.Await()
}

// Scroll is like Report for a row that the page lacks, and returns once that has come.
func (c *Wirelet) Scroll(index int) {
	from, id := len(c.received), fmt.Appendf(nil, `"row-%d"`, index+1)
	for c.Report(index); !bytes.Contains(c.received[from:], id); {
		c.Await()
	}
	c.confirmed = c.patch // a browser confirms within a second
	c.send(c.list(int(wire.Confirm), c.patch))
}

// Await takes the next patch, and confirms every eighth as the browser's client does.
func (c *Wirelet) Await() {
	message := c.receive()
	if c.virtual != 0 && bytes.Count(message, []byte(",")) == 1 { // an acknowledgement alone
		return
	}
	c.patch++
	head := c.list(c.patch, c.events)
	if head[len(head)-1] = ','; !bytes.HasPrefix(message, head) {
		panic(fmt.Sprintf("got %.80s, want it to start %s", message, head))
	}
	if c.received = append(append(c.received, message...), '\n'); c.patch-c.confirmed >= 8 {
		c.confirmed = c.patch
		c.send(c.list(int(wire.Confirm), c.patch))
	}
}

// Check applies the patches.
func (c *Wirelet) Check(want Want) {
	for message := range bytes.Lines(c.received) {
		var values []any
		check(json.Unmarshal(message, &values))
		for _, operation := range must(mirror.Split(values[2:])) {
			check(c.dom.Apply(operation))
		}
	}
	c.received = nil
	want.compare(c.dom.Document)
}
