package engines

import (
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"slices"
	"strings"
	"sync"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// A proxy carries all of a WebKit's traffic. It keeps that on loopback, and puts scripts in each document.
type proxy struct {
	server *httptest.Server

	mu      sync.Mutex
	scripts []string
	log     func(driver.Entry)
}

func newProxy() *proxy {
	p := &proxy{log: func(driver.Entry) {}}
	p.server = httptest.NewServer(p)
	return p
}

func (p *proxy) address() string { return p.server.Listener.Addr().String() }

// close does not wait for requests: they end with the browser.
func (p *proxy) close() { p.server.Config.Close() }

// serve gives the proxy the scripts and the console of the tab in front. A request does not say which tab made it.
func (p *proxy) serve(scripts []string, log func(driver.Entry)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.scripts, p.log = scripts, log
}

// Each request has a connection of its own, so that one which a test has cut is never met again.
var upstream = &http.Transport{DisableKeepAlives: true, DisableCompression: true}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	scripts, record := p.scripts, p.log
	p.mu.Unlock()
	if host := r.URL.Hostname(); r.Method == http.MethodConnect || host != "127.0.0.1" && host != "localhost" {
		record(driver.Entry{Level: "error", Text: "refused a request for " + r.URL.String() + ": tests reach only http on loopback"})
		panic(http.ErrAbortHandler)
	}
	if r.URL.Path == "/.console" {
		var entries []driver.Entry
		if err := json.NewDecoder(r.Body).Decode(&entries); err != nil {
			record(driver.Entry{Level: "error", Text: "lost a part of the console: " + err.Error()})
		}
		for _, entry := range entries {
			record(entry)
		}
		return
	}
	document := slices.Contains([]string{"document", "iframe", "frame"}, r.Header.Get("Sec-Fetch-Dest"))
	(&httputil.ReverseProxy{
		Transport:     upstream,
		FlushInterval: -1,
		Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL.Scheme, r.Out.URL.RawQuery = "http", r.In.URL.RawQuery
			if document {
				r.Out.Header.Del("Accept-Encoding")
			}
		},
		ModifyResponse: func(response *http.Response) error {
			if document && strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
				inject(response, scripts)
			}
			return nil
		},
		// The browser is to see a broken connection, as it would with no proxy.
		ErrorHandler: func(http.ResponseWriter, *http.Request, error) { panic(http.ErrAbortHandler) },
		ErrorLog:     log.New(io.Discard, "", 0),
	}).ServeHTTP(w, r)
}
