package upload

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/spool"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

// A rig is a page with an upload, served once to a user who has a cookie.
type rig struct {
	*Files
	t        *testing.T
	live     *livewire.Server
	handler  http.Handler
	session  string
	cookie   string
	failures chan error
}

var holder = component.Define("upload-rig", func(ctx context.Context, props store.Readable[func(context.Context)]) (templ.Component, error) {
	props.Get(store.Untracked(ctx))(ctx)
	return templ.NopComponent, nil
})

func newRig(t *testing.T, config Config) *rig {
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	r := &rig{t: t, cookie: "user=one", failures: make(chan error, 4)}
	r.live = livewire.New(livewire.Config{
		Logger:  slog.New(slog.DiscardHandler),
		OnError: func(_ context.Context, failure livewire.Failure) { r.failures <- failure.Err },
		Limits:  livewire.Limits{UnclaimedTime: time.Hour},
	})
	t.Cleanup(func() { r.live.Shutdown(context.Background()) })
	r.handler = r.live.Mount(templ.Handler(holder(func(ctx context.Context) { r.Files = New(ctx, config) })))
	page := r.do(httptest.NewRequest(http.MethodGet, "/", nil)).Body.String()
	found := regexp.MustCompile(`session(?:&#34;|&quot;|"):(?:&#34;|&quot;|")([\w-]+)`).FindStringSubmatch(page)
	if found == nil {
		t.Fatalf("no session in %s", page)
	}
	r.session = found[1]
	return r
}

func (r *rig) do(request *http.Request) *httptest.ResponseRecorder {
	request.Header.Set("Cookie", r.cookie)
	response := httptest.NewRecorder()
	r.handler.ServeHTTP(response, request)
	return response
}

func (r *rig) offer(id string, size int64) {
	r.t.Helper()
	if err := r.consider(r.t.Context(), []offer{{ID: id, Name: id, Size: size}}); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) post(id string, offset int, body io.Reader) int {
	request := httptest.NewRequest(http.MethodPost, "/", body)
	for name, value := range map[string]string{"Request": "upload", "Session": r.session, "Upload": id, "Offset": fmt.Sprint(offset)} {
		request.Header.Set("Wirelet-"+name, value)
	}
	return r.do(request).Code
}

func (r *rig) send(id string, offset int, text string, want int) {
	r.t.Helper()
	if got := r.post(id, offset, strings.NewReader(text)); got != want {
		r.t.Fatalf("%.20q at %d of %s: status %d, want %d", text, offset, id, got, want)
	}
}

// expect checks the list, each file as its content or its problem, and that nothing else is on the disk.
func (r *rig) expect(want ...string) {
	r.t.Helper()
	var got []string
	done := 0
	for _, file := range r.Get(r.t.Context()) {
		content, _ := os.ReadFile(file.Path)
		if got = append(got, string(content)+file.Problem); file.Done() {
			done++
		}
	}
	if entries, _ := os.ReadDir(r.config.Dir); fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) || len(entries) != done {
		r.t.Errorf("files %q with %d on the disk, want %q with %d", got, len(entries), want, done)
	}
}

func TestACutPieceIsResumedAndAGapRefused(t *testing.T) {
	r := newRig(t, Config{})
	r.offer("a", 10)
	r.send("a", 0, "012", http.StatusAccepted)
	cut := io.MultiReader(strings.NewReader("34"), iotest.ErrReader(io.ErrUnexpectedEOF))
	if status := r.post("a", 3, cut); status != http.StatusServiceUnavailable {
		t.Errorf("a cut piece: status %d", status)
	}
	r.send("a", 6, "6789", http.StatusConflict)
	r.send("a", -1, "x", http.StatusBadRequest)
	r.send("a", 3, "3456789", http.StatusNoContent)
	r.send("a", 3, "changed", http.StatusNoContent)
	r.expect("0123456789")
}

func TestRequestsThatOverlapWriteEachByteOnce(t *testing.T) {
	r := newRig(t, Config{})
	text := strings.Repeat("0123456789", 100)
	r.offer("a", int64(len(text)))
	var requests sync.WaitGroup
	for range 4 {
		requests.Go(func() { r.post("a", 0, iotest.OneByteReader(strings.NewReader(text))) })
	}
	requests.Wait()
	r.expect(text)
}

func TestTheServerGoesByTheBytesAndNotByTheOffer(t *testing.T) {
	r := newRig(t, Config{MaxFiles: 4, Types: []string{"image/*", "application/PDF"}})
	for _, name := range []string{"long.gif", "page.gif", "split.txt"} {
		r.offer(name, 8)
	}
	r.send("long.gif", 0, "GIF89a and more", http.StatusNoContent)
	r.send("page.gif", 0, "<html>  ", http.StatusNoContent)
	r.send("split.txt", 0, "%P", http.StatusAccepted)
	r.send("split.txt", 2, "DF-1.7", http.StatusNoContent)
	r.send("never offered", 0, "GIF89a", http.StatusNoContent)
	r.expect("The file is longer than it was when it was chosen. Choose it again.",
		"The file is of the wrong type. Allowed: image, PDF.", "%PDF-1.7")
	if err := r.consider(t.Context(), []offer{{ID: "negative", Size: -1}}); err == nil {
		t.Error("a negative size was taken")
	}
}

