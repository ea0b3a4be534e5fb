// Package inspector holds a small shop for the tests of development mode to look at.
package inspector

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

// A shop is what all pages share. Its name and sale are not observable, so they stand for a template's text.
type shop struct {
	likes store.Value[int]
	name  atomic.Pointer[string]
	sale  atomic.Bool
}

func (s *shop) sign() string { return *s.name.Load() }

func (s *shop) like(ctx context.Context) error {
	s.likes.Update(ctx, func(n int) int { return n + 1 })
	return nil
}

type item struct {
	Name  string
	Cents int
}

func (i item) key() string { return i.Name }

type cart struct {
	shop  *shop
	items store.List[item]
	note  store.Value[string]
	total *store.Derived[int]
}

func (c *cart) add(ctx context.Context) error {
	return store.Action(ctx, "add a loaf", func(ctx context.Context) error {
		name := fmt.Sprint("Loaf ", len(c.items.Get(ctx))+1)
		c.items.Append(ctx, item{Name: name, Cents: 350})
		return nil
	})
}

func (*cart) pay(context.Context) error { return errors.New("the card reader is unplugged") }

var cartElement = component.Define("shop-cart", func(ctx context.Context, s store.Readable[*shop]) (templ.Component, error) {
	c := &cart{shop: s.Get(store.Untracked(ctx))}
	c.total = store.Computed(func(ctx context.Context) (cents int) {
		for _, i := range c.items.Get(ctx) {
			cents += i.Cents
		}
		return cents
	}, store.Named("total"))
	c.note.Get(ctx) // development mode warns of this
	return c.view(), nil
})

type totalProps struct {
	Cents    int
	Currency string
}

var totalElement = component.Define("shop-total", func(_ context.Context, props store.Readable[totalProps]) (templ.Component, error) {
	return total(func(ctx context.Context) string {
		return fmt.Sprintf("%.2f %s", float64(props.Get(ctx).Cents)/100, props.Get(ctx).Currency)
	}), nil
}, component.Shadow())

const (
	policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:"
	style  = `:root { color-scheme: light dark; font: 16px system-ui } main { max-width: 36em; margin: 2em auto }
		button, input { font: inherit; padding: .3em .7em; margin-right: .4em }`
)

// newShop serves a shop under a strict content security policy.
func newShop(development bool) (*shop, http.Handler) {
	s := new(shop)
	s.name.Store(new("The Bakery"))
	live := livewire.New(livewire.Config{Development: development, Logger: slog.New(slog.DiscardHandler)})
	mux := http.NewServeMux()
	mux.Handle("/assets/", live.Assets())
	mux.HandleFunc("/style.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		_, _ = io.WriteString(w, style)
	})
	mux.Handle("/", live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		templ.Handler(page(s)).ServeHTTP(w, r)
	})))
	return s, mux
}
