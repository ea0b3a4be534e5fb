package fragment

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/corpus"
	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A stage is a page with one root, and a client that follows it.
type stage struct {
	*testing.T
	page          Page
	parser        Parser
	root, content Fragment
	client        *mirror.DOM
}

func newStage(t *testing.T) *stage {
	s := &stage{T: t}
	s.set(&s.root, "<x-stage>"+Hole(0)+"</x-stage>", &s.content)
	return s
}

func (s *stage) set(f *Fragment, markup string, children ...*Fragment) {
	s.Helper()
	tree, err := s.parser.Parse(Source{HTML: []byte(markup), Context: in("div")}, f)
	if err != nil {
		s.Fatal(err)
	}
	s.page.Update(f, tree, children)
}

func load(t *testing.T, markup string) *mirror.DOM {
	t.Helper()
	dom, err := mirror.Load("<!DOCTYPE html><body>" + markup)
	if err != nil {
		t.Fatal(err)
	}
	return dom
}

func (s *stage) serve() {
	s.Helper()
	markup := string(s.page.AppendHTML(nil, &s.root, ""))
	if s.client = load(s.T, markup); len(s.client.Broken) > 0 {
		s.Fatalf("the client parsed another tree from %s", markup)
	}
}

// expect applies the patch, and compares the client with a plain load of markup.
func (s *stage) expect(markup string) (patch string, counts map[wire.Op]int) {
	s.Helper()
	patch = "[" + strings.TrimPrefix(string(s.page.AppendPatch(nil)), ",") + "]"
	var values []any
	if err := json.Unmarshal([]byte(patch), &values); err != nil {
		s.Fatalf("%s: %v", patch, err)
	}
	operations, err := mirror.Split(values)
	if err != nil {
		s.Fatal(err)
	}
	counts = map[wire.Op]int{}
	for _, o := range operations {
		if counts[o.Op]++; o.Op == wire.OpMove {
			counts[o.Op] += len(o.Arguments[1].([]any)) - 1
		}
		if err := s.client.Apply(o); err != nil {
			s.Fatalf("%v\nin %s", err, patch)
		}
	}
	want := mirror.Outline(load(s.T, "<x-stage>"+markup+"</x-stage>").Document)
	if got := mirror.Outline(s.client.Document); got != want {
		s.Fatalf("after %s\ngot\n%swant\n%s", patch, got, want)
	}
	if nodes := len(slices.Collect(s.client.Roots[0].Descendants())) + 1; s.client.Len() != nodes {
		s.Fatalf("the client numbers %d nodes and shows %d", s.client.Len(), nodes)
	}
	return patch, counts
}

func TestAPatchTurnsTheOldTreeIntoTheNew(t *testing.T) {
	for seed := range uint64(12) {
		s, tree := newStage(t), corpus.NewTree(seed)
		s.set(&s.content, tree.Step())
		s.serve()
		for range 100 {
			markup := tree.Step()
			s.set(&s.content, markup)
			s.expect(markup)
		}
	}
}

// Child fragments come, go, empty, fill and move between parents.
func TestAPatchFollowsChildFragments(t *testing.T) {
	contents := []string{"", "text", "<b>x</b>", "a<i>b</i>c", "<u></u><u></u>"}
	wrappers := []string{"%s", "%s", "<span>%s</span>", "<q>[%s]</q>", " %s"}
	for seed := range uint64(40) {
		random, s := rand.New(rand.NewPCG(seed, 2)), newStage(t)
		fragments, shown := map[int]*Fragment{}, map[int]string{}
		for step := range 40 {
			keys := random.Perm(6)[:random.IntN(7)]
			next, children := map[int]*Fragment{}, []*Fragment{}
			layout, holes := "", []any{}
			for i, key := range keys {
				if next[key] = fragments[key]; next[key] == nil {
					next[key], shown[key] = new(Fragment), ""
				}
				children, holes = append(children, next[key]), append(holes, Hole(i))
				layout += wrappers[random.IntN(len(wrappers))]
			}
			fragments = next
			if seed%2 == 0 {
				layout = strings.Repeat("%s", len(keys))
				s.page.Arrange(&s.content, children)
			} else {
				s.set(&s.content, fmt.Sprintf(layout, holes...), children...)
			}
			for _, i := range random.Perm(len(keys)) {
				if random.IntN(2) == 0 {
					shown[keys[i]] = contents[random.IntN(len(contents))]
					s.set(children[i], shown[keys[i]])
				}
				holes[i] = shown[keys[i]]
			}
			if step == 0 {
				s.serve()
			} else if step%13 == 0 {
				s.page.Send(&s.root, s.client.ID(s.client.Roots[0]))
			}
			s.expect(fmt.Sprintf(layout, holes...))
		}
	}
}

func list(format string, keys ...int) string {
	var b strings.Builder
	for _, key := range keys {
		fmt.Fprintf(&b, format, key)
	}
	return b.String()
}

