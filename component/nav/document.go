package nav

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/head"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// Title keeps the document's title equal to what title returns, from the time a
// browser connects. The first HTML has the title that the page's template gave it.
func Title(ctx context.Context, title func(ctx context.Context) string) {
	in := engine.MustHavePage(ctx, "nav.Title")
	in.OnMount(func(ctx context.Context) {
		last := ""
		send := func() {
			if err := in.Page().Command(wire.NavTitle, last); err != nil {
				in.Report(engine.PhaseWatch, err)
			}
		}
		store.Watch(ctx, title, func(_ context.Context, now, _ string) { last = now; send() }, store.Immediately())
		in.OnStay(send)
	})
}

// Head keeps tags in the document's head while the component is mounted, and the first
// HTML has them. tags renders again whenever something that it read has changed. It may
// write a title, meta tags with a name or a property, links that are not stylesheets, and
// scripts of type application/ld+json. Anything else goes to Config.OnError.
//
// They take the place of the page's tags with the same name, property, rel or type, and
// of those of a component that was mounted earlier. Call it in setup.
func Head(ctx context.Context, tags templ.Component) {
	in := engine.MustHavePage(ctx, "nav.Head")
	set := in.Head()
	type result struct {
		markup string
		err    *error
	}
	render := func(ctx context.Context) result {
		var b strings.Builder
		if err := tags.Render(ctx, &b); err != nil {
			return result{err: &err}
		}
		return result{markup: b.String()}
	}
	store.Watch(in.Context(), render, func(_ context.Context, now, _ result) {
		parsed, err := head.Parse([]byte(now.markup))
		if now.err != nil {
			err = *now.err
		}
		if err != nil {
			in.Report(engine.PhaseRender, fmt.Errorf("nav.Head: %w", err))
			return
		}
		set(parsed)
	}, store.Immediately())
}

// SetCookie sets a cookie from a handler. A socket carries no cookies, so the
// browser fetches it over HTTP, with a ticket that it cannot read; HttpOnly
// holds. A redirect or a [Visit] that follows waits for it.
func SetCookie(ctx context.Context, cookie *http.Cookie) error {
	if err := cookie.Valid(); err != nil {
		return err
	}
	in := engine.Must(ctx, "nav.SetCookie")
	if err := in.NeedPage("nav.SetCookie"); err != nil {
		return err
	}
	return in.PageCommand(wire.NavCookie, in.Page().Environment().Seal(engine.SealCookie, []byte(cookie.String())))
}
