package network

import (
	"compress/gzip"
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"
	"github.com/chromedp/cdproto/security"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// A site has a counter for each page and news for all. Its sockets go to blocker while that is set.
type site struct {
	live    *livewire.Server
	mounted http.Handler
	news    store.Value[string]
	blocker atomic.Pointer[http.HandlerFunc]

	clicks, setups, opens, sockets, probes atomic.Int64

	log dbtest.Log
}

func (s *site) logged(text string) bool { return strings.Contains(s.log.String(), text) }

func newSite(t *testing.T, config livewire.Config, blocker http.HandlerFunc) *site {
	s := new(site)
	config.Logger = slog.New(slog.NewTextHandler(&s.log, nil))
	if s.live = livewire.New(config); blocker != nil {
		s.blocker.Store(&blocker)
	}
	t.Cleanup(func() { s.live.Shutdown(context.Background()) })
	s.mounted = s.live.Mount(templ.Handler(scene.Document("Network", "", s.counter())))
	return s
}

func (s *site) counter() templ.Component {
	return scene.Component(func(context.Context) scene.View {
		s.setups.Add(1)
		count := store.New(0)
		click := func(ctx context.Context) error {
			s.clicks.Add(1)
			count.Update(ctx, func(n int) int { return n + 1 })
			return nil
		}
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`<button %v>%v</button><a href="/next">Next</a><p>%v</p>`, on.Click(ctx, click), count.Get(ctx), s.news.Get(ctx))
		}
	})
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	blocker := s.blocker.Load()
	switch protocol, name := r.Header.Get("Sec-Websocket-Protocol"), r.Header.Get("Wirelet-Request"); {
	case protocol != "" && blocker != nil:
		(*blocker)(w, r)
		return
	case protocol == "wirelet.1":
		s.sockets.Add(1)
	case name == "open":
		s.opens.Add(1)
	case name == "probe":
		s.probes.Add(1)
	}
	s.mounted.ServeHTTP(w, r)
}

func refuse(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }
func hang(_ http.ResponseWriter, r *http.Request)   { <-r.Context().Done() }

func open(t *testing.T, h http.Handler, options ...browser.Option) *browser.Page {
	page := browser.Open(t, h, "/", options...)
	page.AllowErrors("WebSocket")
	return page
}

func (s *site) expectLive(t *testing.T, page *browser.Page) {
	t.Helper()
	page.Eval(`for (let i = 0; i < 30; i++) $("button").click()`, nil)
	page.ExpectText("button", "30")
	news := strings.Repeat("long news ", 500) + strconv.FormatInt(s.clicks.Load(), 10)
	s.news.Set(t.Context(), news)
	page.ExpectText("p", news)
}

func TestAPageFallsBackAndItsNextStartsThere(t *testing.T) {
	t.Parallel()
	for name, blocker := range map[string]func(*site) http.HandlerFunc{
		"refused": func(*site) http.HandlerFunc { return refuse },
		"hanging": func(*site) http.HandlerFunc { return hang },
		"stripped": func(s *site) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) { r.Header.Del("Upgrade"); s.mounted.ServeHTTP(w, r) }
		},
		"not to be hijacked": func(s *site) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) { s.mounted.ServeHTTP(struct{ http.ResponseWriter }{w}, r) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t, livewire.Config{}, nil)
			s.blocker.Store(new(blocker(s)))
			page := open(t, s, browser.NoWait(), browser.Latency(50*time.Millisecond))
			s.expectLive(t, page)
			page.Click("a")
			page.ExpectURL("/next")
			s.expectLive(t, page)

			// It does not wait for this socket, which it would then probe.
			s.blocker.Store(new(http.HandlerFunc(hang)))
			probes := s.probes.Load()
			page.Reload()
			s.expectLive(t, page)
			if name == "hanging" && s.probes.Load() != probes || s.setups.Load() != 3 || s.clicks.Load() != 90 {
				t.Errorf("%d more probes, %d setups and %d clicks", s.probes.Load()-probes, s.setups.Load(), s.clicks.Load())
			}
			page.Visit("about:blank")
			dbtest.Await(t, "no page is connected", func() bool { return s.live.Stats().Connected == 0 })
		})
	}
}

