package main

import (
	"context"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
)

// appShell is the sidebar and the toasts around every page. It stays through links.
var appShell = component.New("app-shell", func(ctx context.Context, u user) (templ.Component, error) {
	unread, err := component.Load(ctx, func(ctx context.Context) ([]int, error) {
		return read[int](ctx, u.db, "marks/"+u.name, "SELECT ticket FROM unread WHERE agent = ?", u.name)
	})
	return u.shellView(unread, nav.Messages(ctx)), err
}, component.Persist())

var toast = component.New("app-toast", func(ctx context.Context, m nav.Message) (templ.Component, error) {
	dismiss := func(ctx context.Context) error {
		nav.Messages(ctx).RemoveFunc(ctx, func(each nav.Message) bool { return each == m })
		return nil
	}
	component.Every(ctx, 20*time.Second, dismiss)
	return toastView(m, dismiss), nil
})
