package nav

import (
	"context"
	"net/http"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// Title keeps the document's title equal to what title returns, from the time a
// browser connects. The first HTML has the title that the page's template gave it.
func Title(ctx context.Context, title func(ctx context.Context) string) {
	in := engine.Must(ctx, "nav.Title")
	in.OnMount(func(ctx context.Context) {
		store.Watch(ctx, title, func(_ context.Context, now, _ string) {
			if err := in.Page().Command(wire.NavTitle, now); err != nil {
				in.Report(engine.PhaseWatch, err)
			}
		}, store.Immediately())
	})
}

// SetCookie sets a cookie from a handler. A socket carries no cookies, so the
// browser fetches it over HTTP, with a ticket that it cannot read; HttpOnly
// holds. A redirect or a [Visit] that follows waits for it.
func SetCookie(ctx context.Context, cookie *http.Cookie) error {
	if err := cookie.Valid(); err != nil {
		return err
	}
	page := engine.Must(ctx, "nav.SetCookie").Page()
	return page.Command(wire.NavCookie, page.Host().Seal(engine.SealCookie, []byte(cookie.String())))
}
