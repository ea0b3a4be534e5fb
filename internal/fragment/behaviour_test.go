package fragment

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// first is the client's first element with a tag.
func (s *stage) first(tag string) *html.Node {
	s.Helper()
	for n := range s.client.Roots[0].Descendants() {
		if n.Type == html.ElementNode && n.Data == tag {
			return n
		}
	}
	s.Fatalf("the client has no %s", tag)
	return nil
}

func TestAnElementIsMadeAnewForWhatNoPatchCanChange(t *testing.T) {
	for _, c := range []struct {
		from, to string
		kept     bool
	}{
		{`<script>a()</script>`, `<script>b()</script>`, false},
		{`<script></script>`, `<script>b()</script>`, false},
		{`<script src="a.js"></script>`, `<script src="b.js"></script>`, false},
		{`<script src="a.js" integrity="a"></script>`, `<script src="a.js" integrity="b"></script>`, false},
		{`<script type="text/plain">a()</script>`, `<script type="module">a()</script>`, false},
		{`<script class="a">a()</script>`, `<script class="b">a()</script>`, true},
		{`<script type="application/json">1</script>`, `<script type="application/json">2</script>`, true},
		{`<iframe src="/a"></iframe>`, `<iframe src="/b"></iframe>`, false},
		{`<iframe src="/a"></iframe>`, `<iframe src="/a" sandbox></iframe>`, false},
		{`<iframe name="a"></iframe>`, `<iframe name="b"></iframe>`, false},
		{`<iframe src="/a"></iframe>`, `<iframe src="/a" referrerpolicy="no-referrer"></iframe>`, false},
		{`<iframe src="/a" height="1"></iframe>`, `<iframe src="/a" height="2"></iframe>`, true},
		{`<object data="/a"></object>`, `<object data="/b"></object>`, false},
		{`<embed src="/a">`, `<embed src="/b">`, false},
		{`<meta http-equiv="refresh" content="9">`, `<meta http-equiv="refresh" content="1">`, false},
		{`<button is="x-a"></button>`, `<button is="x-b"></button>`, false},
		{`<button></button>`, `<button is="x-b"></button>`, false},
		{`<input type="text">`, `<input type="checkbox">`, false},
		{`<input is="x-a" type="text">`, `<input is="x-a" type="checkbox">`, false},
		{`<input type="hidden">`, `<input type="text">`, false},
		{`<input type="password">`, `<input type="TEXT">`, true},
		{`<input type="submit">`, `<input type="reset">`, true},
	} {
		// With the same shape around it, and with another.
		for _, after := range []string{"", "<hr>"} {
			s := newStage(t)
			s.set(&s.content, c.from)
			s.serve()
			old := s.first(firstTag(c.from))
			s.set(&s.content, c.to+after)
			if patch, _ := s.expect(c.to + after); (s.first(old.Data) == old) != c.kept {
				t.Errorf("from %s to %s: want the element kept: %v, got %s", c.from, c.to+after, c.kept, patch)
			}
		}
	}
}

func TestAChangeBesideAFixedElementCostsNoMoreThanAnyOther(t *testing.T) {
	cost := func(beside string) float64 {
		s := newStage(t)
		var trees [2]Tree
		for i := range trees {
			var err error
			if trees[i], err = s.parser.Parse(Source{HTML: fmt.Appendf(nil, "<p>%d</p>%s", i, beside), Context: in("div")}, nil); err != nil {
				t.Fatal(err)
			}
			trees[i].Targets = targetsByMark{}
		}
		s.page.Update(&s.content, trees[0], nil)
		s.serve()
		return testing.AllocsPerRun(100, func() {
			s.page.Update(&s.content, trees[1], nil)
			s.page.Update(&s.content, trees[0], nil)
			s.page.ops = s.page.ops[:0]
		})
	}
	if plain, fixed := cost(""), cost(`<iframe src="/a"></iframe><script>a()</script><input `+Mark(0)+`="input">`); plain != 0 || fixed != 0 {
		t.Errorf("%v allocations for a text, and %v for one beside fixed elements", plain, fixed)
	}
}

