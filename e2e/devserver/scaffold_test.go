package devserver_test

import (
	"strings"
	"testing"
)

// An upload stands for all that the client sends to the page's URL by another method than GET.
func TestANewAppTakesUploads(t *testing.T) {
	w := newApp(t)
	w.save("files.templ", `package main

import "github.com/wirelet/wirelet/component/upload"

templ filesView(files *upload.Files) {
	<input { files.Input(ctx)... }/>
	for _, file := range files.Get(ctx) {
		<output>{ file.Name } { file.Path != "" }</output>
	}
}
`)
	w.save("files_test.go", `package main

import (
	"context"
	"testing"

	"github.com/a-h/templ"
	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
)

func TestUpload(t *testing.T) {
	Counter = component.New("x-files", func(ctx context.Context, _ component.None) (templ.Component, error) {
		return filesView(upload.New(ctx, upload.Config{})), nil
	})
	page := livetest.Open(t, app(livewire.New(livewire.Config{})), "/")
	page.Upload("input", "style.css")
	page.ExpectText("output", "style.css true")
}
`)
	w.run("go", "tool", "templ", "generate")
	if out := w.run("go", "test", "-v", "-run", "TestUpload"); !strings.Contains(out, "--- PASS: TestUpload") {
		t.Errorf("go test printed:\n%s", out)
	}
}
