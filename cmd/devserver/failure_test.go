package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestACompileErrorInATemplateIsShownInTheTemplate(t *testing.T) {
	dir := folder(t)
	source, code, _ := generated(t, "\t<p>{ a }</p>\n\tif (a==\"é\"&&missing>0) {\n\t\t<b>é { a+missing }</b>\n\t}")
	write(t, dir, "view.templ", source)
	write(t, dir, "view_templ.go", string(code))
	complaints := "# example.com/app\n"
	for i, line := range strings.Split(string(code), "\n") {
		if column := strings.Index(line, "missing"); column >= 0 {
			complaints += fmt.Sprintf("./view_templ.go:%d:%d: undefined: missing\n\thave more\n", i+1, column+1)
		}
	}
	f := (&project{dir: dir, root: dir}).buildFailure(strings.TrimSpace(complaints))
	if len(f.Problems) != 2 || f.Output != "" {
		t.Fatalf("got %s", f)
	}
	for _, p := range f.Problems {
		if p.File != "view.templ" || p.Message != "undefined: missing\n\thave more" || !strings.HasPrefix(p.Source[p.Line-p.First][p.Column-1:], "missing") {
			t.Errorf("got %+v", p)
		}
	}
}

func TestFailuresNameTheirPlaceAndQuoteIt(t *testing.T) {
	dir := folder(t)
	p := &project{dir: dir, root: dir}
	file, template := write(t, dir, "main.go", "one\ntwo\nthree\n"), write(t, dir, "a.templ", "one\r\ntwo\r\n")
	inTemplate := func(complaint string) *failure {
		return &failure{Problems: []problem{p.templProblem(template, template+complaint)}}
	}
	for want, got := range map[string]*failure{
		"a.templ:2:2: <p>: close tag not found\n     1 | one\n>    2 | two\n": inTemplate(" parsing error: <p>: close tag not found: line 2, col 1"),
		"a.templ:2: unexpected end":   inTemplate(" parsing error: unexpected end: line 3, col 0"),
		"a.templ:1:3: expected ')'":   inTemplate(" source formatting error " + template + ":1:3: expected ')'"),
		"a.templ: something new":      inTemplate(" generation error: something new"),
		"go: updates to go.mod":       p.buildFailure("go: updates to go.mod needed"),
		"main.go:3: no database":      p.crashFailure("2026/01/02 main.go:3: no database\n", "exit status 1"),
		"(exit status 1)\n\nno place": p.crashFailure("starting\nno place\n", "exit status 1"),
		"Does main return":            p.crashFailure("", "exit status 0"),
		"main.go:2: panic: oh\n": p.crashFailure("panic: oh\n\ngoroutine 1 [running]:\nregexp.MustCompile()\n"+
			"\t/go/src/regexp/regexp.go:9 +0x1\nmain.main()\n\t"+file+":2 +0x25\n", "exit status 2"),
	} {
		if !strings.Contains(got.String(), want) {
			t.Errorf("got %q, want it to contain %q", got, want)
		}
	}
}

func FuzzAnyOutputMakesAFailure(f *testing.F) {
	f.Add("./main_test.go:99999:7: x\n\ty")
	f.Add("panic: x\n\t./main.go:0 +0x1")
	f.Add("parsing error: x: line 99999999999999999999, col 1")
	dir := f.TempDir()
	p := &project{dir: dir, root: dir}
	f.Fuzz(func(t *testing.T, output string) {
		for _, got := range []*failure{p.buildFailure(output), p.crashFailure(output, "exit status 1")} {
			if !strings.HasPrefix(got.String(), "The app") {
				t.Errorf("got %q", got)
			}
		}
		if got := p.templProblem("a.templ", output); got.File != "a.templ" {
			t.Errorf("got %+v", got)
		}
	})
}
