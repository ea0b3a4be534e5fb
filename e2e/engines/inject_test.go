package engines

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"
)

const injected = "<script>document.currentScript.remove();\nx</script>"

func injectInto(t *testing.T, document string) string {
	t.Helper()
	response := &http.Response{Body: io.NopCloser(iotest.OneByteReader(strings.NewReader(document)))}
	inject(response, []string{"x"})
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return string(body)
}

func TestAScriptGoesFirstInTheHead(t *testing.T) {
	for _, marked := range []string{
		"|", "|text", "<!DOCTYPE html>|<header>", "<!doctype html>\n<!-- <head> --><HTML lang=en>\n<HEAD id=a>|\n<title>", "<html>|<body>",
	} {
		if got := injectInto(t, strings.Replace(marked, "|", "", 1)); got != strings.Replace(marked, "|", injected, 1) {
			t.Errorf("%q became %q", marked, got)
		}
	}
}

func FuzzInjectingChangesNothingElse(f *testing.F) {
	for _, seed := range []string{"<!DOCTYPE html><html><head><title>a", "<html", "<!--", "\ufeff<p>"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, document string) {
		if got := injectInto(t, document); strings.Replace(got, injected, "", 1) != document {
			t.Errorf("%q became %q", document, got)
		}
	})
}

func TestAPolicyAllowsTheInjectedScriptAndNothingMore(t *testing.T) {
	for policy, want := range map[string]string{
		"img-src *":                            "img-src *",
		"default-src 'none'":                   "default-src HASH",
		"default-src 'none';script-src 'self'": "default-src 'none';script-src 'self' HASH",
		"script-src 'unsafe-inline'":           "script-src 'unsafe-inline'",
		"script-src 'unsafe-inline' 'nonce-a'": "script-src 'unsafe-inline' 'nonce-a' HASH",
	} {
		if got := allowing(policy, []string{"HASH"}); got != want {
			t.Errorf("%q became %q, want %q", policy, got, want)
		}
	}
}
