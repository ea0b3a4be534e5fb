package livewire

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

func TestAResponseWithNoComponentPassesThrough(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		out := httptest.NewRecorder()
		a.gate = func(w http.ResponseWriter, _ *http.Request) bool {
			w.Header().Set("Cache-Control", "max-age=60")
			w.WriteHeader(http.StatusTeapot)
			io.WriteString(w, "data: 1\n\n")
			w.(http.Flusher).Flush()
			same(a, "the stream so far", out.Body.String(), "data: 1\n\n")
			return true
		}
		a.handler.ServeHTTP(out, request("GET", "/"))
		same(a, "status", out.Code, http.StatusTeapot)
		same(a, "caching", out.Header().Get("Cache-Control"), "max-age=60")
		a.gate = func(w http.ResponseWriter, _ *http.Request) bool {
			same(a, "another websocket's writer", w, http.ResponseWriter(out))
			return true
		}
		a.handler.ServeHTTP(out, request("GET", "/", "Upgrade", "websocket", "Sec-Websocket-Protocol", "graphql-ws"))
		same(a, "handler runs", a.pages.Load(), 2)
		a.expectSessions(0, 0, 0)
	})
}

func TestOnlyAGetAnsweredWith200GoesLive(t *testing.T) {
	for name, c := range map[string]struct {
		method, warning string
		before          func(http.ResponseWriter)
	}{
		"post":    {"POST", "not a GET", func(http.ResponseWriter) {}},
		"404":     {"GET", "not a 200", func(w http.ResponseWriter) { w.WriteHeader(http.StatusNotFound) }},
		"flushed": {"GET", "was flushed", func(w http.ResponseWriter) { w.(http.Flusher).Flush() }},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, Config{Development: true}, func(a *app) {
				a.gate = func(w http.ResponseWriter, _ *http.Request) bool { c.before(w); return false }
				body := a.serve(request(c.method, "/")).Body.String()
				contains(a, body, ">0</button>", true)
				contains(a, body, "data-live-page", false)
				contains(a, a.log.String(), c.warning, true)
				a.expectSessions(0, 0, 0)
			})
		})
	}
}

func TestTheSocketAdoptsThePageAndEveryConnectRunsTheHandler(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.open()
		same(a, "messages for a page that is current", c.messages, 0)
		c.cut()
		c.expectWelcome(false)
		same(a, "handler runs, setups, renders", [3]int64{a.pages.Load(), a.setups.Load(), a.renders.Load()}, [3]int64{3, 1, 1})
		same(a, "caching", a.serve(request("GET", "/")).Header().Get("Cache-Control"), "private, no-store")
	})
}

func TestAnythingButALivePageAtConnectEndsTheSession(t *testing.T) {
	type outcome struct{ redirect, end, retry string }
	for status, want := range map[int]outcome{
		200: {end: "the page has no components now"}, 303: {redirect: "/login"}, 403: {end: "403 Forbidden"},
		503: {retry: "the page failed"}, 0: {retry: "the page failed"}, // 0 is a panic
	} {
		bubble(t, Config{}, func(a *app) {
			c := a.open()
			c.cut()
			a.gate = func(w http.ResponseWriter, _ *http.Request) bool {
				if status == 0 {
					panic("in the handler")
				}
				w.Header().Set("Location", "/login")
				w.WriteHeader(status)
				return true
			}
			c.connect()
			n := c.poke("")
			same(a, "outcome", outcome{n.Redirect, n.End, n.Retry}, want)
			same(a, "events run", a.live.Stats().Events, 0)
			a.expectSessions(0, 0, 0)
		})
	}
}

func TestASetupDecidesTheResponseAndLeavesNoHalfPage(t *testing.T) {
	for status, err := range map[int]error{404: component.Status(404), 303: component.Redirect("/login"), 500: errors.New("secret")} {
		bubble(t, Config{}, func(a *app) {
			a.setup = func(context.Context, *store.Value[int]) error { return err }
			w := a.serve(request("GET", "/"))
			same(a, "status", w.Code, status)
			same(a, "has a location", w.Header().Get("Location") == "/login", status == 303)
			same(a, "body", w.Body.String(), http.StatusText(status)+"\n")
			a.expectSessions(0, 0, 0)
		})
	}
}