// hurryTrials has the client try a socket four times a second instead of once a minute.
const hurryTrials = `{ const set = setInterval; window.setInterval = (f, wait) => set(f, wait === 60000 ? 250 : wait) }`

func TestASessionMovesBetweenTransportsWithEveryClickOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t, livewire.Config{}, nil)
	page := open(t, s, browser.BeforeLoad(hurryTrials), browser.Latency(20*time.Millisecond))
	page.Eval(`window.made = 0; window.clicking = setInterval(() => { made++; $("button").click() }, 90)`, nil)
	for range 3 {
		opens := s.opens.Load()
		s.blocker.Store(new(http.HandlerFunc(refuse)))
		page.Cut()
		page.Resume()
		dbtest.Await(t, "it falls back", func() bool { return s.opens.Load() > opens })
		clicks, sockets := s.clicks.Load(), s.sockets.Load()
		dbtest.Await(t, "clicks arrive", func() bool { return s.clicks.Load() > clicks+3 })
		s.blocker.Store(nil)
		dbtest.Await(t, "it returns to the socket", func() bool { return s.sockets.Load() > sockets })
		page.Wait(`document.documentElement.dataset.live === "connected"`)
	}
	var made int64
	page.Eval(`(clearInterval(clicking), made)`, &made)
	page.ExpectText("button", strconv.FormatInt(made, 10))
	opens := s.opens.Load()
	page.Reload()
	page.Settle()
	if s.clicks.Load() != made || s.setups.Load() != 2 || s.opens.Load() != opens {
		t.Errorf("%d of %d clicks, %d setups, and %d channels after a reload", s.clicks.Load(), made, s.setups.Load(), s.opens.Load()-opens)
	}
}

func TestAServerThatWasOnlyRestartingGetsItsSocketBack(t *testing.T) {
	t.Parallel()
	s := newSite(t, livewire.Config{}, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Sec-Websocket-Protocol") == "wirelet.trial" { // it is up again just as the client has given up on it
			s.blocker.Store(nil)
		}
		s.ServeHTTP(w, r)
	}), browser.NoWait())
	dbtest.Await(t, "a socket", func() bool { return s.sockets.Load() > 0 })
	s.expectLive(t, page)
}

func TestAnOperatorTurnsTheFallbackOff(t *testing.T) {
	t.Parallel()
	s := newSite(t, livewire.Config{SocketOnly: true}, refuse)
	page := open(t, s, browser.NoWait())
	dbtest.Await(t, "the client has tried again", func() bool { return s.probes.Load() > 2 })
	s.blocker.Store(nil)
	if s.expectLive(t, page); s.opens.Load() != 0 {
		t.Errorf("%d channels were asked for", s.opens.Load())
	}
}

func TestManyTabsLeaveTheSiteItsConnections(t *testing.T) {
	t.Parallel()
	// No heartbeat ends a poll, so a request that had to wait for one would outlast the test's patience.
	s := newSite(t, livewire.Config{Heartbeat: time.Hour}, refuse)
	tabs := []*browser.Page{open(t, s)}
	for range 8 {
		tabs = append(tabs, tabs[0].OpenTab("/"))
		tabs[len(tabs)-1].AllowErrors("WebSocket")
	}
	s.news.Set(t.Context(), "for all")
	for _, tab := range tabs {
		tab.ExpectText("p", "for all")
		tab.Click("button")
		tab.ExpectText("button", "1")
	}
	if s.setups.Load() != 9 {
		t.Errorf("%d setups for 9 tabs", s.setups.Load())
	}
}

type gzipWriter struct {
	http.ResponseWriter
	io.Writer
}

func (g gzipWriter) Write(p []byte) (int, error) { return g.Writer.Write(p) }

func compressing(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packed := gzip.NewWriter(w)
		defer packed.Close()
		h.ServeHTTP(gzipWriter{w, packed}, r)
	})
}

