package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"html"
	"io"
	"log"
	"mime"
	"net"
	"net/http"
	"net/http/httputil"
	"strings"
	"time"

	"github.com/gorilla/websocket"
)

// prefix holds the dev server's own URLs. All others are the app's.
const prefix = "/_devserver/"

//go:embed assets
var assets embed.FS

// A proxy stands between browsers and whichever app is running.
type proxy struct {
	status    *status
	host      string // from -addr
	transport http.RoundTripper
	forward   httputil.ReverseProxy
}

func newProxy(status *status, host string) *proxy {
	// Without kept connections, a request never meets one that a restart has closed.
	p := &proxy{status: status, host: host, transport: &http.Transport{DisableCompression: true, DisableKeepAlives: true}}
	p.forward = httputil.ReverseProxy{
		Rewrite:       rewrite,
		Transport:     p,
		FlushInterval: -1,
		ErrorHandler:  p.serveFailure,
		ErrorLog:      log.New(io.Discard, "", 0), // a restart cuts responses short, and that is no news
	}
	return p
}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch name, ours := strings.CutPrefix(r.URL.Path, prefix); {
	case !ours:
		p.forward.ServeHTTP(w, r)
	case name == "socket":
		p.serveSocket(w, r)
	default:
		w.Header().Set("Cache-Control", "no-cache")
		http.ServeFileFS(w, r, assets, "assets/"+name)
	}
}

// rewrite leaves the request as the browser sent it, Host included, but asks for an answer that can be edited.
func rewrite(r *httputil.ProxyRequest) {
	r.Out.URL.Scheme, r.Out.URL.RawQuery = "http", r.In.URL.RawQuery
	r.SetXForwarded()
	// These may come from a proxy in front that ends TLS.
	for _, name := range []string{"X-Forwarded-Host", "X-Forwarded-Proto"} {
		if value := r.In.Header.Get(name); value != "" {
			r.Out.Header.Set(name, value)
		}
	}
	if r.In.Header.Get("X-Forwarded-For") == "" && r.In.Header.Get("X-Forwarded-Prefix") == "" {
		r.Out.Header.Set("X-Forwarded-Prefix", "") // the app's path is the browser's
	}
	r.Out.Header.Del("Accept-Encoding")
	if accept := r.In.Header.Get("Accept"); r.In.Method == http.MethodGet && (strings.Contains(accept, "text/html") || strings.Contains(accept, "text/css")) {
		r.Out.Header.Del("If-None-Match")
		r.Out.Header.Del("If-Modified-Since")
	}
}

// RoundTrip sends a request to the app, once there is one.
func (p *proxy) RoundTrip(r *http.Request) (*http.Response, error) {
	for {
		now, err := p.status.settled(r.Context())
		if err != nil {
			return nil, err
		}
		if now.app == nil {
			return nil, errors.New("the app is not running")
		}
		out := r.Clone(r.Context())
		out.URL.Host = now.app.addr
		response, err := p.transport.RoundTrip(out)
		if err == nil {
			return response, p.edit(response, now)
		}
		// If the app ended under a request that is safe to repeat, the next app gets it.
		if r.Body != nil || r.Method != http.MethodGet && r.Method != http.MethodHead || !p.outlived(r.Context(), now.app) {
			return nil, err
		}
	}
}

// outlived reports whether an app has been, or is just being, taken out of service.
func (p *proxy) outlived(ctx context.Context, a *app) bool {
	ctx, cancel := context.WithTimeout(ctx, 500*time.Millisecond)
	defer cancel()
	for now := p.status.current(); now.app == a; now = p.status.current() {
		select {
		case <-now.stale:
		case <-ctx.Done():
			return false
		}
	}
	return true
}

func (p *proxy) edit(response *http.Response, now state) error {
	switch code := response.StatusCode; {
	case code < http.StatusOK, code == http.StatusNoContent, code == http.StatusPartialContent, code == http.StatusNotModified:
		return nil
	case response.Request.Method == http.MethodHead, response.Header.Get("Content-Encoding") != "",
		strings.HasPrefix(response.Header.Get("Content-Disposition"), "attachment"):
		return nil
	}
	switch kind, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type")); kind {
	case "text/html":
		response.Header.Add("Server-Timing", now.timing())
		inject(response)
	case "text/css":
		return p.status.styles.freshen(response, now.app.build.sources)
	case "text/javascript", "application/javascript":
		// With no word on caching, a browser guesses, and a reload may keep the old script.
		if response.Header.Get("Cache-Control") == "" {
			response.Header.Set("Cache-Control", "no-cache")
		}
	}
	return nil
}

// serveFailure answers for an app that cannot. The page is empty: the script shows the failure in it,
// as it would in any other, and reloads it when there is an app again.
func (p *proxy) serveFailure(w http.ResponseWriter, r *http.Request, err error) {
	now := p.status.current()
	text := "The app did not answer: " + err.Error()
	if now.app == nil && now.Failure != nil && p.trusts(r) {
		text = now.Failure.String()
	}
	w.Header().Set("Cache-Control", "no-store")
	if !strings.Contains(r.Header.Get("Accept"), "text/html") {
		http.Error(w, text, http.StatusBadGateway)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Server-Timing", now.timing())
	w.WriteHeader(http.StatusBadGateway)
	fmt.Fprintf(w, `<!DOCTYPE html><html lang="en" data-devserver-failure><head><meta name="viewport" content="width=device-width">`+
		`<meta name="color-scheme" content="light dark"><title>The app is down</title>%s</head><body><pre>%s</pre></body></html>`,
		scriptTag(""), html.EscapeString(text))
}

// trusts reports whether a request names this machine in a way that no stranger's DNS can. Failures
// quote source code, which a site must not read by pointing a name of its own at the loopback address.
func (p *proxy) trusts(r *http.Request) bool {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = strings.Trim(r.Host, "[]")
	}
	return host == "localhost" || host == p.host || net.ParseIP(host) != nil ||
		strings.HasSuffix(host, ".localhost") || strings.HasSuffix(host, ".test")
}

// serveSocket sends a page the current view, and each later one.
func (p *proxy) serveSocket(w http.ResponseWriter, r *http.Request) {
	// The default upgrader refuses other origins.
	socket, err := new(websocket.Upgrader).Upgrade(w, r, nil)
	if err != nil {
		return
	}
	defer socket.Close()
	gone := make(chan struct{})
	go func() {
		defer close(gone)
		_, _, _ = socket.NextReader() // pages send nothing, so this returns when one leaves
	}()
	for {
		now := p.status.current()
		if now.Failure != nil && !p.trusts(r) {
			now.Failure = &failure{Title: now.Failure.Title, Advice: "The details are in the terminal, and in pages opened at localhost."}
		}
		if socket.WriteJSON(now.view) != nil {
			return
		}
		select {
		case <-now.stale:
		case <-gone:
			return
		}
	}
}
