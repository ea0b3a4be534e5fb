package forms

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

const chooser = "[type=file]"

// textFile writes a file in which no stretch repeats, and returns its path and sum.
func textFile(t *testing.T, name string, size int) (path, digest string) {
	var content []byte
	for i := 0; len(content) < size; i++ {
		content = fmt.Appendln(content, i)
	}
	path = filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content[:size], 0o600); err != nil {
		t.Fatal(err)
	}
	return path, sum(content[:size])
}

func (s *site) expectFiles(t *testing.T, want int) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		entries, _ := os.ReadDir(s.dir)
		if len(entries) == want {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("%d temporary files, want %d", len(entries), want)
		}
	}
}

// A gate stops each request for a file's second piece halfway, until it is told how to go on.
type gate chan error

func (g gate) around(w http.ResponseWriter, r *http.Request, next http.Handler) {
	if r.Header.Get("Wirelet-Offset") == "1000000" {
		r.Body = io.NopCloser(io.MultiReader(io.LimitReader(r.Body, 5e5), g, r.Body))
	}
	next.ServeHTTP(w, r)
}

func (g gate) Read([]byte) (int, error) {
	if err := <-g; err != nil {
		return 0, err
	}
	return 0, io.EOF
}

func openGated(t *testing.T, latency time.Duration) (*site, *browser.Page, gate) {
	g := make(gate)
	s := newSite(t, g.around)
	page := browser.Open(t, s, "/", browser.Latency(latency))
	t.Cleanup(func() { close(g) })
	return s, page, g
}

func TestASubmitWaitsForAFileThatOutlivesACut(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		s, page, g := openGated(t, latency)
		path, digest := textFile(t, "<b>&.txt", 25e5)
		page.Fill(note, "first")
		page.Upload(chooser, path)
		page.Click("#save")
		page.ExpectText(".file", "<b>&.txt 60%")
		page.ExpectText("#waiting", "true")
		page.Type(note, " and later")

		page.Cut()
		g <- io.ErrUnexpectedEOF
		page.Resume()
		g <- nil
		page.ExpectText("output", "first <b>&.txt "+digest)
		page.ExpectValue(note, "first and later")
		page.ExpectCount("[data-dirty]", 1)
		page.ExpectCount(".file", 0)
		s.expectFiles(t, 0)
	})
}

func TestASubmitThatFailsAfterWaitingTellsTheUserAndKeepsTheFile(t *testing.T) {
	t.Parallel()
	s, page, g := openGated(t, 0)
	path, digest := textFile(t, "a.txt", 2e6)
	page.Fill(email, "scan@example.com")
	page.Click("#save")
	page.Fill(email, "broken@example.com")
	page.ExpectText("[data-error=files]", "Attach a scan.")
	page.Upload(chooser, path)
	page.ExpectText("[data-error=files]", "")
	page.Click("#save")
	page.ExpectText("#waiting", "true")
	g <- nil
	page.ExpectText(notice, "Something went wrong.")
	s.expectFailure(t, "the database is away")
	page.Fill(email, "desk@example.com")
	page.Click("#save")
	page.ExpectText("output", "a.txt "+digest)
}

func TestCancellingAFileCallsOffTheSubmitAndLimitsHold(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		s, page, g := openGated(t, latency)
		long, _ := textFile(t, "long.txt", 25e5)
		page.Upload(chooser, long)
		page.Click("#save")
		page.ExpectText(".file", "long.txt 60%")
		s.expectFiles(t, 1)
		page.Click(".remove")
		page.ExpectText("#waiting", "false")
		s.expectFiles(t, 0)
		g <- nil

		huge, _ := textFile(t, "huge.txt", 3e6+1)
		empty, _ := textFile(t, "empty.txt", 0)
		image := filepath.Join(t.TempDir(), "image.txt")
		os.WriteFile(image, []byte("GIF89a"), 0o600)
		page.Upload(chooser, huge, image, empty, long)
		page.ExpectTexts(".file", "huge.txt 0% The file is larger than 3 MB.", "image.txt 0% The file is of the wrong type. Allowed: text.",
			"empty.txt 100%", "long.txt 0% Choose at most 2 files.")
		page.Click("#save")
		page.ExpectText("[data-error=files]", "huge.txt: The file is larger than 3 MB.")
		page.ExpectText("output", "")
		s.expectFiles(t, 1)
		page.Visit("/other")
		s.expectFiles(t, 0)
	})
}

func TestDroppedFilesAreUploadedAndSentAgainAfterADeploy(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		second := newSite(t, nil)
		next := httptest.NewServer(second)
		t.Cleanup(next.Close)
		page := browser.Open(t, newSite(t, nil), "/", browser.Latency(latency))
		page.Eval(`const dataTransfer = new DataTransfer();
			dataTransfer.items.add(new File(["dropped"], "../a.txt"));
			window.drag = (type) => !$("#zone").dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }))`, nil)
		page.Wait(`drag("dragover")`)
		page.ExpectCount("[data-dragging]", 1)
		page.Eval(`drag("dragleave")`, nil)
		page.ExpectCount("[data-dragging]", 0)
		page.Wait(`drag("dragenter") && drag("drop")`)
		page.ExpectTexts(".file", "a.txt 100%")
		page.ExpectCount("[data-dragging]", 0)

		page.Cut()
		page.Reroute(next.URL)
		page.Resume()
		second.expectFiles(t, 1)
		page.Click("#save")
		page.ExpectText("output", "a.txt "+sum([]byte("dropped")))
	})
}

func TestAPassingFaultIsRetriedAndALastingOneIsTold(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		var requests atomic.Int32
		s := newSite(t, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			switch requests.Add(1) {
			case 1:
				w.WriteHeader(http.StatusBadGateway)
			case 2:
				next.ServeHTTP(w, r)
			default:
				w.WriteHeader(http.StatusMethodNotAllowed)
			}
		})
		page := browser.Open(t, s, "/", browser.Latency(latency))
		page.AllowErrors("502", "405")
		a, _ := textFile(t, "a.txt", 10)
		b, _ := textFile(t, "b.txt", 10)
		page.Upload(chooser, a, b)
		page.Click("#save")
		page.ExpectTexts(".file", "a.txt 100%", "b.txt 0% The file could not be uploaded. Try again.")
		page.ExpectText("#waiting", "false")
		page.ExpectText("output", "")
		s.expectFailure(t, "status 405")
	})
}