func TestPatchesAreMinimal(t *testing.T) {
	const keyed, plain = `<a id="k%[1]d">%[1]d</a> `, `<li><input type="checkbox">item %d</li>`
	long := make([]int, 400)
	for i := range long {
		long[i] = i
	}
	type ops = map[wire.Op]int
	for name, c := range map[string]struct {
		from, to string
		want     ops
	}{
		"same":        {`<p>a</p>`, `<p>a</p>`, ops{}},
		"splice":      {`<p>Clicked 9 times</p>`, `<p>Clicked 10 times</p>`, ops{wire.OpSplice: 1}},
		"class":       {`<p class="a">x</p>`, `<p class="a b">x</p>`, ops{wire.OpClass: 1}},
		"rotate":      {list(`<p id="k%d"></p>`, 1, 2, 3, 4), list(`<p id="k%d"></p>`, 2, 3, 4, 1), ops{wire.OpMove: 1}},
		"swap":        {list(`<p id="k%d"></p>`, 1, 2, 3, 4, 5), list(`<p id="k%d"></p>`, 1, 4, 3, 2, 5), ops{wire.OpMove: 2}},
		"with spaces": {list(keyed, 1, 2, 3), list(keyed, 2, 3), ops{wire.OpRemove: 1}},
		"unkeyed":     {list(plain, 1, 2, 3, 4), list(plain, 1, 3, 4), ops{wire.OpRemove: 1}},
		"long, unkeyed": {
			list(plain, long...), list(plain, slices.Concat(long[1:200], long[201:], long[:1])...),
			ops{wire.OpRemove: 1, wire.OpMove: 1},
		},
		"message above a field": {
			`<div><input value=""></div>`, `<div>Too short</div><div><input value="a"></div>`,
			ops{wire.OpShape: 1, wire.OpInsert: 1, wire.OpAttr: 1},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStage(t)
			s.set(&s.content, c.from)
			s.serve()
			s.set(&s.content, c.to)
			if patch, got := s.expect(c.to); fmt.Sprint(got) != fmt.Sprint(c.want) {
				t.Errorf("got %s, want the operations %v", patch, c.want)
			}
		})
	}
}

func TestANonceIsServedButNeverPatchedIn(t *testing.T) {
	s := newStage(t)
	s.page.Nonce = "n1"
	s.set(&s.content, `<style nonce="n1"></style>`)
	if markup := string(s.page.AppendHTML(nil, &s.root, "")); !strings.Contains(markup, `nonce="n1"`) {
		t.Errorf("served %s", markup)
	}
	s.set(&s.content, `<style nonce="n2"></style><script nonce="n2"></script>`)
	if patch := string(s.page.AppendPatch(nil)); strings.Contains(patch, "nonce") || strings.Contains(patch, "n2") || !strings.Contains(patch, "script") {
		t.Errorf("patched %s", patch)
	}
	// The page's own is named, for the client to fill in.
	s.set(&s.content, `<style nonce="n1"></style><script nonce="n1"></script>`)
	if patch := string(s.page.AppendPatch(nil)); strings.Contains(patch, "n1") || strings.Count(patch, `"nonce"`) != 2 {
		t.Errorf("patched %s", patch)
	}
	// An element that the page vouched for is not given text that it does not vouch for.
	s.set(&s.content, `<style nonce="n1">a{}</style>`)
	s.page.AppendPatch(nil)
	s.set(&s.content, `<style nonce="n2">b{}</style>`)
	if patch := string(s.page.AppendPatch(nil)); !strings.Contains(patch, `["style",0,0]`) {
		t.Errorf("patched %s", patch)
	}
}

func TestServedMarkupCannotChangeItsMeaning(t *testing.T) {
	for _, markup := range []string{
		`<!-- --&gt;<img src=x> -->`,
		`<form><math><mtext></form><form><mglyph><style></math><img src=x>`,
		`<plaintext><img src=x>`,
	} {
		s := newStage(t)
		s.set(&s.content, markup)
		served := string(s.page.AppendHTML(nil, &s.root, "")) + "<hr>"
		var tags []string
		for n := range load(t, served).Document.Descendants() {
			if n.Type == html.ElementNode {
				tags = append(tags, n.Data)
			}
		}
		if slices.Contains(tags, "img") || !slices.Contains(tags, "hr") {
			t.Errorf("%s was served as %s", markup, served)
		}
	}
}

func TestABindingShowsInTheMarkupOfEachControl(t *testing.T) {
	mark := " " + Mark(0) + `="blur" ` + BindingMark(1) + `="input"`
	for markup, want := range map[string]string{
		`<input value="old"%s>`:                `<input data-on="input blur" value="&lt;b">`,
		`<textarea%s>old</textarea>`:           `<textarea data-on="input blur">&lt;b</textarea>`,
		`<input type="radio" value="&lt;b"%s>`: `<input type="radio" value="&lt;b" data-on="input blur" checked="">`,
		`<input type="radio" checked%s>`:       `<input type="radio" data-on="input blur">`,
		`<select%s><option selected>a</option><option> &lt;b </option></select>`: `<select data-on="input blur">` +
			`<option>a</option><option selected=""> &lt;b </option></select>`,
	} {
		s := newStage(t)
		tree, err := s.parser.Parse(Source{HTML: fmt.Appendf(nil, markup, mark), Show: func(_ int, c Control) Shown {
			return Shown{Texts: []string{"<b"}, Checkable: c.Type == "radio", Checked: c.Value == "<b"}
		}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		s.page.Update(&s.content, tree, nil)
		if got := string(s.page.AppendHTML(nil, &s.root, "")); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
