package fragment

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/corpus"
)

func in(parent string) Context {
	if tag, is := strings.CutPrefix(parent, "svg "); is {
		return Context{place: place{tag: tag, space: spaceSVG}}
	}
	if tag, is := strings.CutPrefix(parent, "math "); is {
		return Context{place: place{tag: tag, space: spaceMath}}
	}
	return Context{place: place{}.enter(parent, spaceHTML)}
}

func describe(s *shape, values []string) string {
	var b strings.Builder
	for _, n := range s.nodes {
		var parts []string
		for blank := n.value; blank < n.value+n.count; blank++ {
			parts = append(parts, fmt.Sprintf("%s=%q", s.names[blank], strings.ReplaceAll(values[blank], "&gt;", ">")))
		}
		slices.Sort(parts)
		fmt.Fprintln(&b, n.kind, n.space, n.tag, n.parent, parts)
	}
	return b.String()
}

func fully(t *testing.T, markup string, context Context) string {
	t.Helper()
	var b builder
	b.reset(context)
	if err := b.parseFully(markup); err != nil {
		t.Fatalf("the fast path took %q, and the full parser says: %v", markup, err)
	}
	return describe(&b.shape, b.sample)
}

// agrees checks the tokenizer against the full parser, and reports whether it took the input.
func agrees(t *testing.T, markup string, context Context) bool {
	t.Helper()
	fast := tokenizer{builder: new(builder), source: markup}
	fast.reset(context)
	if !fast.run() {
		return false
	}
	// Unlike browsers, x/net/html gives up at a template inside an SVG.
	if strings.Contains(markup, "<template") && (context.space == spaceSVG || templateInSVG(fast.nodes)) {
		return true
	}
	if got, want := describe(&fast.shape, fast.sample), fully(t, markup, context); got != want {
		t.Errorf("%q in %v:\nfast\n%sfull\n%s", markup, context, got, want)
	}
	return true
}

func templateInSVG(nodes []node) bool {
	for i, n := range nodes {
		if n.space == spaceSVG && slices.ContainsFunc(nodes[i:n.end], func(n node) bool { return n.tag == "template" }) {
			return true
		}
	}
	return false
}

func TestTokenizerAgreesWithTheFullParserOrDeclines(t *testing.T) {
	taken, all := 0, 0
	try := func(markup, parent string) {
		if all++; agrees(t, markup, in(parent)) {
			taken++
		}
	}
	for _, c := range corpus.Cases(t) {
		try(c.Markup, "div")
		// No fragment stands in these: a hole in raw text is refused, and a component is always in the body.
		if c.Parent != "" && traitsOf(c.Parent)&(rawText|escapedText|exotic) == 0 {
			try(c.Markup, c.Parent)
		}
	}
	for _, p := range corpus.Pairs(t) {
		try(p.From, "div")
		try(p.To, "div")
	}
	if t.Logf("the tokenizer took %d of %d inputs", taken, all); taken < 100 {
		t.Error("it declines too much for the comparison to mean anything")
	}
}

func TestTokenizerTakesSoundMarkup(t *testing.T) {
	tree := corpus.NewTree(1)
	for range 300 {
		if markup := tree.Step(); !agrees(t, markup, in("div")) {
			t.Fatalf("declined %s", markup)
		}
	}
}

var parents = []string{"div", "tbody", "tr", "select", "svg g", "svg foreignObject", "ul", "table"}

func FuzzTokenizer(f *testing.F) {
	for _, markup := range []string{
		`<p class="a&amp;b" hidden>x &lt; y<br></p><!--c-->`, `<tr><td><a href="/">1</a></td></tr>`,
		`<svg viewBox="0 0 1 1"><use xlink:href="#a"/><foreignObject><p>x</p></foreignObject></svg>`,
		"<pre>a\r\n</pre><textarea>b</textarea><script>a<b</script>", `<ul><li><ul><li>x</li></ul></li></ul>`,
		`<select><optgroup><option>a</option></optgroup></select><template><b>x</b></template>`,
	} {
		f.Add(markup, uint8(0))
	}
	f.Fuzz(func(t *testing.T, markup string, parent uint8) {
		agrees(t, markup, in(parents[int(parent)%len(parents)]))
	})
}

func FuzzSkeleton(f *testing.F) {
	const form = `<table title="%s">%s</table><pre>%s</pre>%s`
	f.Add("a&amp;b", " ", "x", "y")
	f.Add(`"><b x="`, "x", "\nx", "&amp")
	f.Add("é\r", "", "&#10;", "<i>")
	f.Fuzz(func(t *testing.T, a, b, c, d string) {
		known, _, err := parse(Source{HTML: fmt.Appendf(nil, form, "a", " ", "c", "d"), Context: in("div")})
		if err != nil {
			t.Fatal(err)
		}
		markup := fmt.Sprintf(form, a, b, c, d)
		if tree, ok := recognise(known.shape, Source{HTML: []byte(markup), Context: in("div")}, ""); ok {
			if got, want := describe(tree.shape, tree.shape.expand(tree.values, nil)), fully(t, markup, in("div")); got != want {
				t.Errorf("%q:\nmatched\n%sfull\n%s", markup, got, want)
			}
		}
	})
}

func TestRepairsAreNamedWithTheirPlace(t *testing.T) {
	for markup, want := range map[string]string{
		`<table><tr><td>1</td></tr></table>`: "<tr> cannot stand in <table> here (at div > table)",
		`<p><b><div></div></b></p>`:          "<div> cannot stand in <b> here (at div > p > b)",
		`<section><b>x</section>`:            "</section> does not close the element that is open (at div > section > b)",
		`<math><mi>x</mi></math>`:            "",
		`<a href=x>unusual, not wrong</a>`:   "",
	} {
		tree, err := new(Parser).Parse(Source{HTML: []byte(markup), Context: in("div")}, nil)
		if err != nil || tree.Repair != want {
			t.Errorf("%s: got %q, %v; want %q", markup, tree.Repair, err, want)
		}
	}
}

func TestAHoleWhereOnlyTextCanStandIsAnError(t *testing.T) {
	for _, markup := range []string{"<textarea>%s</textarea>", "<script>%s</script>", `<a title="%s"></a>`, "<div data-opaque>%s</div>"} {
		if _, err := new(Parser).Parse(Source{HTML: fmt.Appendf(nil, markup, Hole(0))}, nil); err == nil {
			t.Errorf("%s gave no error", markup)
		}
	}
}

func TestTheTableOfShapesStaysBounded(t *testing.T) {
	padding := strings.Repeat("x", 100<<10)
	for i := range 400 {
		if _, err := new(Parser).Parse(Source{HTML: fmt.Appendf(nil, `<p data-%d="%s"></p>`, i, padding)}, nil); err != nil {
			t.Fatal(err)
		}
	}
	held := 0
	for _, s := range table.shapes {
		held += len(strings.Join(s.sample, ""))
	}
	if held == 0 || held > tableBytes {
		t.Errorf("the table holds %d bytes of text after being offered %d", held, 400*len(padding))
	}
}

func TestAKnownShapeIsParsedWithOneAllocation(t *testing.T) {
	var parser Parser
	parse := func(markup []byte) {
		if _, err := parser.Parse(Source{HTML: markup, Context: in("ul")}, nil); err != nil {
			t.Fatal(err)
		}
	}
	parse([]byte(`<li class="known">one</li>`))
	next := []byte(`<li class="known">two</li>`)
	if n := testing.AllocsPerRun(100, func() { parse(next) }); n > 1 {
		t.Errorf("%v allocations", n)
	}
}
