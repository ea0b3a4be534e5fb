package livewire

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// A rerun is the run of a page's handler at connect. Only its status and its
// roots count. With a session the roots are mounted into it; without, they are
// not even set up.
type rerun struct {
	staging
	elements json.RawMessage // of a page that uses published ones
	header   http.Header
	status   int
	order    rootOrder
}

func (a *arrival) rerun(into *session) *rerun {
	run := &rerun{staging: staging{environment: environment{a.server}, session: into}, elements: a.hello.Elements, header: http.Header{}}
	ctx, done := a.server.stage(withZone(a.request), run)
	defer done()
	r := a.request.Clone(ctx)
	for _, name := range []string{
		"Connection", "Upgrade", "Accept-Encoding", wire.HeaderRequest, wire.HeaderTicket,
		"Sec-Websocket-Key", "Sec-Websocket-Version", "Sec-Websocket-Protocol", "Sec-Websocket-Extensions",
	} {
		r.Header.Del(name)
	}
	r.Header.Set("Accept", "text/html")
	a.handler.ServeHTTP(run, r)
	run.order.arrange(into)
	return run
}

func (r *rerun) Header() http.Header { return r.header }
func (r *rerun) Flush()              {}

func (r *rerun) WriteHeader(status int) {
	if r.status == 0 && status >= http.StatusOK {
		r.status = status
	}
}

func (r *rerun) Write(p []byte) (int, error) {
	r.WriteHeader(http.StatusOK)
	if r.session != nil && len(r.roots) > 0 {
		r.order.read(p)
	}
	return len(p), nil
}

func (r *rerun) render(ctx context.Context, w io.Writer, root engine.Root) error {
	if r.isMereFragment(ctx) {
		return nil
	}
	if r.session == nil {
		r.roots = append(r.roots, root.Tag())
		return nil
	}
	return r.mountAsMarker(ctx, w, root)
}

func (r *rerun) scripted(string) { r.hasScript = true }

// flash does nothing: the request that the user made has done it.
func (r *rerun) flash(engine.Flash, bool) error { return nil }

// outcome is the status and Location that a browser would have been answered with.
func (r *rerun) outcome() (int, string) {
	status := cmp.Or(r.status, http.StatusOK)
	if response := r.overruling(status); response != nil {
		return response.Status, response.Location
	}
	return status, r.header.Get("Location")
}
