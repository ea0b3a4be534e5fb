package livewire

import (
	"cmp"
	"html"
	"io"
	"maps"
	"net/http"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/head"
	"github.com/wirelet/wirelet/internal/timer"
)

// flushDelay is how long the first flush of a page with the script waits for a
// component, which could still decide the status. It cannot go out at once:
// templ flushes after every template that is rendered straight to the response.
const flushDelay = 50 * time.Millisecond

// A delayedFlush is a flush that a timer makes, beside the handler's goroutine.
type delayedFlush struct {
	timer *timer.Timer
	// header is the handler's copy meanwhile, so that the two share no map.
	header http.Header
}

func (res *response) Flush() {
	res.mu.Lock()
	defer res.mu.Unlock()
	switch {
	case res.post != nil && !res.committed: // its status is not known yet
	case res.committed || !res.hasScript && !res.hasComponent:
		res.flush()
	case !res.hasComponent && res.delayed == nil:
		res.delayed = &delayedFlush{timer.After(flushDelay, res.stream), res.w.Header().Clone()}
	}
}

func (res *response) flush() {
	res.commit()
	_ = http.NewResponseController(res.w).Flush() // a writer that cannot flush just does not
}

// stream sends the start of a page that has no component so far, and lets the rest pass through.
func (res *response) stream() {
	res.mu.Lock()
	defer res.mu.Unlock()
	if res.delayed == nil {
		return
	}
	if res.status = cmp.Or(res.status, http.StatusOK); res.status == http.StatusOK && res.request.Method == http.MethodGet {
		forbidCaching(res.w.Header()) // it may yet be live
		res.settleFlashes(true)
	}
	res.escapeBase()
	res.flush()
	res.streamed = true
}

// cancelFlush calls off a delayed flush that has not been made. After it, no timer uses the response.
func (res *response) cancelFlush() {
	res.mu.Lock()
	defer res.mu.Unlock()
	if d := res.delayed; d != nil {
		d.timer.Stop()
		clear(res.w.Header())
		maps.Copy(res.w.Header(), d.header)
		res.delayed = nil
	}
}

// expectComponent holds back the rest of the response, even if its start has been streamed.
func (res *response) expectComponent() {
	res.cancelFlush()
	if res.hasComponent = true; res.streamed {
		res.committed = false
	}
}

// endStream says in the page what can no longer be said in its status.
func (res *response) endStream(instead *engine.ResponseError, errorPage []byte) {
	if !res.isEditable() {
		res.commit() // a compressed stream needs its own end
		return
	}
	text := http.StatusText(instead.Status) + "\n"
	if errorPage != nil {
		text = string(head.Body(errorPage))
	} else if instead.Location != "" {
		text = `<meta http-equiv="refresh" content="0;url=` + html.EscapeString(instead.Location) + `">`
	}
	_, _ = io.WriteString(res.w, text) // the client may have gone
}
