package livewire

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

// flushing has the app flush a head with the script, and write the body after a pause.
func (a *app) flushing(pause time.Duration, body templ.Component) {
	a.gate = func(w http.ResponseWriter, r *http.Request) bool {
		w.Header().Set("Cache-Control", "max-age=60")
		templ.Join(templ.Raw("<!DOCTYPE html><head>"), Script(), templ.Raw("</head><body>"), templ.Flush()).Render(r.Context(), w)
		time.Sleep(pause)
		w.Header().Set("Late", "yes")
		body.Render(r.Context(), w)
		io.WriteString(w, "</body>")
		return true
	}
}

func TestAPageWithTheScriptAndNoComponentStreams(t *testing.T) {
	a, seen := newApp(t, Config{}), make(chan struct{})
	part := func(text string) templ.Component {
		return templ.Join(templ.Raw(text), templ.Flush(), templ.ComponentFunc(func(ctx context.Context, _ io.Writer) error {
			select {
			case <-seen:
			case <-ctx.Done():
			}
			return nil
		}))
	}
	server := httptest.NewServer(a.live.Mount(templ.Handler(templ.Join(Script(), part("<p>one"), part("<p>two")), templ.WithStreaming())))
	defer server.Close()
	client := server.Client()
	client.Timeout = 10 * time.Second
	response, err := client.Do(httpRequest(t, server.URL))
	same(t, "asking", err, nil)
	defer response.Body.Close()
	for _, want := range []string{`<script src="` + ownURL + clientHash() + `-client.js"></script><p>one`, "<p>two"} {
		got := make([]byte, len(want))
		_, err := io.ReadFull(response.Body, got)
		same(t, "reading", err, nil)
		same(t, "the part", string(got), want)
		seen <- struct{}{}
	}
}

func TestAComponentAfterAStreamedHeadIsLive(t *testing.T) {
	bubble(t, Config{Minify: true}, func(a *app) {
		a.flushing(time.Second, counter(a))
		w := a.serve(request("GET", "/"))
		same(a, "flushed", w.Flushed, true)
		same(a, "caching", w.Result().Header.Get("Cache-Control"), "private, no-store")
		a.flushing(0, counter(a))
		c := &client{app: a, target: "/"}
		c.load(w.Body.String())
		c.expectWelcome(false)
		c.poke("")
		c.expect("button", "1")
	})
}

func TestAFlushJustBeforeTheEndOrAComponentDecidesNothing(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.flushing(time.Millisecond, templ.NopComponent)
		header := a.serve(request("GET", "/")).Result().Header
		same(a, "caching and a late header", header.Get("Cache-Control")+" "+header.Get("Late"), "max-age=60 yes")

		a.flushing(time.Millisecond, counter(a))
		a.setup = func(context.Context, *store.Value[int]) error { time.Sleep(time.Second); return component.Status(404) }
		same(a, "status", a.serve(request("GET", "/")).Code, 404)
	})
}

func TestASetupThatFailsAfterAStreamedHeadEndsThePage(t *testing.T) {
	for want, err := range map[string]error{
		"<body>Not Found\n": component.Status(404), "<body>Internal Server Error\n": errors.New("secret"),
		`<meta http-equiv="refresh" content="0;url=/login?a=&#34;&amp;b">`: component.Redirect(`/login?a="&b`),
	} {
		bubble(t, Config{}, func(a *app) {
			a.flushing(time.Second, counter(a))
			a.setup = func(context.Context, *store.Value[int]) error { return err }
			body := a.serve(request("GET", "/")).Body.String()
			contains(a, body, want, true)
			contains(a, body, "</body>", false)
			a.expectSessions(0, 0, 0)
		})
	}
}
