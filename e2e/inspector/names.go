package inspector

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/store"
)

// A desk has a value of each kind that Wirelet makes on an app's behalf.
type desk struct {
	search store.Writable[string]
	found  *store.Async[int]
	tags   *store.Value[[]string]
	shout  store.Readable[string]
	zone   store.Readable[*time.Location]
	files  *upload.Files
	reply  *form.Form[reply]
}

type reply struct{ Text string }

// deskElement's search gets no answer until its channel is closed.
var deskElement = component.New("help-desk", func(ctx context.Context, answers chan struct{}) (templ.Component, error) {
	d := &desk{search: nav.Query(ctx, "q", ""), zone: dom.TimeZone(ctx)}
	d.found = store.NewAsync(func(ctx context.Context) (int, error) {
		if d.search.Get(ctx) != "" {
			<-answers
		}
		return len(d.search.Get(ctx)), nil
	})
	d.tags = store.New([]string{"new"})
	d.shout = store.ReadOnly(store.Computed(func(ctx context.Context) string { return strings.ToUpper(d.search.Get(ctx)) }))
	d.files = upload.New(ctx, upload.Config{})
	d.reply = form.New(ctx, reply{}, nil)
	_, err := d.found.Await(ctx)
	return d.view(), err
})

func (d *desk) reload(ctx context.Context) error {
	d.found.Invalidate(ctx)
	d.reply.Set(ctx, reply{"Thanks"})
	return nil
}

func (d *desk) setAgain(ctx context.Context) error {
	d.tags.Set(ctx, []string{"new"})
	return nil
}

// A queue loads its tickets, and fails to from the second write on.
type queue struct {
	db      store.DB
	written atomic.Int32
	open    *component.Loaded[int32]
	total   *component.Loaded[int32]
	note    *store.Durable[string]
}

var queueElement = component.New("ticket-queue", func(ctx context.Context, q *queue) (_ templ.Component, err error) {
	q.note = store.NewDurable(&q.db, "note", "")
	q.total, _ = component.Load(ctx, func(context.Context) (int32, error) { return 7, nil }, store.Named("all tickets"))
	q.open, err = component.Load(ctx, q.count)
	return q.view(), errors.Join(err, q.note.Set(ctx, "busy"))
})

func (q *queue) count(ctx context.Context) (int32, error) {
	q.db.Depend(ctx, "tickets")
	if n := q.written.Load(); n < 2 {
		return n, nil
	}
	return 0, errors.New("down")
}

func (q *queue) write(ctx context.Context) error {
	q.written.Add(1)
	return q.db.Invalidate(ctx, "tickets")
}
