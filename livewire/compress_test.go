package livewire

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

type gzipWriter struct {
	http.ResponseWriter
	z *gzip.Writer
}

func (w gzipWriter) Write(p []byte) (int, error) { return w.z.Write(p) }

// gzipped is middleware that sets its header before it calls the handler.
func gzipped(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		z := gzip.NewWriter(w)
		defer z.Close()
		h.ServeHTTP(gzipWriter{w, z}, r)
	})
}

// get asks a real server, and decodes the body as its header says.
func get(t *testing.T, h http.Handler, target string) (int, string) {
	t.Helper()
	server := httptest.NewServer(h)
	defer server.Close()
	response, err := server.Client().Transport.RoundTrip(httpRequest(t, server.URL+target))
	same(t, "asking", err, nil)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	same(t, "reading", err, nil)
	return response.StatusCode, string(body)
}

func httpRequest(t *testing.T, url string) *http.Request {
	r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	same(t, "the request", err, nil)
	return r
}

func TestASetupsResponseIsReadableUnderCompression(t *testing.T) {
	for status, err := range map[int]error{404: component.Status(404), 303: component.Redirect("/login"), 500: errors.New("secret")} {
		a := newApp(t, Config{})
		a.setup = func(context.Context, *store.Value[int]) error { return err }
		page := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { a.page(r.Context(), w) })
		for where, h := range map[string]http.Handler{"around": gzipped(a.live.Mount(page)), "inside": a.live.Mount(gzipped(page))} {
			got, body := get(t, h, "/")
			same(t, "status with gzip "+where, got, status)
			same(t, "body with gzip "+where, body, http.StatusText(status)+"\n")
		}
	}
}

func TestCompressionAroundMountChangesNothingOfThePage(t *testing.T) {
	a := newApp(t, Config{Minify: true})
	_, body := get(t, gzipped(a.handler), "/")
	contains(t, body, "shell", false)

	script := "/" + ownURL + clientHash() + "-client.js"
	_, body = get(t, gzipped(a.handler), script)
	same(t, "the script", body, a.serve(request("GET", script)).Body.String())

	a.gate = func(w http.ResponseWriter, _ *http.Request) bool { w.WriteHeader(http.StatusNotFound); return false }
	_, body = get(t, gzipped(a.handler), "/")
	contains(t, body, ">0</button>", true)
	contains(t, body, "data-live-page", false)
}
