package inspector

import (
	"context"
	"strings"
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

var deskElement = component.Define("help-desk", func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
	d := &desk{search: nav.Query(ctx, "q", ""), zone: dom.TimeZone(ctx)}
	d.found = store.NewAsync(func(ctx context.Context) (int, error) { return len(d.search.Get(ctx)), nil })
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
