package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func project(t *testing.T, files map[string]string) string {
	t.Helper()
	tree := fstest.MapFS{}
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	root := t.TempDir()
	if err := os.CopyFS(root, tree); err != nil {
		t.Fatal(err)
	}
	return root
}

func dist(t *testing.T, root, name string) string {
	t.Helper()
	code, err := os.ReadFile(filepath.Join(root, "dist", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(code)
}

var sources = map[string]string{
	"package.json": `{"type": "module"}`,
	"src/tally.js": `export class Tally {
		#total = 0;
		static start = 2;
		add(step) { this.#total += step?.size ?? Tally.start; return this; }
		get total() { return this.#total; }
	}`,
	"src/client.js": `import { Tally } from "./tally.js";
		const strict = (function () { return this === undefined; })();
		async function load(address) { return (await import(address)).words; }
		load(process.argv[2]).then((describe) => {
			let tally;
			tally ??= new Tally();
			console.log(describe(tally.add().add({ size: 3 }).total), strict);
		});`,
	"src/modules/words.js": "const longPrefix = 'total'; export default function describe(n) { return `${longPrefix} ${n}`; }",
	"dist/stale.js":        "",
}

func TestTheOutputRunsAsTheSourceWould(t *testing.T) {
	root := project(t, sources)
	if err := run(root, io.Discard); err != nil {
		t.Fatal(err)
	}
	code := dist(t, root, "client.js")
	for _, modern := range []string{"import(", "?.", "??", "async", "class"} {
		if !strings.Contains(code, modern) {
			t.Errorf("%s was rewritten: %s", modern, code)
		}
	}
	script := filepath.Join(root, "dist", "classic.cjs")
	os.WriteFile(script, []byte(code), 0o644)
	out, err := exec.Command("node", script, "./words.js").CombinedOutput()
	if err != nil || string(out) != "total 5 true\n" {
		t.Errorf("node printed %q, %v\n%s", out, err, code)
	}
}

func TestTheOutputDependsOnTheSourceAlone(t *testing.T) {
	a, b := project(t, sources), project(t, sources)
	for _, root := range []string{a, b} {
		if err := run(root, io.Discard); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"client.js", "words.js"} {
		if dist(t, a, name) != dist(t, b, name) {
			t.Errorf("%s differs between two folders", name)
		}
	}
	if _, err := os.Stat(filepath.Join(a, "dist", "stale.js")); err == nil {
		t.Error("a file with no source stayed in dist")
	}
}

func TestNewNamesAndArrowsChangeNoMeaning(t *testing.T) {
	const code = `function a(b){return{b,c:d(b)}}function d(e){return e+arguments.length}function F(){this.g=1}` +
		`for(let b of[1,2]){let e=function(d){return b*d,d+b};try{throw e(2)}catch(b){let d=b;console.log(a(d),h(),new F().g,class e{static i=e.name.length>0}.i)}}` +
		`function h(){return 7}`
	program := filepath.Join(t.TempDir(), "program.mjs")
	output := func(code []byte, err error) string {
		t.Helper()
		if err == nil {
			err = os.WriteFile(program, code, 0o644)
		}
		if err == nil {
			code, err = node(nil, program)
		}
		if err != nil {
			t.Fatal(err)
		}
		return string(code)
	}
	want := output([]byte(code), nil)
	arrows, err := node([]byte(code), "arrows.js", "module")
	if got := output(arrows, err); got != want || !strings.Contains(string(arrows), "a=b=>") {
		t.Errorf("%s\nprints %s, want %s", arrows, got, want)
	}
	// The last file is kept only if it is the same code.
	last := strings.NewReplacer(",h(", ",longName(", " h(", " longName(").Replace(code)
	for text, kept := range map[string]bool{last: true, strings.Replace(last, "let d=b", "let d=e", 1): false} {
		output([]byte(text), nil)
		renamed, err := node([]byte(code), "rename.js", "module", program)
		if got := output(renamed, err); got != want || (string(renamed) == text) != kept {
			t.Errorf("after %s\nit gives %s\nwhich prints %s, want %s", text, renamed, got, want)
		}
	}
}

func TestABrokenSourceLeavesDistAlone(t *testing.T) {
	root := project(t, map[string]string{"src/client.js": "1", "src/modules/bad.js": "let = = 1", "dist/client.js": "old"})
	if err := run(root, io.Discard); err == nil || !strings.Contains(err.Error(), "modules/bad.js:1") {
		t.Errorf("error = %v, want the place of the mistake", err)
	}
	if got := dist(t, root, "client.js"); got != "old" {
		t.Errorf("client.js = %q", got)
	}
}

func TestNoShortenedNameIsSpelledOutElsewhere(t *testing.T) {
	for pattern, spelling := range map[string]string{
		"../../../internal/wire/*.go": `(json:|Module\w+, )"%s[",]`,
		"../../../component/*/*.go":   `json:"%s[",]`,
		"../src/core.js":              `[{, ] %s[, ]`,
	} {
		files, _ := filepath.Glob(pattern)
		if len(files) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		for _, file := range files {
			code, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			names := "(" + strings.Join(privateNames, "|") + ")"
			if found := regexp.MustCompile(fmt.Sprintf(spelling, names)).Find(code); found != nil {
				t.Errorf("%s has %s, which the bundler shortens", file, found)
			}
		}
	}
}
