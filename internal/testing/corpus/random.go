package corpus

import (
	"fmt"
	"html"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Tree is random markup that changes a little at each step. Its markup is
// sound: a parser has nothing to repair.
type Tree struct {
	random *rand.Rand
	top    element
}

type element struct {
	tag, text  string
	attributes map[string]string
	children   []*element
}

// allowed lists what may stand in each element; "" is text.
var allowed = map[string][]string{
	"div":           {"", "", "div", "p", "ul", "span", "table", "svg", "input", "textarea", "select", "pre", "br", "!", "template", "x-thing"},
	"x-thing":       {"", "div", "span"},
	"template":      {"", "span", "p"},
	"p":             {"", "", "span", "b", "input", "br"},
	"span":          {"", "b", "!"},
	"b":             {""},
	"pre":           {"b"},
	"textarea":      {""},
	"ul":            {"li"},
	"li":            {"", "span", "ul", "input"},
	"select":        {"option"},
	"option":        {""},
	"table":         {"tbody"},
	"tbody":         {"tr"},
	"tr":            {"td"},
	"td":            {"", "div"},
	"svg":           {"g", "circle", "linearGradient", "foreignObject"},
	"g":             {"circle", "g"},
	"foreignObject": {"p"},
}

var (
	texts      = []string{"a", " ", "hello", "hello, world", "hello, wide world", "é😀 and 😁 in a longer text", "é😀 and 😂 in a longer text", `<b> & "q"`, "two\nlines", "\u00a0"}
	attributes = map[string][]string{
		"id":     {"a", "b", "c", "d", "e", "f"},
		"class":  {"", "a", "a b", "b a", "a b c", " a  c ", "c c"},
		"title":  texts,
		"name":   {"x", "y"},
		"hidden": {""},
	}
	attributeNames = []string{"id", "class", "class", "title", "name", "hidden"}
)

// NewTree returns a tree that depends on the seed alone.
func NewTree(seed uint64) *Tree {
	t := &Tree{random: rand.New(rand.NewPCG(seed, 1)), top: element{tag: "div"}}
	t.top.children = []*element{t.grow("div", 3)}
	return t
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (t *Tree) grow(tag string, depth int) *element {
	e := &element{tag: tag, text: pick(t.random, texts), attributes: map[string]string{}}
	for range t.random.IntN(3) {
		t.decorate(e)
	}
	if tag == "svg" {
		e.attributes["viewBox"] = fmt.Sprintf("0 0 %d 9", 1+t.random.IntN(9))
	}
	if depth > 0 && len(allowed[tag]) > 0 {
		for range t.random.IntN(5) {
			e.children = append(e.children, t.grow(pick(t.random, allowed[tag]), depth-1))
		}
	}
	return e
}

func (t *Tree) decorate(e *element) {
	name := pick(t.random, attributeNames)
	e.attributes[name] = pick(t.random, attributes[name])
}

func (e *element) all(dst []*element) []*element {
	dst = append(dst, e)
	for _, child := range e.children {
		dst = child.all(dst)
	}
	return dst
}

// Step makes a few random edits, and returns the markup.
func (t *Tree) Step() string {
	for range 1 + t.random.IntN(4) {
		all := t.top.all(nil)
		e := pick(t.random, all)
		switch edit, n := t.random.IntN(7), len(e.children); {
		case len(all) > 120 && n > 0 || edit == 0 && n > 0:
			i := t.random.IntN(n)
			e.children = slices.Delete(e.children, i, i+1)
		case edit <= 2 && len(allowed[e.tag]) > 0:
			e.children = slices.Insert(e.children, t.random.IntN(n+1), t.grow(pick(t.random, allowed[e.tag]), 2))
		case edit == 3:
			t.random.Shuffle(n, func(i, j int) { e.children[i], e.children[j] = e.children[j], e.children[i] })
		case edit == 4:
			delete(e.attributes, pick(t.random, attributeNames))
		case e.tag == "" || e.tag == "!":
			e.text = pick(t.random, texts)
		case e != &t.top:
			t.decorate(e)
		}
	}
	var b strings.Builder
	t.top.write(&b)
	return b.String()
}

func (e *element) write(b *strings.Builder) {
	switch e.tag {
	case "":
		b.WriteString(html.EscapeString(e.text))
		return
	case "!":
		fmt.Fprintf(b, "<!--%d-->", len(e.text))
		return
	}
	b.WriteString("<" + e.tag)
	for _, name := range []string{"id", "class", "title", "name", "hidden", "viewBox"} {
		if value, has := e.attributes[name]; has {
			fmt.Fprintf(b, ` %s="%s"`, name, html.EscapeString(value))
		}
	}
	b.WriteString(">")
	if e.tag != "input" && e.tag != "br" {
		for _, child := range e.children {
			child.write(b)
		}
		b.WriteString("</" + e.tag + ">")
	}
}