func TestASingleFileIsReplacedButNotByOneThatIsTooLarge(t *testing.T) {
	r := newRig(t, Config{MaxBytes: 1500})
	r.offer("a", 1)
	r.send("a", 0, "a", http.StatusNoContent)
	r.offer("large", 1501)
	r.send("large", 0, "x", http.StatusNoContent)
	r.expect("a", "The file is larger than 1.5 kB.")
	r.offer("b", 1)
	r.send("b", 0, "b", http.StatusNoContent)
	r.offer("b", 1)
	r.expect("b")
}

func TestOnlyThePagesOwnerCanSend(t *testing.T) {
	r := newRig(t, Config{})
	r.offer("a", 1)
	r.cookie = "user=another"
	r.send("a", 0, "x", http.StatusGone)
	r.expect("")
}

func TestTemporaryFilesGoAtRemovalAndUnmount(t *testing.T) {
	r := newRig(t, Config{MaxFiles: 3})
	for _, id := range []string{"removed", "halfway", "done"} {
		r.offer(id, 2)
		r.send(id, 0, "x", http.StatusAccepted)
	}
	r.send("done", 1, "x", http.StatusNoContent)
	r.Remove(t.Context(), "removed")
	r.send("removed", 1, "x", http.StatusNoContent)
	if entries, _ := os.ReadDir(r.config.Dir); len(entries) != 2 {
		t.Errorf("%d files on the disk, want 2", len(entries))
	}
	r.live.Shutdown(t.Context())
	r.expect()
}

func TestWhatACrashLeftIsSwept(t *testing.T) {
	r := newRig(t, Config{})
	kept := map[string]bool{spool.Prefix + "old": false, spool.Prefix + "new": true, "another-old": true}
	for name := range kept {
		path := filepath.Join(r.config.Dir, name)
		if os.WriteFile(path, nil, 0o600); strings.HasSuffix(name, "old") {
			os.Chtimes(path, time.Time{}, time.Now().Add(-spool.AbandonedAfter-time.Hour))
		}
	}
	r.offer("a", 0)
	r.send("a", 0, "", http.StatusNoContent)
	for name, want := range kept {
		if _, err := os.Stat(filepath.Join(r.config.Dir, name)); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestADiskFaultGoesToOnErrorAndNotToTheUser(t *testing.T) {
	r := newRig(t, Config{Dir: filepath.Join(t.TempDir(), "missing")})
	r.offer("a", 1)
	r.send("a", 0, "x", http.StatusNoContent)
	r.expect(failed)
	if err := <-r.failures; !errors.Is(err, os.ErrNotExist) {
		t.Errorf("reported %v", err)
	}
}

func TestAFileIsNeverHeldInMemory(t *testing.T) {
	const size = 32e6
	r := newRig(t, Config{MaxBytes: size})
	r.offer("a", size)
	piece := strings.Repeat("x", pieceBytes)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for offset := 0; offset < size; offset += pieceBytes {
		r.post("a", offset, strings.NewReader(piece))
	}
	runtime.ReadMemStats(&after)
	if info, err := os.Stat(r.Get(t.Context())[0].Path); err != nil || info.Size() != size {
		t.Fatalf("the file is %v, %v", info, err)
	}
	// At this rate, 500 MB would stay under 20 MB even if nothing were collected.
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > size/25 {
		t.Errorf("%d bytes were allocated for a file of %d", allocated, int(size))
	}
}

func TestANameIsOnlyText(t *testing.T) {
	for name, want := range map[string]string{
		"../../notes.txt": "notes.txt", `C:\docs\a.txt`: "a.txt", "a\r\nb\x00.txt": "ab.txt", "a\u202etxt.exe": "atxt.exe",
		"..": "file", "": "file", `<b>"é".png`: `<b>"é".png`, strings.Repeat("é", 200): strings.Repeat("é", 127),
	} {
		if got := displayName(name); got != want {
			t.Errorf("displayName(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestAMistakenConfigPanics(t *testing.T) {
	for _, config := range []Config{
		{MaxBytes: -1},
		{Types: []string{".png"}},
		{Types: []string{"image/png,image/gif"}},
		{Types: []string{"image/png", "image/jpg"}},
		{Types: []string{"model/*"}},
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%+v was taken", config)
				}
			}()
			config.complete()
		}()
	}
}

func TestTextThatStartsLikeABinaryFormatIsText(t *testing.T) {
	for content, want := range map[string]string{
		"BMI,age\n21,30\n": "text/plain", "ID3,ID4\n": "text/plain", "OTTO GmbH;12\n": "text/plain",
		"name,city,amount,note\nAda,Paris,HELP me\n": "text/plain",
		"BM\x3a\x00\x00\x00\x00\x00\x00\x00":         "image/bmp", "ID3\x04\x00\x00": "audio/mpeg", "%PDF-1.7\n": "application/pdf",
	} {
		r := newRig(t, Config{})
		r.offer("a", int64(len(content)))
		r.send("a", 0, content, http.StatusNoContent)
		if got := r.Get(t.Context())[0].Type; got != want {
			t.Errorf("%q is %s, want %s", content, got, want)
		}
	}
}
