package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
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

func TestOnlyAFileThatIsOutOfDateIsSearchedAgain(t *testing.T) {
	root := project(t, sources)
	if err := run(root, io.Discard); err != nil {
		t.Fatal(err)
	}
	want := dist(t, root, "client.js")
	os.WriteFile(filepath.Join(root, "dist", "client.js"), []byte("edited"), 0o644)
	os.WriteFile(filepath.Join(root, "src", "modules", "words.js"), []byte(`export default () => "other"`), 0o644)
	if err := run(root, io.Discard); err != nil {
		t.Fatal(err)
	}
	if got, words := dist(t, root, "client.js"), dist(t, root, "words.js"); got != want || !strings.Contains(words, "other") {
		t.Errorf("client.js = %s\nwords.js = %s", got, words)
	}
	t.Setenv("PATH", "")
	if err := run(root, io.Discard); err != nil {
		t.Errorf("with nothing changed, it needed Node: %v", err)
	}
}

// output runs a module in Node.
func output(t *testing.T, code []byte) string {
	t.Helper()
	printed, err := node(code, "--input-type=module")
	if err != nil {
		t.Fatalf("%s\n%v", code, err)
	}
	return string(printed)
}

// rewritten passes a module through a script, and checks that it still prints the same.
func rewritten(t *testing.T, code string, arguments ...string) string {
	t.Helper()
	result, err := node([]byte(code), arguments...)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := output(t, result), output(t, []byte(code)); got != want {
		t.Errorf("%s gives %s\nwhich prints %s, want %s", arguments[0], result, got, want)
	}
	return string(result)
}

func TestNewNamesAndArrowsChangeNoMeaning(t *testing.T) {
	const code = `function a(b){return{b,c:d(b)}}function d(e){return e+arguments.length}function F(){this.g=1}` +
		`for(let b of[1,2]){let e=function(d){return b*d,d+b};try{throw e(2)}catch(b){let d=b;console.log(a(d),h(),new F().g,class e{static i=e.name.length>0}.i)}}` +
		`function h(){return 7}`
	if arrows := rewritten(t, code, "arrows.js", "module"); !strings.Contains(arrows, "a=b=>") {
		t.Errorf("no arrow in %s", arrows)
	}
	rewritten(t, code, "search.js", "module", "full")
}

func TestUnwrappingACallChangesNoMeaning(t *testing.T) {
	const code = `let l=console.log,n=0,k=5;for(let a of[1,2]){(a=>{let k=a+1;l(k)})(a*2),(({b},c)=>l(b,c))({b:k},++n),l(k);` +
		`(()=>{if(a<2)return;l("late")})(),l((b=>b+a)(k)*2,(b=>(n++,b))(n),(b=>{return b++,b})(a),((b,c)=>({b,c}))(a,(l(0),n)),a);` +
		`if(a<2)(b=>{l(b),l(b)})(a);else(()=>{var k=1;l(k)})();(async()=>{await 0,l("last")})(),((b=3)=>l(b))(void 0),l(k)}`
	result := rewritten(t, code, "unwrap.js", "module")
	if got := strings.Count(result, "=>"); got != 7 {
		t.Errorf("%d functions are left in %s", got, result)
	}
}

func TestEverySpellingMeansTheSame(t *testing.T) {
	const code = `let n=0,l=e=>(console.log(e),e),u=()=>++n,k=[],m=u(),w;var v=l(v),x=(x=3,l(x)),y=new Set,x=5;` +
		`let o={a:l(1),f(e){return this.a+e},g(e,{t}){return l(e),t},async h(){},b:l(2),i:()=>1,get j(){return 4}},p={f(){return 1},g(e){return e},a:l(3),b:l(4)};` +
		`for(let a of[0,1,"",null])for(let b of[0,2]){let c=(l("c"),u()),d=c+1,e=[],{f,g}=p;if(u(),a<b)l("less");` +
		`l(n===u()),l(u()>n),l(1<b===!a),l("a"in p==a),a&&b||l("or"),!(a||b)&&l("and"),(a??b)||l("nullish"),a?l("yes"):b?l("no"):(l(5),l(6)),` +
		`!function(){l(7)}(),!function(){return a}()?l(8):l(9),{z:l(10)}.z,a&&{z:l(11)}.z,l(a&&!b||0===a?1:2),l(!(a,b)&&(w=a)?3:4),l(a<b?5:6),` +
		"l(`${0===a?d:e} ${typeof a==\"string\"}`),l((()=>{if(a)return\"a\"===a;return l(f()),g(b)})())}" +
		"let q=`<${n}>`,r=`${m}${x}`;l(q+r);" +
		`l([o.f(1),o.g(2,{t:3}),o.j,m,x,k,y.size])`
	// It prints the code again and again, each time after more changes, and in a function of its own.
	const shuffle = `import { readFileSync } from "node:fs";
		import { any } from "./random.js";
		import { spellingsOf } from "./spellings.js";
		const { whole, choices } = spellingsOf(readFileSync(0, "utf8"), "module");
		for (let i = 1; i <= 5000; i++) {
			const { part, change } = any(choices);
			change();
			part.forget();
			if (i % 25 === 0) console.log("(()=>{" + whole + "})();");
		}`
	all, err := node([]byte(code), "--input-type=module", "--eval", shuffle)
	if err != nil {
		t.Fatal(err)
	}
	spellings := strings.Split(strings.TrimSpace(string(all)), "\n")
	want, got := output(t, []byte(code)), output(t, all)
	for _, spelling := range spellings {
		var isSame bool
		if got, isSame = strings.CutPrefix(got, want); !isSame {
			t.Fatalf("this prints something else: %s", spelling)
		}
	}
	if different := len(slices.Compact(spellings)); different < 100 {
		t.Errorf("only %d spellings were tried", different)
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
