package upload

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

var chooser = component.Define("upload-chooser", func(ctx context.Context, config store.Readable[Config]) (templ.Component, error) {
	files := New(ctx, config.Get(store.Untracked(ctx)))
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		io.WriteString(w, "<input")
		runtime.RenderAttributes(ctx, w, io.Discard, "input", files.Input(ctx))
		io.WriteString(w, ">")
		for _, file := range files.Get(ctx) {
			fmt.Fprintf(w, "<p>%d%% %s</p>", file.Percent(), file.Problem)
		}
		return nil
	}), nil
})

// A site is a server whose every page takes files.
type site struct {
	http.Handler
	t    *testing.T
	live *livewire.Server
	dir  string

	mu  sync.Mutex
	log strings.Builder
}

func (s *site) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.log.Write(p)
}

func newSite(t *testing.T, config livewire.Config) *site {
	s := &site{t: t, dir: t.TempDir()}
	config.Logger = slog.New(slog.NewTextHandler(s, nil))
	s.live = livewire.New(config)
	t.Cleanup(func() { s.live.Shutdown(context.Background()) })
	s.Handler = s.live.Mount(templ.Handler(templ.Join(livewire.Script(), chooser(Config{Dir: s.dir}))))
	return s
}

func (s *site) expect(files int, refusals int64, cause string) {
	s.t.Helper()
	entries, _ := os.ReadDir(s.dir)
	s.mu.Lock()
	defer s.mu.Unlock()
	if got := s.live.Stats().Refusals; len(entries) != files || got != refusals || strings.Count(s.log.String(), cause) != 1 {
		s.t.Errorf("%d files and %d refusals, want %d and %d, and %q once in:\n%s", len(entries), got, files, refusals, cause, &s.log)
	}
}

func fileOf(t *testing.T, size int) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, make([]byte, size), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPagesThatHaveGoneGiveUpTheirFilesOldestFirst(t *testing.T) {
	for _, development := range []bool{false, true} {
		s := newSite(t, livewire.Config{Development: development, Limits: livewire.Limits{UploadBytes: 50e3}})
		path, staying := fileOf(t, 10e3), livetest.Open(t, s, "/")
		staying.Upload("input", path)
		staying.ExpectText("p", "100%")
		var gone []livetest.Page
		for range 60 {
			page := staying.NewUser("/")
			page.Upload("input", path)
			page.ExpectText("p", "100%")
			page.Cut()
			gone = append(gone, page)
		}
		s.expect(5, 56, "lost a file")
		staying.ExpectText("p", "100%")
		gone[56].Resume()
		gone[56].ExpectText("p", "100%")
		gone[55].Resume()
		gone[55].ExpectText("p", "0% "+evicted)
		gone[55].Upload("input", path)
		gone[55].ExpectText("p", "100%")
	}
}

func TestAFileIsRefusedWhenConnectedPagesFillTheBudget(t *testing.T) {
	s := newSite(t, livewire.Config{Limits: livewire.Limits{UploadBytes: 25e3}})
	path, first := fileOf(t, 10e3), livetest.Open(t, s, "/")
	second, third := first.NewUser("/"), first.NewUser("/")
	for _, page := range []livetest.Page{first, second, second} { // a file that replaces another takes its room
		page.Upload("input", path)
		page.ExpectText("p", "100%")
	}
	for range 3 {
		third.Upload("input", path)
		third.ExpectText("p", "0% "+noRoom)
	}
	second.Upload("input", fileOf(t, 20e3))
	second.ExpectTexts("p", "100%", "0% "+noRoom)
	s.expect(2, 4, "Limits.UploadBytes")

	first.Visit("/other")
	third.Upload("input", path)
	third.ExpectText("p", "100%")
}

func TestFilesArriveWhileACookieChangesAtEveryRequest(t *testing.T) {
	s := newSite(t, livewire.Config{})
	var renewals atomic.Int64
	page := livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "balancer", Value: strconv.FormatInt(renewals.Add(1), 10)})
		s.ServeHTTP(w, r)
	}), "/")
	page.Upload("input", fileOf(t, 2.5*pieceBytes))
	page.ExpectText("p", "100%")
}
