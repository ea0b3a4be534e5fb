package livetest_test

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// A misspelling is a transport that replaces some text in what the server sends.
type misspelling struct {
	wire.Transport
	right, wrong string
}

func (m misspelling) Send(message []byte) error {
	return m.Transport.Send(bytes.ReplaceAll(message, []byte(m.right), []byte(m.wrong)))
}

func TestAnUnknownCommandOrModuleFailsTheTest(t *testing.T) {
	for _, test := range []struct{ name, right, wrong, want string }{
		{"command", `14,"dom","emit"`, `14,"dom","shout"`, `unknown command "dom.shout"`},
		{"module of a command", `14,"dom"`, `14,"dome"`, `unknown module "dome"`},
		{"command before a patch", `16,"dom",""`, `16,"dom","warm"`, `unknown command "dom.warm"`},
		{"module to load", `16,"dom"`, `16,"dome"`, `unknown module "dome"`},
		{"module of a listener", `use=dom`, `use=dome`, `unknown module "dome"`},
		{"module with no local listeners", `use=dom`, `use=styles`, `local listener of the module "styles"`},
	} {
		t.Run(test.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer func() {
					if got, _ := recover().(failure); !strings.Contains(string(got), test.want) {
						t.Errorf("want a failure with %q, got %q", test.want, got)
					}
				}()
				handler := app(func(ctx) view {
					var shown store.Value[bool]
					show := func(c ctx) error { shown.Set(c, true); return dom.Emit(c, "shown", nil) }
					return func(c ctx) parts {
						if shown.Get(c) {
							return parts{`<nav`, dom.ToggleClass(c, "nav", "wide"), `>Menu</nav>`}
						}
						return parts{`<button`, on.Click(c, show), `>Show</button>`}
					}
				})
				page := livetest.Open(witness{t}, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if transport, is := r.Context().Value(wire.TransportKey{}).(wire.Transport); is {
						r = r.WithContext(context.WithValue(r.Context(), wire.TransportKey{}, misspelling{transport, test.right, test.wrong}))
					}
					handler.ServeHTTP(w, r)
				}), "/")
				page.Click("button")
				page.Click("nav")
			})
		})
	}
}

func TestASubmitThatFailsAfterItsUploadsShowsANotice(t *testing.T) {
	path := filepath.Join(t.TempDir(), "photo.txt")
	if err := os.WriteFile(path, []byte("photo"), 0o600); err != nil {
		t.Fatal(err)
	}
	bothWays(t, func() http.Handler {
		// The file is held back until the submit waits for it.
		waiting := make(chan struct{})
		release := sync.OnceFunc(func() { close(waiting) })
		handler := app(func(c ctx) view {
			type post struct{ Title string }
			files := upload.New(c, upload.Config{})
			f := form.New(c, post{}, nil, form.Upload("photo", files))
			return func(c ctx) parts {
				if f.Waiting(c) {
					release()
				}
				return parts{
					`<form`, f.Submit(c, func(ctx, post) error { return errors.New("down") }), `>`,
					`<input`, files.Input(c), `><button>Post</button></form>`,
				}
			}
		})
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get(wire.HeaderRequest) == wire.RequestUpload.String() {
				<-waiting
			}
			handler.ServeHTTP(w, r)
		})
	}, func(_ *testing.T, page livetest.Page) {
		page.Cut() // so that the choice of the file and the submit arrive together
		page.Upload("input", path)
		page.Click("button")
		page.Resume()
		page.ExpectText("[data-live-notice=error]", "Something went wrong.")
	})
}
