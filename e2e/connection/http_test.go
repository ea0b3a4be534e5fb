package connection

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

var styled = scene.Define("x-styled", component.CSS("button { color: rgb(1, 2, 3) }"))

const isStyled = `getComputedStyle($("button")).color === "rgb(1, 2, 3)"`

// styledPage serves a page with a stylesheet, a counter and an upload, whose module loads late. head goes before the script.
func styledPage(t *testing.T, head string) (*livewire.Server, http.Handler) {
	live, dir := livewire.New(livewire.Config{Logger: slog.New(slog.DiscardHandler)}), t.TempDir()
	t.Cleanup(func() { live.Shutdown(context.Background()) })
	body := styled(func(ctx context.Context) scene.View {
		count, files := store.New(0), upload.New(ctx, upload.Config{Dir: dir})
		click := func(ctx context.Context) error { count.Update(ctx, func(n int) int { return n + 1 }); return nil }
		return func(ctx context.Context) templ.Component {
			state := ""
			for _, file := range files.Get(ctx) {
				state = fmt.Sprint(file.Percent(), file.Problem)
			}
			return scene.HTML(`<button %v>%v</button><input %v><output>%v</output><a href="%v">next</a>`,
				on.Click(ctx, click), count.Get(ctx), files.Input(ctx), state, "/app/next")
		}
	})
	return live, live.Mount(templ.Handler(scene.HTML(`<!DOCTYPE html><html><head><link rel="icon" href="data:,">%v%v</head><body>%v</body></html>`,
		templ.Raw(head), livewire.Script(), body)))
}

func uploadFile(t *testing.T, page *browser.Page, size int) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, make([]byte, size), 0o600); err != nil {
		t.Fatal(err)
	}
	page.Upload("input", path)
	page.ExpectText("output", "100")
}

// rewriting is a proxy that takes /app off the path, and does not say so.
func rewriting(t *testing.T, h http.Handler) http.Handler {
	backend := httptest.NewServer(h)
	t.Cleanup(backend.Close)
	address, _ := url.Parse(backend.URL)
	return http.StripPrefix("/app", httputil.NewSingleHostReverseProxy(address))
}

func TestAPageWithABaseElementIsLive(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		head, path string
		proxied    bool
	}{
		"behind StripPrefix": {head: `<base href="/static/">`, path: "/app/page?q=1"},
		"two slashes":        {head: `<base href="/static/">`, path: "//app/page"},
		"behind a proxy":     {head: `<base href="/app/">`, path: "/app/page", proxied: true},
		"a proxy and none":   {path: "/app/page", proxied: true},
	} {
		t.Run(name, func(t *testing.T) {
			_, h := styledPage(t, c.head)
			if c.proxied {
				h = rewriting(t, h)
			}
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				switch {
				case c.proxied || r.URL.Path == "//app/page":
					h.ServeHTTP(w, r)
				default:
					http.StripPrefix("/app", h).ServeHTTP(w, r)
				}
			}))
			t.Cleanup(server.Close)
			page := browser.OpenURL(t, server.URL+"/app/first", browser.HoldSocket(), browser.NoWait())
			// Visit would take two slashes for the start of a host.
			page.Eval(`window.first = true; setTimeout(() => location.assign(location.origin + "`+c.path+`"))`, nil)
			page.Wait(`!window.first && $("button") && ` + isStyled)
			page.Resume()
			page.Click("button")
			page.ExpectText("button", "1")
			uploadFile(t, page, 10)
			page.Wait(isStyled + ` && !$("link[rel=stylesheet]")`)

			page.Eval(`window.stayed = true`, nil)
			page.Click("a")
			page.ExpectURL("/app/next")
			page.ExpectText("button", "0")
			page.Click("button")
			page.ExpectText("button", "1")
			page.Wait(isStyled + " && window.stayed")
		})
	}
}

func TestAFileArrivesWhileACookieChangesAtEveryRequest(t *testing.T) {
	t.Parallel()
	_, h := styledPage(t, "")
	var renewals atomic.Int64
	page := browser.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "balancer", Value: strconv.FormatInt(renewals.Add(1), 10)})
		h.ServeHTTP(w, r)
	}), "/")
	uploadFile(t, page, 25e5)
}

func TestAPageResumesThoughEachHandshakeRenewsItsCookie(t *testing.T) {
	t.Parallel()
	_, h := styledPage(t, "")
	var renewals atomic.Int64
	page := browser.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := r.Header.Get("Wirelet-Request")
		firstPoll := name == "poll" && strings.HasSuffix(r.Header.Get("Wirelet-Ticket"), ".0") // that one connects
		if r.URL.RawQuery == "" && (name == "" || firstPoll) {
			http.SetCookie(w, &http.Cookie{Name: "login", Value: strconv.FormatInt(renewals.Add(1), 10)})
		}
		h.ServeHTTP(w, r)
	}), "/")
	for n := 1; n <= 3; n++ {
		page.Cut()
		page.Click("button")
		page.Resume()
		page.ExpectText("button", strconv.Itoa(n))
	}
	page.Wait(`Number(document.cookie.split("=")[1]) >= 5`)
}

func TestAFileArrivesThroughATimeoutThatNoWholePieceFits(t *testing.T) {
	t.Parallel()
	_, h := styledPage(t, "")
	page := browser.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ContentLength > 4e5 {
			io.Copy(io.Discard, r.Body)
			w.WriteHeader(http.StatusGatewayTimeout)
			return
		}
		h.ServeHTTP(w, r)
	}), "/")
	page.AllowErrors("504")
	uploadFile(t, page, 15e5)
}

func TestAPageThatIsLeftEndsItsSession(t *testing.T) {
	t.Parallel()
	live, h := styledPage(t, "")
	page := browser.Open(t, h, "/")
	for range 3 {
		page.Reload()
	}
	page.NewTab("/").Close()
	dbtest.Await(t, "one session is left", func() bool { s := live.Stats(); return s.Connected == 1 && s.Disconnected == 0 })
}
