package livewire

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"testing/synctest"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A link is a transport in memory.
type link struct {
	up, down      chan string
	closed        chan struct{}
	closing       sync.Once
	left, stalled atomic.Bool
}

func (l *link) Receive(storage func() []byte) ([]byte, error) {
	select {
	case message := <-l.up:
		return append(storage(), message...), nil
	case <-l.closed:
		if l.left.Load() {
			return nil, wire.ErrLeft
		}
		return nil, io.EOF
	}
}

func (l *link) Send(message []byte) error {
	if l.stalled.Load() {
		<-l.closed
	}
	if l.isClosed() {
		return io.ErrClosedPipe
	}
	if string(message) != "[]" {
		l.down <- string(message)
	}
	return nil
}

func (l *link) isClosed() bool {
	select {
	case <-l.closed:
		return true
	default:
		return false
	}
}

func (l *link) Ping() bool { return !l.stalled.Load() }
func (l *link) Close()     { l.closing.Do(func() { close(l.closed) }) }

// A client speaks the protocol, and does only what its test says.
type client struct {
	*app
	*link
	target        string
	header        []string
	dom           *mirror.DOM
	hello         wire.Hello
	notice        wire.Notice // the last one
	events, acked int
	messages      int
	failures      []string
}

// fetch loads the page, with pairs of header names and values.
func (a *app) fetch(header ...string) *client {
	a.Helper()
	c := &client{app: a, target: "/", header: header}
	c.load(a.serve(request("GET", "/", header...)).Body.String())
	return c
}

func (c *client) load(page string) {
	c.Helper()
	var err error
	c.dom, err = mirror.Load(page)
	same(c, "loading", err, nil)
	same(c, "the page's attribute", json.Unmarshal([]byte(c.dom.Page), &c.hello.Page), nil)
}

func (a *app) open(header ...string) *client {
	a.Helper()
	c := a.fetch(header...)
	c.expectWelcome(false)
	return c
}

// dial opens a link, and leaves it to the test to speak.
func (c *client) dial(protocol string) {
	c.link = &link{up: make(chan string), down: make(chan string, 4096), closed: make(chan struct{})}
	c.notice = wire.Notice{}
	c.Cleanup(c.Close)
	r := request("GET", c.target, c.header...)
	r.Header.Set("Sec-Websocket-Protocol", protocol)
	go c.serve(r.WithContext(context.WithValue(r.Context(), wire.TransportKey{}, c.link)))
	synctest.Wait()
}

func (c *client) greeting() string {
	hello, _ := json.Marshal(c.hello)
	return string(hello)
}

func (c *client) connect() wire.Notice {
	c.dial(wire.Protocol)
	return c.say(c.greeting())
}

func (c *client) expectWelcome(fresh bool) {
	c.Helper()
	if notice := c.connect(); notice.Session == "" || notice.Fresh != fresh {
		c.Fatalf("got %+v, want a welcome with fresh=%v\n%s", notice, fresh, &c.log)
	}
}

func (c *client) cut()   { c.Close(); synctest.Wait() }
func (c *client) leave() { c.left.Store(true); c.cut() }

func (c *client) say(message string) wire.Notice {
	c.tell(message)
	return c.read()
}

func (c *client) tell(message string) {
	select {
	case c.up <- message:
	case <-c.closed:
	}
}

func (c *client) eventText(number int, payload string) string {
	return fmt.Sprintf("[1,%d,%d,%d,0,%q]", c.hello.Patch, number, c.dom.ID(c.find("button")), payload)
}

func (c *client) poke(payload string) wire.Notice {
	c.events++
	return c.say(c.eventText(c.events, payload))
}

func (c *client) confirm() { c.say(fmt.Sprintf("[0,%d]", c.hello.Patch)) }

// read takes in all that the server has to say for now.
func (c *client) read() wire.Notice {
	for synctest.Wait(); len(c.down) > 0; {
		c.take(<-c.down)
	}
	return c.notice
}

func (c *client) take(message string) {
	if message[0] == '{' {
		c.notice = wire.Notice{}
		same(c, "a notice", json.Unmarshal([]byte(message), &c.notice), nil)
		if c.notice.Fresh {
			c.dom.Forget()
			c.hello.Session, c.hello.Owner, c.hello.Patch, c.events, c.acked = c.notice.Session, c.notice.Owner, 0, 0, 0
		}
		return
	}
	var values []any
	if same(c, "a message", json.Unmarshal([]byte(message), &values), nil); len(values) == 0 {
		return
	}
	c.messages++
	c.acked = int(values[1].(float64))
	operations, err := mirror.Split(values[2:])
	if same(c, "a patch", err, nil); len(operations) > 0 {
		c.hello.Patch++
	}
	same(c, "the patch's number", uint32(values[0].(float64)), c.hello.Patch)
	for _, o := range operations {
		switch same(c, "applying", c.dom.Apply(o), nil); o.Op {
		case wire.OpKeep:
			c.hello.Kept = o.Text(0)
		case wire.OpFail:
			c.failures = append(c.failures, o.Text(1)+":"+o.Text(2))
		}
	}
}

func (c *client) find(tag string) *html.Node {
	for n := range c.dom.Document.Descendants() {
		if n.Type == html.ElementNode && n.Data == tag {
			return n
		}
	}
	c.Fatalf("no %s", tag)
	return nil
}

func (c *client) text(tag string) (text string) {
	for n := range c.find(tag).Descendants() {
		text += n.Data
	}
	return text
}

func (c *client) expect(tag, want string) {
	c.Helper()
	c.read()
	same(c, tag, c.text(tag), want)
}
