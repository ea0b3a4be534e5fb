package livetest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A session is a document's side of the protocol, as static/js/src/session.js has it.
type session struct {
	hello   wire.Hello // Patch is the last patch applied
	address *url.URL   // where it was mounted
	pipe    *pipe
	// welcomed says that the pipe takes events.
	welcomed  bool
	confirmed uint32
	limit     int
	merging   int // how many roots wait for the server's
	remount   *remount
	attempts  int
	retryAt   time.Time
	// trouble is why the page last failed to connect. With ended, it will not try again.
	trouble string
	ended   bool
	outbox
}

func (p *tab) isLive() bool { return p.hello.Session != "" && !p.ended && !p.closed }

func encode(v any) []byte {
	data, _ := json.Marshal(v) // the kit encodes plain data alone
	return data
}

func (p *tab) connect() {
	p.hello.Moved = p.location().RequestURI() != p.address.RequestURI()
	u, address := p.user, p.address
	p.pipe = p.dial(func() *http.Request { return u.handshake(address) }, p.hello)
	p.park()
}

// park notes how to end the session if the page never says goodbye: a client that
// cannot be brought up to date, and has moved, ends its session and gets no other.
func (p *tab) park() {
	handshake := p.handshake(p.address) // with the cookies that the session knows
	hello := wire.Hello{Page: p.hello.Page, Patch: math.MaxInt32, Moved: true}
	if p.parked[hello.Session] == nil {
		p.parked[hello.Session] = func() { p.hangUp(p.dial(func() *http.Request { return handshake }, hello)) }
	}
}

// hangUp says goodbye, and waits until the server has heard.
func (s *site) hangUp(c *pipe) {
	c = c.leave()
	timer := time.NewTimer(patience)
	defer timer.Stop()
	select {
	case <-c.closed:
	case <-timer.C:
		c.Close()
	}
}

// leave ends the document's session, as closing or leaving a page does.
func (p *tab) leave() {
	if c := p.pipe; c != nil {
		if p.welcomed && len(p.entries) == 0 {
			delete(p.parked, p.hello.Session)
		}
		p.pipe, p.welcomed = nil, false
		p.hangUp(c)
	}
}

func (p *tab) disconnect() {
	p.pipe.cut()
	p.pipe, p.welcomed = nil, false
	p.showStatus("disconnected")
}

// retry connects again: at once the first time, and then with the client's backoff.
func (p *tab) retry(why string) {
	p.disconnect()
	p.trouble, p.retryAt = why, time.Now()
	if p.attempts > 0 {
		p.retryAt = p.retryAt.Add(min(50*time.Millisecond<<min(p.attempts, 8), 10*time.Second))
	}
	p.attempts++
}

func (p *tab) end(why string) {
	p.leave()
	p.showStatus("disconnected")
	p.ended, p.trouble = true, why
}

// step does the next thing that is due, and reports whether there was one.
func (p *tab) step() bool {
	p.t.Helper()
	if p.pipe == nil {
		due := p.isLive() && !p.cut && !p.retryAt.After(time.Now())
		if due {
			p.connect()
		}
		return due
	}
	message, over := p.pipe.next()
	status := 0
	if over {
		status = p.pipe.refusal
	}
	switch {
	case message != nil && message[0] == '[':
		p.receive(message)
	case message != nil:
		p.heed(message)
	case !over:
		return false
	case status/100 == 3:
		p.reload(false, p.location())
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		p.end(fmt.Sprintf("its socket was refused with status %d", status))
	case status != 0:
		p.retry(fmt.Sprintf("its socket was answered with status %d", status))
	default:
		p.retry("the server closed its connection")
	}
	return true
}

func (p *tab) heed(message []byte) {
	p.t.Helper()
	var notice wire.Notice
	p.must(json.Unmarshal(message, &notice))
	switch {
	case notice.Session != "":
		p.welcome(notice)
	case notice.Reload != "":
		p.reload(notice.Reload == wire.ReloadBuild, p.location())
	case notice.Redirect != "":
		p.reload(false, p.resolve(notice.Redirect))
	case notice.End != "":
		p.end(notice.End)
	case notice.Retry == wire.RetryCheck:
		p.pipe, p.welcomed, p.trouble = p.pipe.successor, false, notice.Retry
	default:
		if notice.Retry == wire.RetryMoved {
			p.address = p.location()
		}
		if notice.Retry == wire.RetryShutdown {
			for _, e := range p.entries {
				e.number = 0
			}
		}
		if p.retry(notice.Retry); notice.Retry != wire.RetryShutdown {
			p.retryAt = p.retryAt.Add(time.Duration(notice.Wait) * time.Millisecond)
		}
	}
}

func (p *tab) welcome(notice wire.Notice) {
	p.t.Helper()
	if notice.Fresh && !p.restart(notice) {
		return
	}
	p.hello.Session, p.hello.Owner = notice.Session, cmp.Or(notice.Owner, p.hello.Owner)
	p.park()
	p.welcomed, p.limit, p.confirmed, p.written, p.reloads = true, notice.Limit, 0, 0, 0
	for _, id := range p.dom.Broken {
		p.pipe.post(fmt.Appendf(nil, "[%d,0,%d]", wire.Repair, id))
	}
	if p.merging == 0 {
		p.connected()
	}
}

func (p *tab) connected() {
	p.attempts, p.trouble, p.dom.Broken = 0, "", nil
	p.showStatus("connected")
	p.finishRemount()
	p.transmit()
}

func (p *tab) receive(message []byte) {
	p.t.Helper()
	var values []any
	p.must(json.Unmarshal(message, &values))
	patch, acknowledged := uint32(values[0].(float64)), uint32(values[1].(float64))
	if patch <= p.hello.Patch {
		p.acknowledgeTo(acknowledged)
		return
	}
	operations, err := mirror.Split(values[2:])
	p.must(err)
	p.hello.Patch = patch
	wasMerging, merged := p.merging > 0, func() {}
	if slices.ContainsFunc(operations, func(o mirror.Operation) bool { return o.Op == wire.OpMerge }) {
		merged = p.beforeMerge()
	}
	focusing := p.autofocusing()
	for _, o := range operations {
		p.apply(o)
	}
	merged()
	p.acknowledgeTo(acknowledged)
	if wasMerging && p.merging == 0 {
		p.connected()
	}
	p.confirm()
	p.autofocus(focusing)
	for d, i := p.document, 0; i < len(operations) && p.document == d; i++ {
		if o := operations[i]; o.Op == wire.OpCall {
			p.call(o.Text(0), o.Text(1), p.dom.Node(o.Int(2)), encode(o.Arguments[3]))
		}
	}
}

func (p *tab) apply(o mirror.Operation) {
	p.t.Helper()
	p.must(p.dom.Apply(o))
	switch o.Op {
	case wire.OpMerge:
		p.merging = max(p.merging-1, 0)
	case wire.OpSync:
		p.overruled[p.dom.Node(o.Int(0))] = true
	case wire.OpFail:
		p.refuse(uint32(o.Int(0)), wire.Reason(o.Text(1)), o.Text(2))
	case wire.OpKeep:
		p.hello.Kept, _ = o.Arguments[0].(string)
	default:
	}
}

// must fails the test for a fault that no waiting mends.
func (p *tab) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatalf("livetest: %v\n\n%s", err, p.excerpt(""))
	}
}
