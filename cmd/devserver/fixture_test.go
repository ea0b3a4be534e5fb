package main

import (
	"bytes"
	"go/format"
	"os"
	"path/filepath"
	"testing"

	"github.com/a-h/templ/generator"
	"github.com/a-h/templ/parser/v2"
)

// folder returns a temporary folder with a space in its name.
func folder(t *testing.T) string {
	t.Helper()
	parent, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(parent, "my app")
	os.Mkdir(dir, 0o755)
	return dir
}

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	os.MkdirAll(filepath.Dir(path), 0o755)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// generated does what templ's command does to a template with this body.
func generated(t *testing.T, body string) (source string, code []byte, literals []string) {
	t.Helper()
	source = "package main\n\ntempl view(a, b string) {\n" + body + "\n}\n"
	template, err := parser.ParseString(source)
	if err != nil {
		t.Fatal(err)
	}
	var raw bytes.Buffer
	result, err := generator.Generate(template, &raw, generator.WithVersion("v0"), generator.WithFileName("ui/view.templ"))
	if err != nil {
		t.Fatal(err)
	}
	if code, err = format.Source(raw.Bytes()); err != nil {
		t.Fatal(err)
	}
	return source, code, result.Literals
}
