package main

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheTextIsWhatTemplWouldWrite(t *testing.T) {
	_, code, literals := generated(t, "<p class=\"x\">Say \"ça\" \\ $1 { a }</p><pre>one\ntwo</pre><script>let s = \"\\n\")\n</script>")
	if text, _ := splitText(code); text != strings.Join(literals, "\n") || len(literals) < 2 {
		t.Errorf("text = %q, want %q", text, literals)
	}
}

func TestOnlyEditsOfCodeNeedABuild(t *testing.T) {
	_, before, _ := generated(t, `<p title="x">Hello { a }</p>`)
	for body, textOnly := range map[string]bool{
		`<p title="x">Goodbye { a }</p>`:                      true,
		"<h1>New</h1>\n\n<div class=\"y\">Hello { a }!</div>": true,
		`<p title="x">Hello { b }</p>`:                        false,
		`<p title={ a }>Hello</p>`:                            false, // the same expression, escaped another way
		`<p title="x">Hello</p>{ a }`:                         false,
	} {
		_, after, _ := generated(t, body)
		_, was := splitText(before)
		if _, is := splitText(after); bytes.Equal(was, is) != textOnly {
			t.Errorf("%s: text only = %v", body, !textOnly)
		}
	}
}

func TestATemplateIsGeneratedFromWhereItWasBefore(t *testing.T) {
	_, code, _ := generated(t, `{ a }`)
	for template, want := range map[string]string{"/repo/ui/view.templ": "/repo", "/repo/moved/view.templ": "module"} {
		if got := generatedIn(filepath.FromSlash(template), code, "module"); got != filepath.FromSlash(want) {
			t.Errorf("%s is generated in %s, want %s", template, got, want)
		}
	}
}
