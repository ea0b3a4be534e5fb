package longpoll

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// requestTime is how long the client gives each of its requests.
const requestTime = time.Minute

// The lines with which a client closes its channel, and ends its session or leaves that waiting.
const leave, stay = "leave", "stay"

var readers = sync.Pool{New: func() any { return bufio.NewReader(nil) }}

// Post takes a channel's next messages from the client.
func (h *Hub) Post(w http.ResponseWriter, r *http.Request, user string) {
	c, _ := h.find(w, r, user)
	if c == nil {
		return
	}
	// These replace the http.Server's timeouts, which may be shorter than a busy page takes to make room. Not every writer has them.
	deadlines := http.NewResponseController(w)
	_ = deadlines.SetReadDeadline(time.Now().Add(requestTime))
	_ = deadlines.SetWriteDeadline(time.Now().Add(requestTime))
	ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), requestTime) // a page's last request outlives it
	defer cancel()
	body := readers.Get().(*bufio.Reader)
	body.Reset(r.Body)
	defer func() { body.Reset(nil); readers.Put(body) }()

	line, more, _ := readLine(body, len("9223372036854775807"))
	number, err := strconv.ParseInt(string(line), 10, 64)
	if err != nil || !more {
		h.Refuse("a POST to a page's HTTP channel has no number and messages: middleware around Mount must leave its body unread")
		http.Error(w, "the first line is the POST's number", http.StatusBadRequest)
		return
	}
	if turn, repeated := c.takeTurn(number, ctx.Done()); repeated {
		w.WriteHeader(http.StatusAccepted)
		return
	} else if !turn {
		gone(w)
		return
	}
	defer c.endTurn()
	if end := c.putAll(body, ctx.Done()); end != nil {
		c.finish(end)
	}
	w.WriteHeader(http.StatusAccepted) // a poll says what has become of the channel
}

// takeTurn waits for the POSTs before this one, which only a page's last can overtake.
func (c *channel) takeTurn(number int64, cancel <-chan struct{}) (turn, repeated bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.closed && number <= c.posts+1 && (number > c.posts || c.posting) && c.wait(cancel) {
	}
	if turn = number == c.posts && !c.posting && !c.closed; turn {
		c.posting = true
	}
	return turn, number < c.posts
}

func (c *channel) endTurn() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.posting = false
	c.posts++
	c.signal()
}

// putAll passes on each line of a body. If no more can follow, it says why.
func (c *channel) putAll(body *bufio.Reader, cancel <-chan struct{}) error {
	for {
		message, more, err := readLine(body, c.hub.MessageBytes)
		switch {
		case err != nil:
			return err
		case string(message) == leave:
			return wire.ErrLeft
		case string(message) == stay || !c.put(message, cancel):
			return errCut
		case !more:
			return nil
		}
	}
}

// readLine reads up to a newline or the end, and reports whether another line follows. Half a line is an error.
func readLine(r *bufio.Reader, limit int) (line []byte, more bool, err error) {
	for {
		part, err := r.ReadSlice('\n')
		if more = err == nil; more {
			part = part[:len(part)-1]
		}
		switch line = append(line, part...); {
		case len(line) > limit:
			return nil, false, wire.ErrTooLarge
		case more || errors.Is(err, io.EOF):
			return line, more, nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, false, err
		}
	}
}
