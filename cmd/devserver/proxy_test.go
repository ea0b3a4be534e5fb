package main

import (
	"bufio"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
)

func injected(document, policy string) string {
	response := &http.Response{
		Header:  http.Header{"Content-Security-Policy": {policy}},
		Body:    io.NopCloser(strings.NewReader(document)),
		Request: &http.Request{},
	}
	inject(response)
	got, _ := io.ReadAll(response.Body)
	return string(got)
}

func TestTheScriptGoesAtTheEndOfTheHead(t *testing.T) {
	for _, c := range []struct{ want, policy, nonce string }{
		{want: "<!DOCTYPE html><html><HEAD><title>a</title>@</HEAD><body></body>"},
		{want: "\ufeff<!doctype html><!-- </head> --><script>'</head>'</script>\n@<p>no head"},
		{want: "<!doctype html><meta charset=utf-8>@text"},
		{want: "<!doctype html>@<title>never closed"},
		{want: `<head><title>a</title>@<base href="//cdn.example/"><script nonce="n"></script></head>`, nonce: "n"},
		{want: "<li>a fragment</li>"},
		{want: `<head><script nonce="a&quot;b"></script>@</head>`, nonce: `a"b`},
		{want: "<head>@</head>", policy: "default-src 'nonce-no'; style-src 'nonce-no'; script-src 'self' 'nonce-yes'", nonce: "yes"},
	} {
		got := injected(strings.Replace(c.want, "@", "", 1), c.policy)
		if want := strings.Replace(c.want, "@", scriptTag(c.nonce), 1); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func FuzzInjectionAddsTheScriptAndNothingElse(f *testing.F) {
	f.Add("<!doctype html><head><title>a</title></head>é")
	f.Add("<html><script/><style></x\x00\r\n")
	f.Fuzz(func(t *testing.T, document string) {
		if got := injected(document, "script-src 'nonce-n'"); got != document && strings.Replace(got, scriptTag("n"), "", 1) != document &&
			!strings.Contains(document, prefix) {
			t.Errorf("%q became %q", document, got)
		}
	})
}

func running(t *testing.T, s *sources, handler http.HandlerFunc) *app {
	backend := httptest.NewServer(handler)
	t.Cleanup(backend.Close)
	return &app{addr: backend.Listener.Addr().String(), build: &build{sources: s}}
}

func front(t *testing.T) (*status, string) {
	status := newStatus()
	server := httptest.NewServer(newProxy(status, ""))
	t.Cleanup(server.Close)
	return status, server.URL
}

func get(t *testing.T, url, host string) (int, string) {
	t.Helper()
	request, _ := http.NewRequest(http.MethodGet, url, nil)
	request.Host = host
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(body)
}

func TestARequestOutlivesARestartAndKeepsItsHost(t *testing.T) {
	status, url := front(t)
	next := running(t, &sources{}, func(w http.ResponseWriter, r *http.Request) { io.WriteString(w, r.Host+r.RequestURI) })
	status.started(running(t, &sources{}, func(http.ResponseWriter, *http.Request) {
		status.building()
		status.stopped()
		defer func() { go status.started(next, true) }()
		panic(http.ErrAbortHandler)
	}), true)
	if _, got := get(t, url+"/a%2Fb?x=1;y", "shop.test"); got != "shop.test/a%2Fb?x=1;y" {
		t.Errorf("got %q", got)
	}
}

func TestAStreamedPageStillStreams(t *testing.T) {
	status, url := front(t)
	status.started(running(t, &sources{}, func(w http.ResponseWriter, r *http.Request) {
		io.WriteString(w, "<!DOCTYPE html><head></head><body>\n")
		http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}), true)
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if line, _ := bufio.NewReader(response.Body).ReadString('\n'); !strings.Contains(line, scriptTag("")) {
		t.Errorf("got %q", line)
	}
}

func TestAnEmbeddedStylesheetComesFromTheDisk(t *testing.T) {
	dir := folder(t)
	a, b := write(t, dir, "a.css", "old"), write(t, dir, "b.css", "old")
	status, url := front(t)
	status.started(running(t, &sources{files: map[string]digest{a: fingerprint(a), b: fingerprint(b)}}, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		io.WriteString(w, "old")
	}), true)
	write(t, dir, "a.css", "newer")
	for path, want := range map[string]string{"/static/a.css": "newer", "/either.css": "old"} {
		if _, got := get(t, url+path, ""); got != want {
			t.Errorf("%s = %q, want %q", path, got, want)
		}
	}
	if !status.styles.served(a) || status.styles.served(b) {
		t.Error("only a.css was seen to be served")
	}
}

func TestSourceIsShownToLocalNamesAlone(t *testing.T) {
	status, url := front(t)
	status.failed(&failure{Title: "Broken", Output: "the source"})
	socketURL := "ws" + strings.TrimPrefix(url, "http") + prefix + "socket"
	for host, shown := range map[string]bool{"localhost:3000": true, "[::1]:3000": true, "elsewhere.example": false} {
		if code, body := get(t, url, host); code != http.StatusBadGateway || strings.Contains(body, "the source") != shown {
			t.Errorf("%s got %d %q", host, code, body)
		}
		socket, _, err := websocket.DefaultDialer.Dial(socketURL, http.Header{"Host": {host}})
		if err != nil {
			t.Fatal(err)
		}
		if _, message, _ := socket.ReadMessage(); strings.Contains(string(message), "the source") != shown {
			t.Errorf("%s was told %s", host, message)
		}
		socket.Close()
	}
	if _, _, err := websocket.DefaultDialer.Dial(socketURL, http.Header{"Origin": {"http://elsewhere.example"}}); err == nil {
		t.Error("another origin could connect")
	}
}