func TestAPageWhoseRequestTimedOutInSetupIsNotAdopted(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.setup = func(context.Context, *store.Value[int]) error { time.Sleep(2 * time.Second); return nil }
		ctx, cancel := context.WithTimeout(a.Context(), time.Second)
		defer cancel()
		c := &client{app: a, target: "/"}
		c.load(a.serve(request("GET", "/").WithContext(ctx)).Body.String())
		a.setup, a.event = nil, func(ctx context.Context, _ string) error { return ctx.Err() }
		c.expectWelcome(true)
		c.poke("")
		same(a, "failures", len(c.failures), 0)
	})
}

func TestCompressionInsideMountIsLeftIntact(t *testing.T) {
	for _, status := range []int{200, 404} {
		bubble(t, Config{Minify: true}, func(a *app) {
			a.gate = func(w http.ResponseWriter, r *http.Request) bool {
				w.Header().Set("Content-Encoding", "gzip")
				w.WriteHeader(status)
				z, _ := gzip.NewWriterLevel(w, gzip.NoCompression)
				a.page(r.Context(), z)
				return z.Close() == nil
			}
			contains(a, gunzip(a, a.serve(request("GET", "/")).Body), "</html>", true)
		})
	}
}

func gunzip(t testing.TB, r io.Reader) string {
	z, err := gzip.NewReader(r)
	same(t, "gzip", err, nil)
	text, err := io.ReadAll(z)
	same(t, "gzip", err, nil)
	return string(text)
}

func TestMinifyTouchesTheShellAlone(t *testing.T) {
	bubble(t, Config{Minify: true}, func(a *app) {
		a.share("two  spaces")
		contains(a, a.serve(request("GET", "/")).Body.String(), "shell", false)
		c := a.open()
		c.expect("p", "two  spaces")
		c.poke("")
		c.expect("button", "1")
	})
}

func TestTheClientIsServedCompressedAndCachedForGood(t *testing.T) {
	for prefix, want := range map[string]string{"": "?wirelet=", "/assets/": "/assets/"} {
		bubble(t, Config{AssetPrefix: prefix}, func(a *app) {
			src := regexp.MustCompile(`src="([^"]+)"`).FindStringSubmatch(a.serve(request("GET", "/")).Body.String())[1]
			same(a, src, strings.HasPrefix(src, want), true)
			if src = "/" + strings.TrimPrefix(src, "/"); prefix != "" {
				a.handler = a.live.Assets()
			}
			plain, zipped := a.serve(request("GET", src)), a.serve(request("GET", src, "Accept-Encoding", "gzip"))
			contains(a, plain.Body.String(), wire.Protocol, true)
			same(a, "the script", gunzip(a, zipped.Body), plain.Body.String())
			contains(a, zipped.Header().Get("Cache-Control"), "immutable", true)
			same(a, "an unknown file", a.serve(request("GET", src+"x")).Code, 404)
			same(a, "handler runs", a.pages.Load(), 1)
		})
	}
}

func TestAnotherBuildOrProtocolReloads(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newApp(t, Config{Version: "1"}).open()
		c.dial(wire.ProtocolFamily + "99")
		same(t, "another protocol", c.say("whatever").Reload, wire.ReloadBuild)
		c.app = newApp(t, Config{Version: "2"})
		same(t, "another version", c.connect().Reload, wire.ReloadBuild)
	})
}

func TestAMistakeInTheConfigPanicsAtOnce(t *testing.T) {
	for want, config := range map[string]Config{
		"at least 32": {Secret: []byte("short")}, "no origin": {Origins: []string{"*"}},
		"slash": {AssetPrefix: "/assets"}, "negative": {Limits: Limits{Sessions: -1}},
	} {
		func() {
			defer func() { message, _ := recover().(string); contains(t, message, want, true) }()
			New(config)
		}()
	}
}
