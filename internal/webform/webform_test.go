package webform

import (
	"fmt"
	"testing"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// served returns a root as the server writes it: some markup, a child, and a live form around more.
func served(before, inside string) ([]byte, bool) {
	var page fragment.Page
	var root, child fragment.Fragment
	tree, err := new(fragment.Parser).Parse(fragment.Source{HTML: fmt.Appendf(nil, `<div>%s%s<form id="it" %s="submit;send=form;post=x">%s</form></div>`,
		before, fragment.Hole(0), fragment.Mark(0), inside)}, nil)
	if err != nil {
		return nil, false
	}
	holes := 0
	for range tree.Holes() {
		holes++
	}
	text, _ := new(fragment.Parser).Parse(fragment.Source{HTML: []byte("joined")}, nil)
	if holes != 1 || tree.Repair != "" {
		return nil, false
	}
	page.Update(&root, tree, []*fragment.Fragment{&child})
	page.Update(&child, text, nil)
	return page.AppendHTML(nil, &root, ""), true
}

// The client, as the mirror stands for it, has to give a form the number that Scan does, and find the tree that was rendered.
func FuzzScan(f *testing.F) {
	f.Add("text", `<input name="a" value="&quot;"><textarea name="b">x</textarea>`)
	f.Add("<pre>\n\nx</pre><!--c--><br><template><b>x</b></template>", `<select name="a"><option>1</option></select>`)
	f.Add(`<svg><title>t</title><style>a{}</style><foreignObject><p>x</p></foreignObject></svg>`, `<input type="password">`)
	f.Add(`<p data-opaque><b>x</b>y</p><script>"<form>"</script><noscript><b>x</b></noscript>`, `<button>Go</button>`)
	f.Fuzz(func(t *testing.T, before, inside string) {
		Scan([]byte(before + inside)).Names()
		markup, sound := served(before, inside)
		if !sound {
			return
		}
		plain, err := mirror.Load(string(markup))
		if err != nil || len(plain.Broken) > 0 {
			return
		}
		d := Scan(markup)
		for form := range d.Names() {
			if id, _ := mirror.Attribute(plain.Node(int(form.Node)), "id"); id != "it" {
				t.Fatalf("node %d is not the form of %s", form.Node, markup)
			}
			form.Edits([][2]string{{"a", "1"}})
			form.Mark(`"`)
			form.Say("</p>")
		}
		if marked, err := mirror.Load(string(d.Bytes())); err != nil || len(marked.Broken) > 0 || len(d.Forms) == 0 && before == "text" {
			t.Fatalf("%s became %s", markup, d.Bytes())
		}
	})
}

func TestAFormIsFoundAfterAnyElementWithNoEndTag(t *testing.T) {
	markup, _ := served(`<object data-opaque><param name="a"></object>`, "")
	if names := Scan(markup).Names(); len(names) != 1 {
		t.Errorf("%d forms take posts in %s", len(names), markup)
	}
}
