//go:build linux

package forms

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

const largeBytes = 500e6

var largeForm = component.Define("x-large", func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
	return (&orderPage{form: form.New(ctx, order{}, nil), files: upload.New(ctx, upload.Config{MaxBytes: largeBytes})}).view(), nil
})

// megabytes reads one of the kernel's figures for this process.
func megabytes(b *testing.B, name string) float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), name+":")
	var kilobytes float64
	if _, err := fmt.Sscan(rest, &kilobytes); err != nil {
		b.Fatal(name, err)
	}
	return kilobytes * 1024 / 1e6
}

// BenchmarkLargeUpload sends 500 MB from the browser, and reports how far the peak of
// resident memory is above where it began. The process also holds the test kit and its proxy.
func BenchmarkLargeUpload(b *testing.B) {
	path := filepath.Join(b.TempDir(), "large")
	os.WriteFile(path, nil, 0o600)
	os.Truncate(path, largeBytes)
	live := livewire.New(livewire.Config{})
	defer live.Shutdown(context.Background())
	tab := browser.Open(b, live.Mount(templ.Handler(page(largeForm(component.None{})))), "/", browser.Timeout(5*time.Minute))
	debug.FreeOSMemory()
	before := megabytes(b, "VmRSS")
	b.SetBytes(largeBytes)
	for b.Loop() {
		tab.Upload(chooser, path)
		tab.ExpectText(".file", "large 100%")
	}
	b.ReportMetric(megabytes(b, "VmHWM")-before, "MB-grown")
}