func TestATreeNamesTheModulesThatItsElementsNeed(t *testing.T) {
	for markup, want := range map[string]Needs{
		`<p title="popover"><a name="a">a</a></p><details></details><button></button>`: 0,

		`<input>`:                       NeedsInput,
		`<select></select>`:             NeedsInput,
		`<textarea></textarea>`:         NeedsInput,
		`<dialog></dialog>`:             NeedsElements,
		`<video></video>`:               NeedsElements,
		`<svg><script></script></svg>`:  NeedsElements,
		`<details name="a"></details>`:  NeedsElements,
		`<div POPOVER></div>`:           NeedsElements,
		`<div data-keep-scroll></div>`:  NeedsElements,
		`<b><div contenteditable>a</b>`: NeedsInput | NeedsElements,

		`<div><template shadowrootmode="open"></template></div>`: NeedsInput,
	} {
		if tree, err := new(Parser).Parse(Source{HTML: []byte(markup), Context: in("div")}, nil); err != nil || tree.Needs() != want {
			t.Errorf("%s: got %v, %v, want %v", markup, tree.Needs(), err, want)
		}
	}
}

func TestADeclaredShadowRootStandsAsAComponentsDoes(t *testing.T) {
	const root = `<template shadowrootmode="open">in</template>`
	for markup, want := range map[string]string{
		`<div>out<template id="a" shadowrootmode="CLOSED">in</template></div>`: `<div data-live-shadow="open">` + root + `out</div>`,
		`<x-a><template shadowrootmode="open" shadowrootdelegatesfocus></template></x-a>`: `<x-a data-live-shadow="delegates-focus">` +
			`<template shadowrootmode="open" shadowrootdelegatesfocus=""></template></x-a>`,
		`<p>` + root + root + `</p>`: `<p data-live-shadow="open">` + root + root + `</p>`,
		// A parser attaches none of these.
		`<ul>` + root + `</ul>`:                                      `<ul>` + root + `</ul>`,
		`<font-face>` + root + `</font-face>`:                        `<font-face>` + root + `</font-face>`,
		`<div><template shadowrootmode="ajar"></template></div>`:     `<div><template shadowrootmode="ajar"></template></div>`,
		`<div data-live-shadow="open"><b>not a root</b></div>`:       `<div><b>not a root</b></div>`,
		`<div data-live-shadow="delegates-focus">` + root + `</div>`: `<div data-live-shadow="open">` + root + `</div>`,
	} {
		s := newStage(t)
		s.set(&s.content, markup)
		if got := string(AppendStatic(nil, &s.content)); got != want {
			t.Errorf("%s\n got %s\nwant %s", markup, got, want)
		}
	}
}

func TestAShadowRootComesAndGoesOnlyWithItsHost(t *testing.T) {
	shadowed := func(inside, after string) string {
		return `<div data-live-shadow="open"><template shadowrootmode="open">` + inside + `</template>` + after + `</div>`
	}
	s := newStage(t)
	s.set(&s.content, "<div>plain</div>")
	s.serve()
	for _, step := range []struct {
		markup string
		kept   bool
	}{
		{shadowed(strings.Repeat("<i>a</i>", templateNodes), ""), false},
		{shadowed("<b>b</b>", `<template shadowrootmode="open"><u>inert</u></template>`), true},
		{shadowed("<u>inert</u>", ""), true},
		{"<div>plain</div>", false},
	} {
		host := s.first("div")
		root := host.FirstChild
		s.client.Changed = func(element *html.Node, _ string) {
			_, claims := mirror.Attribute(s.first("div"), shadowAttribute)
			if claims && s.first("div").FirstChild == nil {
				t.Errorf("the host of %s came without its root", step.markup)
			}
		}
		if !strings.Contains(step.markup, shadowAttribute) {
			s.client.Changed = nil
		}
		s.set(&s.content, step.markup)
		patch, _ := s.expect(step.markup)
		if now := s.first("div"); (now == host) != step.kept || (now.FirstChild == root) != step.kept {
			t.Errorf("for %s: want the host and its root kept: %v, got %s", step.markup, step.kept, patch)
		}
	}
}

