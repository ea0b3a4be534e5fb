package longpoll

import (
	"bytes"
	"errors"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

var errCut = errors.New("the channel is closed")

const (
	// outboxBytes is how much may wait for a poll before Send does too.
	outboxBytes = 1 << 20
	// messageOverhead is about what a message takes beside its text, and channelBytes a channel.
	messageOverhead, channelBytes = 64, 1 << 10
	// lingerTime is how long a channel outlasts a broken poll, for the page's last POST, or its own end, for a last poll.
	lingerTime = 2 * time.Second
)

// A channel is a wire.Transport.
type channel struct {
	hub   *Hub
	name  string
	owner string

	mu sync.Mutex
	// changed is for all who wait but the poll, which has a signal of its own: a write to many pages then wakes no reader.
	changed           chan struct{}
	inbox, outbox     [][]byte
	inBytes, outBytes int
	end               error // what Receive returns after the inbox
	posts, polls      int64 // the numbers of the next
	posting           bool
	poller            *poll
	polled            bool      // since the last Ping
	used              time.Time // when the user last did something
	unclaimed         int64     // what it counts for in the hub's bytes, until it has started
	started           bool      // it has had its hello
	connecting        bool      // a poll is connecting it, and so takes nothing meanwhile
	closed            bool
	expiry            *timer.Timer
}

// signal wakes all who wait. The caller holds mu.
func (c *channel) signal() {
	if c.changed != nil {
		close(c.changed)
		c.changed = nil
	}
}

// wait lets go of mu until the next signal. It reports false if cancel comes first.
func (c *channel) wait(cancel <-chan struct{}) bool {
	if c.changed == nil {
		c.changed = make(chan struct{})
	}
	changed := c.changed
	c.mu.Unlock()
	defer c.mu.Lock()
	select {
	case <-changed:
		return true
	case <-cancel:
		return false
	}
}

func (c *channel) Receive(storage func() []byte) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.closed && len(c.inbox) == 0 && c.end == nil {
		c.wait(nil)
	}
	if c.closed {
		return nil, errCut
	}
	if len(c.inbox) == 0 {
		return nil, c.end
	}
	message := c.inbox[0]
	if c.inbox = c.inbox[1:]; len(c.inbox) == 0 {
		c.inbox = nil
	}
	c.inBytes -= len(message) + messageOverhead
	c.signal()
	return append(storage(), message...), nil
}

func (c *channel) Send(message []byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.closed && !c.connecting && c.outBytes > outboxBytes {
		c.wait(nil)
	}
	if c.closed {
		return errCut
	}
	c.outbox, c.outBytes = append(c.outbox, bytes.Clone(message)), c.outBytes+len(message)+messageOverhead
	c.poller.wake()
	return nil
}

// Ping closes a channel that is full and has had no poll for a whole heartbeat. That frees its writer.
func (c *channel) Ping() bool {
	c.mu.Lock()
	answered, full := c.polled || c.poller != nil, c.outBytes > outboxBytes
	c.polled = false
	c.mu.Unlock()
	if !answered && full {
		c.Close()
	}
	return answered
}

func (c *channel) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return
	}
	c.closed, c.inbox = true, nil
	c.claim()
	c.signal()
	c.poller.wake()
	if len(c.outbox) == 0 || c.end != nil && !errors.Is(c.end, wire.ErrTooLarge) {
		c.hub.channels.Delete(c.name)
	} else {
		c.expiry = timer.After(lingerTime, func() { c.hub.channels.Delete(c.name) })
	}
}

// claim takes the channel out of those that wait for a hello. The caller holds mu.
func (c *channel) claim() {
	c.hub.unclaimed.Add(-c.unclaimed)
	c.unclaimed = 0
	c.expiry.Stop()
}

// put adds a message of the client's, once there is room. It reports whether the channel takes more.
func (c *channel) put(message []byte, cancel <-chan struct{}) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.closed && c.inBytes > c.hub.MessageBytes {
		if !c.wait(cancel) {
			return false
		}
	}
	size := len(message) + messageOverhead
	if c.closed || c.end != nil || !c.started && !c.hub.admit(c, size) {
		return false
	}
	if !bytes.HasPrefix(message, []byte("[0,")) { // a page confirms patches by itself
		c.used = time.Now()
	}
	c.inbox, c.inBytes = append(c.inbox, message), c.inBytes+size
	if c.signal(); !c.started {
		c.poller.wake()
	}
	return true
}

// finish says that no more will come from the client, and why.
func (c *channel) finish(reason error) {
	c.mu.Lock()
	if c.end == nil {
		c.end = reason
	}
	c.signal()
	started := c.started
	c.mu.Unlock()
	if !started {
		c.Close()
	}
}
