package livetest

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/html"
)

// states are the pseudo-classes that markup does not show.
var states = map[string]func(*document, *html.Node) bool{
	"checked":      func(d *document, n *html.Node) bool { return d.checked(n) || is(n, "option") && d.isSelected(n) },
	"disabled":     func(_ *document, n *html.Node) bool { return isDisabled(n) },
	"focus":        func(d *document, n *html.Node) bool { return n == d.active() },
	"focus-within": func(d *document, n *html.Node) bool { return within(d.active(), n) },
	"hover":        func(d *document, n *html.Node) bool { return within(d.hovered, n) },
	"invalid":      func(d *document, n *html.Node) bool { return d.isInvalid(n) },
	"modal":        func(d *document, n *html.Node) bool { return n == d.modal() },
	"open":         func(_ *document, n *html.Node) bool { return is(n, "dialog", "details") && has(n, "open") },
}

var pseudoClass = regexp.MustCompile(`\\.|"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|:[a-z-]+`)

// all returns the elements that a selector matches.
func (d *document) all(selector string) ([]*html.Node, error) {
	if text, is := strings.CutPrefix(selector, "text="); is {
		return d.byText(strings.TrimSpace(text)), nil
	}
	var asked []string
	matcher, err := cascadia.ParseGroup(pseudoClass.ReplaceAllStringFunc(selector, func(token string) string {
		if token[0] != ':' || states[token[1:]] == nil {
			return token
		}
		asked = append(asked, token[1:])
		return "[livetest-" + token[1:] + "]"
	}))
	if err != nil {
		return nil, mistakef("that is not a selector: %w", err)
	}
	// The matcher sees a copy in which states are attributes, and a shadow root's content is its host's.
	originals := map[*html.Node]*html.Node{}
	var fill func(to, from *html.Node)
	fill = func(to, from *html.Node) {
		for n := range from.ChildNodes() {
			if isShadowRoot(n) {
				fill(to, n)
				continue
			}
			double := &html.Node{Type: n.Type, Data: n.Data, DataAtom: n.DataAtom, Attr: slices.Clip(n.Attr)}
			for _, state := range asked {
				if n.Type == html.ElementNode && states[state](d, n) {
					double.Attr = append(double.Attr, html.Attribute{Key: "livetest-" + state})
				}
			}
			originals[double] = n
			if to.AppendChild(double); !is(n, "template") {
				fill(double, n)
			}
		}
	}
	root := &html.Node{Type: html.DocumentNode}
	fill(root, d.dom.Document)
	found := cascadia.QueryAll(root, matcher)
	for i, double := range found {
		found[i] = originals[double]
	}
	return found, nil
}

func (d *document) byText(wanted string) []*html.Node {
	var exact, containing []*html.Node
	for n := range elements(d.dom.Document) {
		label := textOf(n)
		if kind := kindOf(n); is(n, "input") && (kind == "submit" || kind == "button") {
			label = attribute(n, "value")
		}
		if is(n, "slot") || !strings.Contains(label, wanted) || slices.ContainsFunc(pathOf(n), isUnseen) {
			continue
		}
		if containing = append(containing, n); label == wanted {
			exact = append(exact, n)
		}
	}
	if len(exact) > 0 {
		containing = exact
	}
	outer := map[*html.Node]bool{}
	for _, n := range containing {
		for _, ancestor := range pathOf(n)[1:] {
			outer[ancestor] = true
		}
	}
	return slices.DeleteFunc(containing, func(n *html.Node) bool { return outer[n] })
}

func (d *document) one(selector string) (*html.Node, error) {
	found, err := d.all(selector)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, errors.New("no element matches")
	}
	return found[0], nil
}

// excerpt is the markup of what a selector matches, or else of the body.
func (d *document) excerpt(selector string) string {
	const most = 4000
	found, _ := d.all(selector)
	if len(found) == 0 {
		found, _ = d.all("body")
	}
	var parts []string
	for _, n := range found {
		parts = append(parts, markupOf(n))
	}
	markup := strings.Join(parts, "\n")
	if len(markup) > most {
		return strings.ToValidUTF8(markup[:most], "") + "…"
	}
	return markup
}
