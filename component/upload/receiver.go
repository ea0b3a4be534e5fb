package upload

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/spool"
	"github.com/wirelet/wirelet/internal/wire"
)

const (
	bufferBytes = 32 << 10
	// pieceBytes is the most that the client sends in one request.
	pieceBytes = 1e6
	// pieceTimeout is how long the client gives a piece.
	pieceTimeout = 2 * time.Minute
	answerTime   = 10 * time.Second
)

var buffers = sync.Pool{New: func() any { return new([bufferBytes]byte) }}

// A receiver serves the requests that carry one page's files. The server has
// checked that they come from the page's owner.
type receiver struct {
	env       engine.Environment
	server    *engine.Uploads // nil if the page has none, and then the account too
	account   *spool.Account
	transfers sync.Map // by id
}

type receiverKey struct{}

func receiverOf(page *engine.Page) *receiver {
	return engine.Local(page, receiverKey{}, func() *receiver {
		r := &receiver{env: page.Environment(), server: page.Uploads()}
		if r.server != nil {
			r.account = r.server.Budget.Open(r.env.Connected)
		}
		page.OnRequest(wire.RequestUpload, r)
		page.OnChannel(wire.ChannelUpload, r.giveUp)
		return r
	})
}

func (r *receiver) add(t *transfer) bool {
	_, taken := r.transfers.LoadOrStore(t.ID, t)
	return !taken
}

func (r *receiver) remove(t *transfer) { r.transfers.CompareAndDelete(t.ID, t) }

func (r *receiver) find(id string) *transfer {
	found, _ := r.transfers.Load(id)
	t, _ := found.(*transfer)
	return t
}

// ServeHTTP takes a piece of a file. 202 asks for the next, and 204 for no more.
// What became of the file is for the page to show.
func (r *receiver) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	// These replace the http.Server's timeouts, which may be shorter than a piece takes, or
	// absent, which would let a dead connection stay for ever. Not every writer has them.
	deadlines := http.NewResponseController(w)
	_ = deadlines.SetReadDeadline(time.Now().Add(pieceTimeout))
	_ = deadlines.SetWriteDeadline(time.Now().Add(pieceTimeout + answerTime))

	offset, err := strconv.ParseInt(request.Header.Get(wire.HeaderOffset), 10, 64)
	if err != nil || offset < 0 || request.Method != http.MethodPost {
		r.env.Refuse("a request for an upload is not a POST with a Wirelet-Offset")
		http.Error(w, "an upload is a POST with a Wirelet-Offset", http.StatusBadRequest)
		return
	}
	more, received := false, int64(0)
	t := r.find(request.Header.Get(wire.HeaderUpload))
	if t != nil {
		more, received = t.wants()
		defer t.rest()
	}
	if more && offset > received {
		r.env.Refuse("a piece of an upload would leave a gap")
		http.Error(w, fmt.Sprintf("the file has come only as far as byte %d", received), http.StatusConflict)
		return
	}
	buffer := buffers.Get().(*[bufferBytes]byte)
	defer buffers.Put(buffer)
	for more && err == nil {
		var n int
		n, err = request.Body.Read(buffer[:])
		more = t.write(offset, buffer[:n])
		offset += int64(n)
	}
	switch {
	case !more:
		// A browser that is still sending would not hear the answer.
		_, _ = io.CopyN(io.Discard, request.Body, pieceBytes)
		w.WriteHeader(http.StatusNoContent)
	case errors.Is(err, io.EOF):
		w.WriteHeader(http.StatusAccepted)
	default:
		http.Error(w, "the piece was cut short: send it again", http.StatusServiceUnavailable)
	}
}

// giveUp hears, over the socket, that a file's requests do not get through.
func (r *receiver) giveUp(payload json.RawMessage) error {
	var last struct {
		ID     string
		Status int
	}
	if json.Unmarshal(payload, &last) != nil || last.Status < 0 || last.Status > 999 {
		return fmt.Errorf("%w: an upload was given up without a proper id and status", wire.ErrMalformed)
	}
	t := r.find(last.ID)
	if t == nil {
		return nil
	}
	t.owner.mu.Lock()
	defer t.owner.mu.Unlock()
	if !t.ended && t.underway() {
		t.fail(failed)
		r.env.Refuse("a browser gave up on a file, since its requests did not get through")
		if last.Status != 0 {
			t.owner.report("request", fmt.Errorf("upload: the browser's request was answered with status %d: "+
				"a POST of 1 MB to the page's own URL must reach Mount, on the node that has the session", last.Status))
		}
	}
	return nil
}