// targetsByMark gives the targets of the old tree and of the new.
type targetsByMark struct{ old, next [2]Target }

func (t targetsByMark) Old(mark int) Target { return t.old[mark] }
func (t targetsByMark) New(mark int) Target { return t.next[mark] }

// retarget serves one markup and patches in another. It returns the client's inputs, before and after.
func retarget(t *testing.T, from, to string, targets targetsByMark) (before, after []*html.Node) {
	t.Helper()
	s := newStage(t)
	marked := strings.NewReplacer("#0", Mark(0)+`="input"`, "#1", Mark(1)+`="input"`)
	shown := strings.NewReplacer("#0", `data-on="input"`, "#1", `data-on="input"`)
	inputs := func() (found []*html.Node) {
		for n := range s.client.Document.Descendants() {
			if n.Data == "input" {
				found = append(found, n)
			}
		}
		return found
	}
	s.set(&s.content, marked.Replace(from))
	s.serve()
	before = inputs()
	tree, err := s.parser.Parse(Source{HTML: []byte(marked.Replace(to)), Context: in("div")}, &s.content)
	if err != nil {
		t.Fatal(err)
	}
	tree.Targets = targets
	s.page.Update(&s.content, tree, nil)
	s.expect(shown.Replace(to))
	return before, inputs()
}

func TestAControlWithAnotherTargetIsAnotherControl(t *testing.T) {
	a, b, guessA, guessB := Target{Number: 1}, Target{Number: 2}, Target{Number: 1, Guess: true}, Target{Number: 2, Guess: true}
	for _, c := range []struct {
		from, to  string
		old, next Target
		kept      bool
	}{
		{`<input #0>`, `<input #0>`, a, a, true},
		{`<input #0>`, `<input #0>`, a, b, false},
		{`<input id="a" name="a" #0>`, `<input id="a" name="a" #0>`, a, b, false},
		{`<input #0>`, `<input #0>`, guessA, guessB, false},
		{`<input name="a" #0>`, `<input name="a" #0>`, guessA, guessB, true},
		{`<input id="a" #0>`, `<input id="a" #0>`, guessA, guessB, true},
		{`<div #0><input></div>`, `<div #0><input></div>`, guessA, guessB, true},
		{`<input>`, `<input #0>`, Target{}, a, false},
		{`<input #0>`, `<input>`, a, Target{}, false},
		{`<input name="a">`, `<input name="a" #0>`, Target{}, a, true},
		{`<input>`, `<input #0>`, Target{}, guessA, true},
	} {
		for _, after := range []string{"", "<hr>"} {
			old, now := retarget(t, c.from, c.to+after, targetsByMark{[2]Target{c.old}, [2]Target{c.next}})
			if (old[0] == now[0]) != c.kept {
				t.Errorf("from %s for %v to %s for %v: want the control kept: %v", c.from, c.old, c.to+after, c.next, c.kept)
			}
		}
	}
}

func TestControlsFollowTheirTargetsWhenThoseTradePlaces(t *testing.T) {
	a, b := Target{Number: 1}, Target{Number: 2}
	for _, markup := range []string{`<input #0><input #1>`, `<label><input #0></label><label><input #1></label>`} {
		if old, now := retarget(t, markup, markup, targetsByMark{[2]Target{a, b}, [2]Target{b, a}}); now[0] != old[1] || now[1] != old[0] {
			t.Errorf("in %s the controls did not trade places", markup)
		}
	}
}

func TestWhatABrowserCopiesIntoASelectIsLeftAlone(t *testing.T) {
	s := newStage(t)
	s.set(&s.content, `<select><button><selectedcontent></selectedcontent></button><option>a</option></select>`)
	served := string(s.page.AppendHTML(nil, &s.root, ""))
	filled := strings.Replace(served, "</selectedcontent>", "a</selectedcontent>", 1)
	if filled == served || len(load(t, filled).Broken) > 0 {
		t.Errorf("the client would ask for a repair of %s", filled)
	}
}