func TestPollsOutlastTimeoutsAndPassThroughMiddleware(t *testing.T) {
	t.Parallel()
	const timeout = 4 * time.Second
	for name, setUp := range map[string]func(*httptest.Server){
		"the server's timeouts":   func(s *httptest.Server) { s.Config.ReadTimeout, s.Config.WriteTimeout = timeout, timeout },
		"a buffer with a timeout": func(s *httptest.Server) { s.Config.Handler = http.TimeoutHandler(s.Config.Handler, timeout, "") },
		"gzip": func(s *httptest.Server) {
			s.Config.Handler, s.Config.WriteTimeout = compressing(s.Config.Handler), timeout
		},
		"HTTP/2": func(s *httptest.Server) { s.EnableHTTP2, s.Config.WriteTimeout = true, timeout },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t, livewire.Config{}, refuse)
			var polls atomic.Int64
			server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("Wirelet-Request") == "poll" && (r.ProtoMajor == 2) == (name == "HTTP/2") {
					polls.Add(1)
				}
				s.ServeHTTP(w, r)
			}))
			if setUp(server); server.EnableHTTP2 {
				server.StartTLS()
			} else {
				server.Start()
			}
			t.Cleanup(server.Close)
			page := open(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, `<link rel="icon" href="data:,">`) }))
			if _, err := chromedp.Call(page.Context(), security.SetIgnoreCertificateErrors, security.SetIgnoreCertificateErrorsParams{Ignore: true}); err != nil {
				t.Fatal(err)
			}
			page.Visit(server.URL)
			dbtest.Await(t, "polls end with nothing to say", func() bool { return polls.Load() > 4 })
			if s.expectLive(t, page); s.opens.Load() != 1 {
				t.Errorf("%d channels", s.opens.Load())
			}
		})
	}
}

func TestNodesWithNoStickyRoutingSaySoAndDoNotLoop(t *testing.T) {
	t.Parallel()
	nodes := []*site{newSite(t, livewire.Config{}, refuse), newSite(t, livewire.Config{}, refuse)}
	var channels atomic.Int64
	var sticky atomic.Bool
	page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		node := channels.Load() // a channel's first poll finds it, and its next does not
		if ticket := r.Header.Get("Wirelet-Ticket"); r.Header.Get("Wirelet-Request") == "open" {
			node = channels.Add(1)
		} else if r.Header.Get("Wirelet-Request") == "poll" && !strings.HasSuffix(ticket, ".0") {
			node++
		}
		if sticky.Load() {
			node = 0
		}
		nodes[node%2].ServeHTTP(w, r)
	}), browser.NoWait(), browser.BeforeLoad(`window.rests = [];
		{ const set = setTimeout; window.setTimeout = (f, wait, name) => (name === "poll" && rests.push(wait), set(f, wait, name)) }`))
	page.Wait(`rests.join() === "1000,4000"`)
	if !nodes[0].logged("sticky routing") {
		t.Error("the log does not name the cause")
	}
	sticky.Store(true)
	page.Cut()
	page.Resume()
	nodes[0].expectLive(t, page)
}

func TestEmbeddedElementsFallBackFromAnAllowedOrigin(t *testing.T) {
	t.Parallel()
	s := newSite(t, livewire.Config{}, refuse)
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		io.WriteString(w, `<!DOCTYPE html><link rel="icon" href="data:,">`)
		if r.URL.Path == "/embedding" {
			io.WriteString(w, `<script src="`+server.URL+`/elements.js"></script><x-embedded></x-embedded>`)
		}
	}))
	var origin string
	page.Eval("location.origin", &origin)
	element := component.New("x-embedded", func(context.Context, component.None) (templ.Component, error) { return s.counter(), nil })
	s.mounted = s.live.Publish(livewire.Publication{Elements: []templ.Component{element(component.None{})}, Origins: []string{origin}})
	page.Visit("/embedding")
	page.ExpectText("button", "0")
	s.expectLive(t, page)
}
